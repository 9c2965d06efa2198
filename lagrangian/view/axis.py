"""Axes with round ticks, for the report's charts and the movie's alike."""

import math
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from lagrangian.arrays import Floats
from lagrangian.view.units import figures

Tick = tuple[float, str]
"""A value and its label; an empty label gives a grid line alone."""


class Scale(Protocol):
    """Anything that places values along a side of a chart."""

    def fraction(self, values: ArrayLike) -> Floats: ...
    def ticks(self, count: float) -> list[Tick]: ...
    @property
    def breaks(self) -> list[float]: ...


def round_up(value: float) -> float:
    """The first of 1, 2, 5, 10, ... times a power of ten that reaches `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * next(factor for factor in (1, 2, 5, 10) if factor * power >= value * (1 - 1e-9))


def peak(values: ArrayLike) -> float:
    """The largest finite magnitude, or zero."""
    sizes = np.abs(np.asarray(values, dtype=float))
    return float(sizes.max(initial=0, where=np.isfinite(sizes)))


@dataclass(frozen=True)
class Axis:
    """A linear or logarithmic range."""

    low: float
    high: float
    log: bool = False

    @classmethod
    def around(cls, values: ArrayLike, log: bool = False, rounded: bool = True) -> Self:
        """The range of the finite values, or on a log axis the positive ones, widened to round ends."""
        shown = np.asarray(values, dtype=float)
        shown = shown[np.isfinite(shown) & (shown > (0 if log else -np.inf))]
        low, high = (float(shown.min()), float(shown.max())) if shown.size else (float(log),) * 2
        if high - low <= 1e-9 * max(abs(low), abs(high), 1e-30):
            margin = 0.1 * abs(low)
            low, high = (low / 2, high * 2) if log else (low - margin, high + (margin or 1))
        if not rounded:
            return cls(low, high, log)
        if log:
            return cls(10.0 ** math.floor(math.log10(low)), 10.0 ** math.ceil(math.log10(high)), log)
        # An end that just passes a round value, as rounding error does zero, is not worth a whole step.
        step = round_up((high - low) / 10)
        return cls(step * math.floor(low / step + 0.02), step * math.ceil(high / step - 0.02))

    @property
    def breaks(self) -> list[float]:
        """Where the scale changes: nowhere."""
        return []

    def fraction(self, values: ArrayLike) -> Floats:
        """0 at `low` and 1 at `high`; not finite for what a log axis cannot show."""
        given = np.asarray(values, dtype=float)
        if not self.log:
            return np.asarray((given - self.low) / (self.high - self.low))
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(np.log(given / self.low) / math.log(self.high / self.low))

    def ticks(self, count: float) -> list[Tick]:
        """At most about `count` labelled round values."""
        if self.log and self.high / self.low > 4:
            return self._log_ticks(count)
        step = round_up((self.high - self.low) / max(count, 1))
        numbers = range(math.ceil(self.low / step - 1e-6), math.floor(self.high / step + 1e-6) + 1)
        digits = 2 + len(str(max(abs(numbers.start), abs(numbers.stop))))
        return [(number * step, figures(number * step, digits)) for number in numbers]

    def _log_ticks(self, count: float) -> list[Tick]:
        decades = math.log10(self.high / self.low)
        labelled = (1, 2, 5) if 3 * decades <= count else (1,)
        every = math.ceil(decades / max(count, 1))
        return [
            (value, figures(value) if factor in labelled and power % every == 0 else "")
            for power in range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
            for factor in (range(1, 10) if decades <= 5 else (1,))
            if self.low * 0.999 <= (value := factor * 10.0**power) <= self.high * 1.001
        ]


def strokes(x: Floats, y: Floats, most: int = 6000) -> list[Floats]:
    """A line in pixels as unbroken runs of points, (k, 2), thinned to what can be seen.

    A history keeps the least and greatest value of each pixel column, so no peak is lost.
    Any other line, such as a stress-strain loop, keeps about `most` of its points, evenly.
    """
    kept = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    if not len(kept):
        return []
    runs = np.split(kept, np.flatnonzero(np.diff(kept) > 1) + 1)
    stride = math.ceil(len(kept) / most)
    return [_thinned(x[run], y[run], stride) for run in (runs if len(runs) < 200 else [kept])]


def _thinned(x: Floats, y: Floats, stride: int) -> Floats:
    if (np.diff(x) < 0).any():
        return np.column_stack([x, y])[np.r_[0 : len(x) - 1 : stride, -1]]
    starts = np.flatnonzero(np.diff(np.floor(x), prepend=-np.inf))
    if len(x) <= 2 * len(starts):
        return np.column_stack([x, y])
    ends = np.append(starts[1:], len(x)) - 1
    least, greatest = np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)
    rising = y[ends] >= y[starts]
    pairs = [x[starts], np.where(rising, least, greatest), x[ends], np.where(rising, greatest, least)]
    return np.column_stack(pairs).reshape(-1, 2)
