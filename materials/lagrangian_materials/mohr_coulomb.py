"""Mohr-Coulomb plasticity with dilation and a tension cut-off.

The return to the yield surface is in closed form on faces, edges and corners alike. It works on the principal
stresses σ1 ≥ σ2 ≥ σ3, tension positive, of which the out-of-plane stress may be any one.
"""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from lagrangian.device import Layout, Real, Row, Vector, clamp, func, ti
from lagrangian.model import Columns, KeyedError, Law, Material, Solid, Start, hooke
from lagrangian.model.quantities import NOT_NEGATIVE, Angle, Stress


@func
def _shear_excess(zone: Row, major: Real, minor: Real) -> Real:
    """f = Nφ·σ1 − σ3 − 2c·√Nφ."""
    return zone.friction_factor * major - minor - zone.compressive_strength


@func
def _shear_multiplier(zone: Row, major: Real, minor: Real, major_rate: Real, minor_rate: Real) -> Real:
    return _shear_excess(zone, major, minor) / (zone.friction_factor * major_rate - minor_rate)


@func
def _shear_return(zone: Row, trial: Vector, lame: Real) -> Vector:
    """Flow along (Nψ, 0, −1). Stresses that would cross take their mean, which is the flow at an edge.

    f is then the largest of three falling lines in the multiplier, so its root is the largest of theirs.
    """
    flow = ti.Vector([zone.dilation_factor, 0.0, -1.0])
    rate = lame * (zone.dilation_factor - 1) + 2 * zone.shear_modulus * flow
    upper, lower = 0.5 * (trial[0] + trial[1]), 0.5 * (trial[1] + trial[2])
    multiplier = ti.max(
        _shear_multiplier(zone, trial[0], trial[2], rate[0], rate[2]),
        _shear_multiplier(zone, upper, trial[2], 0.5 * (rate[0] + rate[1]), rate[2]),
        _shear_multiplier(zone, trial[0], lower, rate[0], 0.5 * (rate[1] + rate[2])),
        0.0,
    )
    free = trial - multiplier * rate
    total = free.sum()
    major = ti.max(free[0], 0.5 * (free[0] + free[1]), total * (1 / 3))
    minor = ti.min(free[2], 0.5 * (free[1] + free[2]), total * (1 / 3))
    return ti.Vector([major, clamp(free[1], minor, major), minor])


@func
def _tension_return(zone: Row, trial: Vector, lame: Real) -> Vector:
    """Cracks open across one, two or all three principal stresses."""
    over, stiffness = trial - zone.tension, 2 * zone.shear_modulus
    opening = ti.max(
        over[0] / (stiffness + lame),
        (over[0] + over[1]) / (stiffness + 2 * lame),
        over.sum() / (stiffness + 3 * lame),
        0.0,
    )
    return ti.min(trial - lame * opening, zone.tension)


@func
def _corner_return(zone: Row, trial: Vector, lame: Real) -> Vector:
    """Both limits hold, which fixes σ1 and σ3. σ2 follows elastically, between them."""
    major = zone.tension
    minor = ti.min(zone.friction_factor * major - zone.compressive_strength, major)
    poisson = 0.5 * lame / (lame + zone.shear_modulus)
    middle = trial[1] + poisson * ((major - trial[0]) + (minor - trial[2]))
    return ti.Vector([major, clamp(middle, minor, major), minor])


@func
def _returned(zone: Row, trial: Vector) -> Vector:
    lame = zone.bulk_modulus - 2 / 3 * zone.shear_modulus
    sheared, cracked = _shear_return(zone, trial, lame), _tension_return(zone, trial, lame)
    only_cracks = _shear_excess(zone, cracked[0], cracked[2]) <= 0
    in_tension = ti.select(only_cracks, cracked, _corner_return(zone, trial, lame))
    yields = (_shear_excess(zone, trial[0], trial[2]) > 0) | (trial[0] > zone.tension)
    return ti.select(yields, ti.select(sheared[0] <= zone.tension, sheared, in_tension), trial)


@func
def _note_yield(point: Row, zone: Row, stress: Vector, change: Vector) -> None:
    slip = ti.max(change[0], change[1], change[2]) - ti.min(change[0], change[1], change[2])
    point.plastic_strain = point.plastic_strain + slip / (2 * zone.shear_modulus)
    shear = 0.5 * (zone.friction_factor + 1) * (stress[0] - stress[2])
    spare = ti.max(-_shear_excess(zone, stress[0], stress[2]), 0)
    point.mobilised_strength = 1 - spare / ti.max(shear + spare, 1e-20)


@func
def _yield(point: Row, zone: Row) -> None:
    hooke(point, zone)
    centre, stretch, across = 0.5 * (point.sxx + point.syy), 0.5 * (point.sxx - point.syy), point.szz
    radius = ti.sqrt(stretch * stretch + point.sxy * point.sxy)
    upper, lower = centre + radius, centre - radius
    trial = ti.Vector([ti.max(upper, across), clamp(across, lower, upper), ti.min(lower, across)])
    stress = _returned(zone, trial)
    # Applied as a change, so that an elastic step is Hooke's to the last bit.
    change = stress - trial
    is_major, is_minor = across > upper, across < lower
    upper_change = ti.select(is_major, change[1], change[0])
    lower_change = ti.select(is_minor, change[1], change[2])
    shift = 0.5 * (upper_change + lower_change)
    growth = clamp(0.5 * (upper_change - lower_change) / ti.max(radius, 1e-20), -1, 0)
    point.sxx = point.sxx + (shift + growth * stretch)
    point.syy = point.syy + (shift - growth * stretch)
    point.sxy = point.sxy + growth * point.sxy
    point.szz = across + ti.select(is_major, change[0], ti.select(is_minor, change[2], change[1]))
    _note_yield(point, zone, stress, change)


_LAW = Law(
    _yield,
    zone=Layout.of("bulk_modulus shear_modulus friction_factor dilation_factor compressive_strength tension"),
    point=Layout.of("plastic_strain mobilised_strength"),
    outputs=("plastic_strain", "mobilised_strength"),
    shares_pressure=True,
)


def _flow_factor(angle: float) -> float:
    """N = (1 + sin)/(1 − sin)."""
    sine = math.sin(math.radians(angle))
    return (1 + sine) / (1 - sine)


def _scaled(angle: float, factor: float) -> float:
    return math.degrees(math.atan(factor * math.tan(math.radians(angle))))


class MohrCoulomb(Solid):
    """Elastic and perfectly plastic: τ ≤ c + σ′n·tan φ, and no principal stress above `tension`.

    `friction` φ and `dilation` ψ are in degrees. A `tension` beyond the apex, c/tan φ, means no cut-off.
    The outputs are `plastic_strain`, the sum of Δεp1 − Δεp3, and `mobilised_strength`, the radius of Mohr's
    circle over that at yield.
    """

    model: str = "mohr_coulomb"
    cohesion: Annotated[Stress, NOT_NEGATIVE] = 0.0
    friction: Annotated[Angle, Field(ge=0, le=89)] = 0.0
    dilation: Annotated[Angle, NOT_NEGATIVE] = 0.0
    tension: Annotated[Stress, NOT_NEGATIVE] = 0.0

    @model_validator(mode="after")
    def _is_a_soil(self) -> Self:
        if self.cohesion == 0 and self.friction == 0:
            raise KeyedError("cohesion", "this soil has no strength; give it cohesion, friction or both")
        if self.dilation > self.friction:
            raise KeyedError("dilation", f"should be at most the friction angle, {self.friction:g}°")
        return self

    def law(self) -> Law:
        return _LAW

    def start(self, start: Start) -> Columns:
        factor, slope = _flow_factor(self.friction), math.tan(math.radians(self.friction))
        return {
            "bulk_modulus": self.bulk_modulus,
            "shear_modulus": self.shear_modulus,
            "friction_factor": factor,
            "dilation_factor": _flow_factor(self.dilation),
            "compressive_strength": 2 * self.cohesion * math.sqrt(factor),
            "tension": min(self.tension, self.cohesion / slope if slope else math.inf, 1e15),
        }

    def weakened(self, strength: float, stiffness: float = 1.0) -> Material:
        changes = {
            "cohesion": self.cohesion * strength,
            "friction": min(_scaled(self.friction, strength), 89.0),
            "dilation": min(_scaled(self.dilation, strength), 89.0),
            "tension": self.tension * strength,
            "shear_modulus": self.shear_modulus * stiffness,
        }
        return self.replace(**changes)
