"""Lognormal fragility curves by maximum likelihood, with likelihood-ratio confidence bands.

P(exceeded | IM) = Φ(ln(IM / median) / dispersion) = Φ(a + b·x), with x the centred logarithm of the intensity.
The likelihood is concave in (a, b), so the pairs that the data do not reject form a convex region, and a band is
the envelope of their curves. That holds even where the outcomes separate and the best b is infinite.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

import numpy as np
import scipy  # which loads its parts at their first use
from numpy.typing import ArrayLike

from lagrangian.arrays import Floats, Mask
from lagrangian.errors import InputError

Kind = Literal["fitted", "separated", "none", "all", "no trend"]

# The slopes that are searched: from a curve that is all but flat to one that is all but a step.
_LEAST_SLOPE, _MOST_SLOPE = 0.02, 1000.0
_SLOPES = 41


@dataclass(frozen=True)
class Fragility:
    """The chance of exceeding a limit at each intensity, from `runs` of which `exceeded` did.

    | `kind` | The runs | What is known |
    | `fitted` | overlap | all |
    | `separated` | exceeded just above one intensity | the median, as the middle of the `gap`, and the band |
    | `none`, `all` | never or always exceeded | the counts |
    | `no trend` | exceeded no more often at higher intensity | the counts |

    What is not known is NaN. An end of a range that the runs do not bound is 0 or infinite.
    `design_effect` is the factor by which the variance is raised because runs share records.
    """

    kind: Kind
    runs: int
    exceeded: int
    median: float = math.nan
    dispersion: float = math.nan
    median_range: tuple[float, float] = (math.nan, math.nan)
    dispersion_range: tuple[float, float] = (math.nan, math.nan)
    gap: tuple[float, float] = (math.nan, math.nan)
    design_effect: float = 1.0
    _border: Floats = field(default_factory=lambda: np.full((2, 1), np.nan), repr=False, compare=False)

    def probability(self, intensity: ArrayLike) -> Floats:
        """The fitted curve."""
        return np.asarray(scipy.special.ndtr(np.log(np.asarray(intensity) / self.median) / self.dispersion))

    def band(self, intensity: ArrayLike) -> tuple[Floats, Floats]:
        """The lower and upper confidence limits of the curve, at each intensity."""
        intercepts, slopes = self._border
        scores = intercepts + slopes * np.log(np.asarray(intensity, float))[..., None]
        return scipy.special.ndtr(scores.min(axis=-1)), scipy.special.ndtr(scores.max(axis=-1))


class _Likelihood:
    """The log-likelihood of outcomes at `x`. Equal runs are counted once, with a weight."""

    def __init__(self, x: Floats, exceeded: Mask) -> None:
        pairs, self._weights = np.unique(np.stack([x, 2.0 * exceeded - 1]), axis=1, return_counts=True)
        self._x, self._signs = pairs

    def __call__(self, a: float, b: float) -> float:
        return float(self._weights @ scipy.special.log_ndtr(self._signs * (a + b * self._x)))

    def reach(self, b: float) -> float:
        """An intercept beyond which every run is far in one tail."""
        return float(b * np.abs(self._x).max() + 12)

    def best_intercept(self, b: float) -> float:
        def score(a: float) -> float:
            return float(self._weights @ (self._signs * _hazard(self._signs * (a + b * self._x))))

        return float(scipy.optimize.brentq(score, -self.reach(b), self.reach(b), xtol=1e-9, disp=False))

    def profile(self, log_slope: float) -> float:
        b = math.exp(log_slope)
        return self(self.best_intercept(b), b)


def _hazard(z: Floats) -> Floats:
    """φ(z) / Φ(z), the slope of ln Φ."""
    return np.asarray(np.exp(-0.5 * z * z - scipy.special.log_ndtr(z)) / math.sqrt(2 * math.pi))


def _edge(height: Callable[[float], float], floor: float, inside: float, outside: float) -> float:
    """Where a height falls to `floor` on the way out, or `outside` if it has not by then."""
    if height(outside) >= floor:
        return outside
    if height(inside) <= floor:
        return inside
    return float(
        scipy.optimize.brentq(lambda place: height(place) - floor, inside, outside, xtol=1e-9, disp=False)
    )


def _design_effect(x: Floats, exceeded: Mask, records: Sequence[Hashable], a: float, b: float) -> float:
    """The clustered (sandwich) variance over the model's, in the direction where that is most; at least 1."""
    numbers = {record: number for number, record in enumerate(dict.fromkeys(records))}
    if not 2 < len(numbers) < len(x):
        return 1.0
    signs, z, design = 2.0 * exceeded - 1, a + b * x, np.stack([np.ones_like(x), x])
    clusters = [numbers[record] for record in records]
    scores = np.array([np.bincount(clusters, row * signs * _hazard(signs * z)) for row in design])
    information = design * _hazard(z) * _hazard(-z) @ design.T
    ratios = np.linalg.eigvals(np.linalg.pinv(information) @ scores @ scores.T).real
    return max(float(ratios.max()) * len(numbers) / (len(numbers) - 1), 1.0)


def _region(likelihood: _Likelihood, best: float, floor: float) -> Floats:
    """Points (a, b) round the region where the likelihood is above `floor`. `best` is the best ln b."""
    low, high = (_edge(likelihood.profile, floor, best, math.log(b)) for b in (_LEAST_SLOPE, _MOST_SLOPE))
    spread = 0.5 - 0.5 * np.cos(np.linspace(0, np.pi, _SLOPES))
    points = []
    for b in np.exp(low + (high - low) * spread).tolist():
        middle = likelihood.best_intercept(b)
        for end in (-likelihood.reach(b), likelihood.reach(b)):
            points.append((_edge(partial(likelihood, b=b), floor, middle, end), b))
    return np.transpose(points)


def fit_fragility(
    intensity: ArrayLike,
    exceeded: ArrayLike,
    records: Sequence[Hashable] | None = None,
    confidence: float = 0.9,
) -> Fragility:
    """The curve of runs at each `intensity` that `exceeded` a limit or did not.

    Runs of one record at several scales are not independent: name each run's record in `records`, and the band
    widens to allow for that.
    """
    levels, over = np.asarray(intensity, float), np.asarray(exceeded, bool)
    if levels.ndim != 1 or levels.shape != over.shape or (records is not None and len(records) != len(over)):
        raise InputError("give one intensity, one outcome and, if any, one record for each run")
    if not (np.isfinite(levels) & (levels > 0)).all() or not 0 < confidence < 1:
        raise InputError("intensities must be positive, and the confidence between 0 and 1")
    counts = len(over), int(over.sum())
    if not over.any() or over.all():
        return Fragility("all" if over.any() else "none", *counts)
    centre = float(np.log(levels).mean())
    x = np.round(np.log(levels) - centre, 9)  # records that were scaled to one peak differ by rounding
    # The best slope has the sign of this difference.
    if x[over].mean() - x[~over].mean() <= 1e-9:
        return Fragility("no trend", *counts)
    likelihood, bounds = _Likelihood(x, over), (math.log(_LEAST_SLOPE), math.log(_MOST_SLOPE))
    is_separated = x[~over].max() <= x[over].min()
    if is_separated:
        gap = float(levels[~over].max()), float(levels[over].min())
        best, median, dispersion, effect = bounds[1], math.sqrt(gap[0] * gap[1]), math.nan, 1.0
    else:
        search = scipy.optimize.minimize_scalar(
            lambda s: -likelihood.profile(s), bounds=bounds, options={"xatol": 1e-8}
        )
        if (best := float(search.x)) < bounds[0] + 0.01:
            return Fragility("no trend", *counts)
        a, b = likelihood.best_intercept(math.exp(best)), math.exp(best)
        gap, median, dispersion = (math.nan, math.nan), math.exp(centre - a / b), 1 / b
        effect = _design_effect(x, over, () if records is None else records, a, b)
    drop = 0.5 * effect * float(scipy.special.ndtri(0.5 + 0.5 * confidence)) ** 2
    intercepts, slopes = _region(likelihood, best, likelihood.profile(best) - drop)
    may_be_flat, may_be_step = slopes.min() < 1.001 * _LEAST_SLOPE, slopes.max() > 0.999 * _MOST_SLOPE
    medians = centre - intercepts / slopes
    flattest = intercepts[slopes == slopes.min()]
    return Fragility(
        "separated" if is_separated else "fitted",
        *counts,
        median,
        dispersion,
        median_range=(
            0.0 if may_be_flat and flattest.max() > 0 else math.exp(medians.min()),
            math.inf if may_be_flat and flattest.min() < 0 else math.exp(medians.max()),
        ),
        dispersion_range=(
            0.0 if may_be_step else float(1 / slopes.max()),
            math.inf if may_be_flat else float(1 / slopes.min()),
        ),
        gap=gap,
        design_effect=effect,
        _border=np.stack([intercepts - slopes * centre, slopes]),
    )
