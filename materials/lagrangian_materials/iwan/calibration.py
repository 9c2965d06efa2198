"""α and β from points of a cyclic resistance curve.

For any β the cycles to failure fall about as 1/α, while β sets the curve's slope. So α is solved for the right
mean level at each β, and β is searched for the least misfit in the logarithm of the cycles. A second fit often
lies at a much larger β, with α above 1. It stiffens the sand and shortens the time step, so it comes last.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from lagrangian.arrays import Floats
from lagrangian.errors import InputError
from lagrangian.lab import Failure
from lagrangian.lab.cyclic import LEAST_CSR, MOST_CYCLES
from lagrangian.model import Parameters
from lagrangian_materials.iwan.program.cycles import ShearTest
from lagrangian_materials.iwan.soil import IwanSoil, Pairs

Points = tuple[tuple[float, float], ...]

MOST_POINTS = 12
# β·K·E_p/σ′v0² with every slider slipping. The published sands have 1.3 to 1.5.
_DILATIONS = (0.0, 0.1, 0.25, 0.5, 1.0, 1.6, 2.5, 4.0, 7.0, 12.0, 25.0)
_LOG_ALPHA_RANGE = (math.log(1e-9), math.log(1e3))


def _leeway(cycles: float) -> float:
    return max(1, cycles / 10)


class Calibration(NamedTuple):
    """`cycles` are reached with `alpha` and `beta` at each of `points`, (cycles, CSR); None is no failure."""

    alpha: float
    beta: float
    points: Points
    cycles: tuple[float | None, ...]

    @property
    def missed(self) -> list[int]:
        """The places of the points that are off by more than one cycle and more than a tenth."""
        pairs = enumerate(zip(self.points, self.cycles, strict=True))
        return [i for i, ((wanted, _), got) in pairs if got is None or abs(got - wanted) > _leeway(wanted)]

    def require_met(self) -> None:
        """Raise `InputError`, which gives the nearest fit, if a point is missed."""
        misses = [
            f"{'no failure' if self.cycles[i] is None else f'{self.cycles[i]:g} cycles'} "
            f"for {self.points[i][0]:g} at CSR {self.points[i][1]:g}"
            for i in self.missed
        ]
        if misses:
            raise InputError(
                f"the points cannot be met: the nearest fit gives {' and '.join(misses)}. Check the points and "
                f"the strength, or accept that fit with alpha = {self.alpha:g} and beta = {self.beta:g}"
            )


def calibrate(
    soil: IwanSoil, points: Sequence[tuple[float, float]], failure: Failure | None = None
) -> Calibration:
    """The α and β whose cyclic tests at the reference stress come nearest to `points`, each (cycles, CSR).

    The soil's own α and β play no part. An answer is remembered for the life of the process.
    """
    bare = soil.model_copy(update={"alpha": 0.0, "beta": 0.0})
    return _calibrated(bare, tuple((float(n), float(csr)) for n, csr in points), failure or Failure())


def resistance_curve(
    soil: IwanSoil, least: float, most: float, failure: Failure, most_cycles: float
) -> Points:
    """The soil's own points between two CSRs, as far as it fails within `most_cycles` but not in the first."""
    test = ShearTest(soil, failure)
    runs = ((*test.run(test.rule, csr, most_cycles), csr) for csr in np.geomspace(least, most, 40).tolist())
    return tuple((smooth, csr) for cycles, smooth, csr in runs if cycles is not None and cycles > 0.5)


class _Listed(Parameters):
    resistance: Pairs


def points_from(listed: object) -> Points:
    """The value of a file's `resistance` key, checked."""
    return _Listed(resistance=listed).resistance


@lru_cache(maxsize=256)
def _calibrated(soil: IwanSoil, points: Points, failure: Failure) -> Calibration:
    test = ShearTest(soil, failure)
    _check(points, float(test.spring.stress[-1]) / test.rule.vertical, soil.largest_ratio)
    fits = []
    for misfit, *exact in _Fit(test, points).minima():
        alpha, beta = (float(f"{value:.4g}") for value in exact)
        rule = test.rule._replace(alpha=alpha, beta=beta)
        cycles = tuple(test.run(rule, csr, 10 * wanted + 100)[0] for wanted, csr in points)
        fit = Calibration(alpha, beta, points, cycles)
        if not fit.missed:
            return fit
        fits.append((misfit, fit))
    return min(fits, key=lambda pair: pair[0])[1]


def _check(points: Points, strength: float, largest_ratio: float) -> None:
    if not 2 <= len(points) <= MOST_POINTS:
        raise InputError(f"give from 2 to {MOST_POINTS} points of cycles and CSR, not {len(points)}")
    for cycles, csr in points:
        if not (1 <= cycles <= MOST_CYCLES and LEAST_CSR <= csr <= 2):
            raise InputError(
                f"the point of {cycles:g} cycles at CSR {csr:g} is out of range: give the cycles first, "
                f"from 1 to {MOST_CYCLES}, then the CSR as a fraction, from {LEAST_CSR:g} to 2"
            )
        if csr >= strength * largest_ratio:
            raise InputError(
                f"the points cannot be met: CSR {csr:g} is more than the soil can carry even once, as its "
                f"strength is {strength:.3g} of reference_stress; check those two"
            )
    log_cycles, ratios = np.log([cycles for cycles, _ in points]), np.array([csr for _, csr in points])
    if (log_cycles - log_cycles.mean()) @ (ratios - ratios.mean()) > -1e-12:
        raise InputError(
            "the points cannot be met: a higher CSR has to fail in fewer cycles; check their order"
        )


class _Fit:
    def __init__(self, test: ShearTest, points: Points) -> None:
        self._test = test
        # Counts go 0.25, 0.75, 1.25 and so on. The middle of such a step is safe from rounding.
        self._aims = [(math.ceil(2 * cycles) / 2 - 0.25, csr) for cycles, csr in points]
        # A point counts for less where it has more leeway, so that the best fit meets all that can be met.
        weights = 1 / np.log1p([_leeway(cycles) / cycles for cycles, _ in points])
        self._weights = weights / weights.mean()
        spring, rule = test.spring, test.rule
        energy = 0.5 * float(spring.stiffness @ spring.slip_strain**2) * rule.bulk / rule.vertical**2
        self._betas = [dilation / energy for dilation in _DILATIONS]
        self._log_alpha = math.log(0.05 / energy)
        self._tried: dict[float, tuple[float, float]] = {}

    def minima(self) -> Iterator[tuple[float, float, float]]:
        """The misfit, α and β at each dip of the misfit, from the least β up."""
        for place, middle in enumerate(self._betas):
            low, high = self._betas[max(place - 1, 0)], self._betas[min(place + 1, len(self._betas) - 1)]
            if self._misfit(low) >= self._misfit(middle) <= self._misfit(high):
                minimize_scalar(self._misfit, bounds=(low, high), options={"xatol": 2e-3 * high})
                beta = min((tried for tried in self._tried if low <= tried <= high), key=self._misfit)
                yield *self._tried[beta], beta

    def _misfit(self, beta: float) -> float:
        if beta not in self._tried:
            self._tried[beta] = self._levelled(beta)
        return self._tried[beta][0]

    def _levelled(self, beta: float) -> tuple[float, float]:
        """The misfit and the α at which the errors in log cycles add up to nothing."""

        @cache
        def errors(log_alpha: float) -> Floats:
            rule = self._test.rule._replace(alpha=math.exp(log_alpha), beta=float(beta))
            reached = [(self._test.run(rule, csr, 3 * aim + 5)[1], aim) for aim, csr in self._aims]
            return np.asarray(
                self._weights * np.log([(cycles + 0.5) / (aim + 0.5) for cycles, aim in reached])
            )

        def level(log_alpha: float) -> float:
            return float(errors(log_alpha).mean())

        near = far = self._log_alpha
        stride = 1.3 * level(near) + math.copysign(0.02, level(near))
        while level(near) * level(far) > 0:
            near, far, stride = far, float(np.clip(far + stride, *_LOG_ALPHA_RANGE)), 2 * stride
            if near == far:
                break
        else:
            far = self._log_alpha = brentq(level, near, far, xtol=5e-4)
        return float(errors(far) @ errors(far)), math.exp(far)
