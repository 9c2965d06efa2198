"""α, θ and l from three swelling-pressure tests at constant volume.

Each is taken to start free of total stress, at p = pi = s·Si, and to end isotropic at its pressure P. Then
y = ln(pi/P)/(1 − Si^l) = α·(H − ln(θ + ζ)), where H = ln(1 + ζ) + [λ·ln(P/p_ref) + e − e_ref]/(λ − κ). The fit is the
l that puts the three points (H, y) on one line. It is ill-conditioned: 1 % on a pressure can move l by 20 %.
"""

import math
from collections.abc import Sequence
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from lagrangian.arrays import Floats
from lagrangian.errors import InputError
from lagrangian.model import KeyedError, Parameters, Retention
from lagrangian.model.quantities import POSITIVE, Density, Number, Stress
from lagrangian.model.water import WATER_DENSITY
from lagrangian_materials.cam_clay.material import MOST_ALPHA, CamClay

_EXPONENTS = np.geomspace(0.01, 50, 200)
_CHANGES = np.arange(-100, 101) / 1000


class Compacted(Parameters):
    """A clay as it was pressed. `water_content` is a fraction of the dry mass."""

    dry_density: Annotated[Density, POSITIVE]
    water_content: Annotated[Number, Field(gt=0)]
    grain_density: Annotated[Density, POSITIVE]
    retention: Retention

    @model_validator(mode="after")
    def _is_partly_saturated(self) -> Self:
        if not 0.1 * self.grain_density < self.dry_density < self.grain_density:
            raise KeyedError(
                "dry_density",
                f"{self.dry_density:g} kg/m3 must be under grain_density, {self.grain_density:g}, "
                "and over a tenth of it",
            )
        if not 0 < self.saturation < 1:
            wettest = self.void_ratio * WATER_DENSITY / self.grain_density
            raise KeyedError(
                "water_content",
                f"at this density it is a fraction between {self.retention.residual * wettest:.4g}, the residual, "
                f"and {wettest:.4g}, which fills the voids; not {self.water_content:g}",
            )
        return self

    @property
    def void_ratio(self) -> float:
        """e = ρs/ρd − 1."""
        return self.grain_density / self.dry_density - 1

    @property
    def saturation(self) -> float:
        """The effective one, Si."""
        degree = self.water_content * self.grain_density / WATER_DENSITY / self.void_ratio
        return (degree - self.retention.residual) / (1 - self.retention.residual)

    @property
    def suction(self) -> float:
        """s, Pa."""
        return float(self.retention.suction(self.saturation))

    @property
    def effective_stress(self) -> float:
        """pi = s·Si, under no total stress, Pa."""
        return self.suction * self.saturation


class SwellingTest(Compacted):
    """A sample, and the `pressure` that it ended with once it was saturated at constant volume, Pa."""

    pressure: Annotated[Stress, POSITIVE]


class Window(NamedTuple):
    """The changes to one test's pressure, as fractions, that give a fit. `test` counts from 1."""

    test: int
    least: float
    greatest: float


def _place(clay: CamClay, test: SwellingTest, pressure: float) -> float:
    """H: ln(1 + ζ) on the compression line, and ln ζ on the rebound line."""
    above = test.void_ratio - float(clay.void_ratio_at(pressure, pressure))
    return math.log(1 + clay.zeta) + above / (clay.lambda_ - clay.kappa)


def _is_between_the_lines(clay: CamClay, place: float) -> bool:
    return (math.log(clay.zeta) if clay.zeta else -math.inf) <= place <= math.log(1 + clay.zeta)


def _starts_rising(test: SwellingTest, height: float, exponent: float) -> bool:
    """Whether the total pressure, p − s·Se, does not fall with the first of the water."""
    first, curve = test.saturation, test.retention
    lost = test.effective_stress * height * exponent * first ** (exponent - 1)
    return bool(test.suction * (1 / (curve.b * (1 - first)) - 1) >= lost)


def _solve(
    clay: CamClay, tests: Sequence[SwellingTest], pressures: Sequence[float]
) -> dict[str, float] | None:
    from scipy.optimize import brentq

    places = np.array([_place(clay, test, pressure) for test, pressure in zip(tests, pressures, strict=True)])
    if not all(_is_between_the_lines(clay, place) for place in places):
        return None
    drops = np.log([test.effective_stress for test in tests]) - np.log(pressures)
    saturations, levers = (
        np.array([test.saturation for test in tests]),
        np.roll(places, 1) - np.roll(places, -1),
    )

    def heights(exponent: Floats | float) -> Floats:
        return np.asarray(drops / (1 - saturations ** np.asarray(exponent)[..., None]))

    bends = heights(_EXPONENTS) @ levers
    for index in np.flatnonzero(bends[:-1] * bends[1:] < 0):
        exponent = brentq(lambda trial: heights(trial) @ levers, *_EXPONENTS[index : index + 2])
        alpha, intercept = np.polyfit(places, heights(exponent), 1)
        rises = (_starts_rising(test, y, exponent) for test, y in zip(tests, heights(exponent), strict=True))
        # The pivot lies between the lines for 0 ≤ θ ≤ 1.
        if 0 < alpha <= MOST_ALPHA and _is_between_the_lines(clay, -intercept / alpha) and all(rises):
            return {"alpha": float(alpha), "theta": math.exp(-intercept / alpha) - clay.zeta, "l": exponent}
    return None


def _pressures(tests: Sequence[SwellingTest]) -> list[float]:
    if len(tests) != 3 or len({test.saturation for test in tests}) < 2:
        raise InputError("the fit needs three swelling tests, which differ in density or water content")
    return [test.pressure for test in tests]


def admissible_windows(clay: CamClay, tests: Sequence[SwellingTest]) -> list[Window]:
    """Scan each pressure in turn over ±10 %, in steps of 0.1 %, for the stretches in which there is a fit."""
    windows, pressures = [], np.array(_pressures(tests))
    for number, own in enumerate(np.eye(3), 1):
        fits = [_solve(clay, tests, list(pressures * (1 + change * own))) is not None for change in _CHANGES]
        for first, after in np.flatnonzero(np.diff([False, *fits, False])).reshape(-1, 2):
            windows.append(Window(number, float(_CHANGES[first]), float(_CHANGES[after - 1])))
    return windows


def fit_wetting(clay: CamClay, tests: Sequence[SwellingTest]) -> CamClay:
    """`clay`, whose saturated parameters are known, with the α, θ and l that meet three tests.

    A fit has its parameters in range, starts each test inside the yield surface, and has no pressure fall at first.
    If there is none, the `InputError` gives the admissible windows, or the tests that no fit could meet.
    """
    if (found := _solve(clay, tests, _pressures(tests))) is not None:
        return clay.replace(**found)
    if windows := admissible_windows(clay, tests):
        cure = " or ".join(f"of test {w.test} by {w.least:+.1%} to {w.greatest:+.1%}" for w in windows)
        cure = f"change the pressure {cure}, and choose within that by the measured early peak"
    elif outside := [
        str(number)
        for number, test in enumerate(tests, 1)
        if not _is_between_the_lines(clay, _place(clay, test, test.pressure))
    ]:
        cure = f"test {' and '.join(outside)} would end outside the compression and rebound lines"
        cure += "; use another test, or move the lines"
    else:
        cure = "nor would a change of 10 % to any one pressure help; check the retention curves, or use other tests"
    raise InputError(f"no alpha, theta and l meet these swelling tests: {cure}")
