"""A clay whose void ratio falls along straight lines in the logarithm of stress."""

from typing import Annotated, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from lagrangian.arrays import Floats
from lagrangian.device import Layout, Real, Row, Rows, Vector, clamp, func, ti
from lagrangian.flow.pores import major_compression
from lagrangian.model import Columns, KeyedError, Law, Material, Start
from lagrangian.model.quantities import NOT_NEGATIVE, POSITIVE, Number, Stress
from lagrangian_materials.creep import expm1

_SUBSTEPS = 2
_TYPICAL_STRESS = 1e5
# The virgin slope fades in until the major stress takes this much of the increment. A sharp switch would make
# the stress jump in neutral loading.
_FADE = 1 / 3
# Room for the yield stress to grow before masses and time steps are set again.
_HEADROOM = 1.5


@func
def _major(stress: Vector) -> Real:
    half = 0.5 * (stress[0] - stress[1])
    return ti.max(ti.sqrt(half * half + stress[2] * stress[2]) - 0.5 * (stress[0] + stress[1]), -stress[3])


@func
def _secant_modulus(point: Row, zone: Row, stress: Vector, direction: Vector, volume: Real) -> Real:
    """The M that takes the stress along `direction`, while ln σ′ grows by (1 + e)/α for each unit of it."""
    major = _major(stress)
    level = ti.max(major, zone.least_stress)
    reach = volume * level / zone.virgin
    loading = (_major(stress + reach * direction) - major) / reach
    yields = clamp(loading / (_FADE * ti.max(direction.norm(), 1e-18)), 0.0, 1.0)
    room = zone.kappa * ti.max(ti.log(point.yield_stress / level), 0.0)
    elastic = ti.min(room / ti.max(volume * loading, 1e-18), 1.0)
    stiffness = volume * (
        elastic / zone.kappa + (1 - elastic) / (zone.kappa + yields * (zone.virgin - zone.kappa))
    )
    growth = clamp(stiffness * loading, -20.0, 20.0)
    growth = ti.select(ti.abs(growth) < 1e-18, 1e-18, growth)
    return level * stiffness * expm1(growth) / growth


@func
def _compress(point: Row, zone: Row) -> None:
    strain = ti.Vector([point.dexx, point.deyy, 0.5 * point.dgxy, point.dezz]) / _SUBSTEPS
    swelling = strain[0] + strain[1] + strain[3]
    direction = (1 - zone.lateral) * strain + zone.lateral * swelling * ti.Vector([1.0, 1.0, 0.0, 1.0])
    stress, half = ti.Vector([point.sxx, point.syy, point.sxy, point.szz]), expm1(0.5 * swelling)
    for _ in ti.static(range(_SUBSTEPS)):
        middle = point.specific_volume + point.specific_volume * half
        stress += _secant_modulus(point, zone, stress, direction, middle) * direction
        point.specific_volume = middle + middle * half
        point.yield_stress = ti.max(point.yield_stress, _major(stress))
    point.sxx = stress[0]
    point.syy = stress[1]
    point.sxy = stress[2]
    point.szz = stress[3]


@func
def _note_stiffness(zone: Row, points: Rows) -> None:
    modulus = _HEADROOM * (points.specific_volume * points.yield_stress).max() / zone.kappa
    zone.stiffest_bulk = modulus * (1 + 2 * zone.lateral) / 3
    zone.stiffest_shear = modulus * (1 - zone.lateral) / 2


_LAW = Law(
    _compress,
    zone=Layout.of("virgin kappa lateral least_stress"),
    point=Layout.of("specific_volume yield_stress"),
    finish=_note_stiffness,
    outputs=("yield_stress",),
    eases_in=True,
)


class LogLinear(Material):
    """e = e0 − α·ln(σ′/σ′0), with α = `lambda` at the yield stress and `kappa` below it.

    So M = (1 + e)·σ′/α at a fixed Poisson's ratio, with σ′ the major principal effective stress, and no less than
    `least_stress`. The yield stress is the largest σ′ so far, and starts at `ocr`·σ′0 + `preload`, Pa.
    This soil has no strength: it never fails.
    """

    model: str = "log_linear"
    lambda_: Annotated[Number, POSITIVE] = Field(alias="lambda")
    kappa: Annotated[Number, POSITIVE]
    void_ratio: Annotated[Number, POSITIVE]
    poisson: Annotated[Number, Field(ge=0, lt=0.5)] = 0.3
    ocr: Annotated[Number, Field(ge=1)] = 1.0
    preload: Annotated[Stress, NOT_NEGATIVE] = 0.0
    least_stress: Annotated[Stress, POSITIVE] = 1e3

    archs: ClassVar[tuple[str, ...]] = ("cpu", "cuda")

    @model_validator(mode="after")
    def _is_softer_when_virgin(self) -> Self:
        if self.kappa > self.lambda_:
            raise KeyedError("kappa", f"the swelling slope cannot pass lambda = {self.lambda_:g}; lower it")
        return self

    @property
    def _lateral(self) -> float:
        return self.poisson / (1 - self.poisson)

    def law(self) -> Law:
        return _LAW

    def elastic_moduli(self, vertical: Floats | None = None) -> tuple[ArrayLike, ArrayLike]:
        stress = np.maximum(_TYPICAL_STRESS if vertical is None else vertical, self.least_stress)
        modulus = (1 + self.void_ratio) * stress / self.kappa
        return modulus * (1 + 2 * self._lateral) / 3, modulus * (1 - self._lateral) / 2

    def start(self, start: Start) -> Columns:
        major = major_compression(start.sxx, start.syy, start.sxy, start.szz)
        start.warn("the log-linear soil starts under its least_stress", major.max(axis=1) < self.least_stress)
        yield_stress = self.ocr * np.maximum(major, self.least_stress) + self.preload
        bulk, shear = self.elastic_moduli(_HEADROOM * yield_stress.max(axis=1))
        return {
            "virgin": self.lambda_,
            "kappa": self.kappa,
            "lateral": self._lateral,
            "least_stress": self.least_stress,
            "specific_volume": 1 + self.void_ratio,
            "yield_stress": yield_stress,
            "stiffest_bulk": bulk,
            "stiffest_shear": shear,
        }
