"""A Maxwell body whose dashpot hardens, so that strain grows with the logarithm of time."""

from typing import Annotated, ClassVar

from lagrangian.device import Layout, Real, Row, clamp, func, ti
from lagrangian.model import Columns, Law, Solid, Start, hooke
from lagrangian.model.quantities import POSITIVE, Number, measured

Viscosity = Annotated[float, measured("Pa*s", "a viscosity")]

_ITERATIONS = 8
# Creep fades in until the mean stress is this much of what an oedometer has at the same σe. A sharp switch
# would make the stress jump in shear.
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
def _creep(point: Row, zone: Row) -> None:
    hooke(point, zone)
    bulk, shear = zone.bulk_modulus, zone.shear_modulus
    modulus = bulk + 4 / 3 * shear
    normal = ti.Vector([point.sxx - point.first_xx, point.syy - point.first_yy, point.szz - point.first_zz])
    across, mean = point.sxy - point.first_xy, normal.sum() / 3
    deviator = (normal - mean).dot(normal - mean) + 2 * across * across
    trial = ti.max(ti.sqrt(modulus * (mean * mean / bulk + deviator / (2 * shear))), 1e-10)
    pressed = clamp(-mean * modulus / (_FADE * bulk * trial), 0.0, 1.0)
    rate = pressed * zone.a * zone.physical_dt / zone.lambda0 * ti.exp(-zone.a * point.creep_strain)
    step = _hardening(rate, trial, modulus / zone.a) / zone.a
    shed = modulus * step / trial
    point.creep_strain = point.creep_strain + step
    point.sxx = point.sxx - shed * normal[0]
    point.syy = point.syy - shed * normal[1]
    point.szz = point.szz - shed * normal[2]
    point.sxy = point.sxy - shed * across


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
