"""A Maxwell body whose dashpot hardens, so that strain grows with the logarithm of time."""

from typing import Annotated, ClassVar

from lagrangian.device import Layout, Real, Row, Vector, clamp, func, ti
from lagrangian.model import Columns, Law, Solid, Start, hooke
from lagrangian.model.quantities import POSITIVE, Number, measured

Viscosity = Annotated[float, measured("Pa*s", "a viscosity")]

_ITERATIONS = 8
# Creep fades in until the mean stress is this much of what an oedometer has at the same σe. A sharp switch
# would leave it to rounding in undrained shear.
_FADE = 0.25


@func
def expm1(x: Real) -> Real:
    """exp(x) − 1, without losing a small x to rounding."""
    series = x * (1 + x / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5 * (1 + x / 6)))))
    return ti.select(ti.abs(x) < 0.01, series, ti.exp(x) - 1)


@func
def _hardening(rate: Real, trial: Real, give: Real) -> Real:
    """y = a·Δεc, from exp(y) − 1 = rate·(trial − give·y). The equation is convex, and Newton starts above."""
    y = ti.min(ti.log(1 + rate * trial), trial / give)
    for _ in ti.static(range(_ITERATIONS)):
        grown = expm1(y)
        y -= (grown - rate * (trial - give * y)) / (1 + grown + rate * give)
    return y


@func
def _gained(point: Row) -> Vector:
    """τ, as xx, yy, zz and xy."""
    normal = ti.Vector([point.sxx - point.first_xx, point.syy - point.first_yy, point.szz - point.first_zz])
    return ti.Vector([normal[0], normal[1], normal[2], point.sxy - point.first_xy])


@func
def _equivalent(stress: Vector, zone: Row) -> Vector:
    """σe, and the vertical stress of an oedometer at the same mean stress, positive in compression."""
    bulk, shear = zone.bulk_modulus, zone.shear_modulus
    modulus, mean = bulk + 4 / 3 * shear, (stress[0] + stress[1] + stress[2]) / 3
    deviator = stress - mean * ti.Vector([1.0, 1.0, 1.0, 0.0])
    energy = mean * mean / bulk + (deviator.dot(deviator) + stress[3] * stress[3]) / (2 * shear)
    return ti.Vector([ti.max(ti.sqrt(modulus * energy), 1e-10), -mean * modulus / bulk])


@func
def _creep(point: Row, zone: Row) -> None:
    # From the start of the step: a switch that followed the trial would leave an implicit step no smooth answer.
    before = _equivalent(_gained(point), zone)
    pressed = clamp(before[1] / (_FADE * before[0]), 0.0, 1.0)
    hooke(point, zone)
    gained, modulus = _gained(point), zone.bulk_modulus + 4 / 3 * zone.shear_modulus
    after = _equivalent(gained, zone)
    trial = after[0]
    pressed *= clamp(2 + after[1] / (_FADE * trial), 0.0, 1.0)  # off at once, though, on clear unloading
    rate = pressed * zone.a * zone.physical_dt / zone.lambda0 * ti.exp(-zone.a * point.creep_strain)
    step = _hardening(rate, trial, modulus / zone.a) / zone.a
    shed = modulus * step / trial * gained
    point.creep_strain = point.creep_strain + step
    point.sxx = point.sxx - shed[0]
    point.syy = point.syy - shed[1]
    point.szz = point.szz - shed[2]
    point.sxy = point.sxy - shed[3]


_LAW = Law(
    _creep,
    zone=Layout.of("bulk_modulus shear_modulus a lambda0"),
    point=Layout.of("creep_strain first_xx first_yy first_xy first_zz"),
    outputs=("creep_strain",),
)


class Creep(Solid):
    """dεc/dt = σe/λ with λ = `lambda0`·exp(`a`·εc), in series with Hooke's law. `lambda0` is in Pa·s.

    τ is the stress gained since the soil was started, σe = √(M·(τm²/K + τd:τd/2G)), and creep shrinks τ towards
    zero. In an oedometer σe is the added vertical stress, and εc = ln(1 + a·σe·t/λ0)/a while that is constant.
    Soil whose mean stress has not risen neither creeps nor hardens.
    """

    model: str = "creep"
    a: Annotated[Number, POSITIVE]
    lambda0: Annotated[Viscosity, POSITIVE]

    archs: ClassVar[tuple[str, ...]] = ("cpu", "cuda")

    def law(self) -> Law:
        return _LAW

    def start(self, start: Start) -> Columns:
        first = {"first_xx": start.sxx, "first_yy": start.syy, "first_xy": start.sxy, "first_zz": start.szz}
        return {name: getattr(self, name) for name in _LAW.zone.places} | first
