"""The time step of a channel, from its header, its column of times or the user."""

import math

import numpy as np

from lagrangian.arrays import Floats
from lagrangian.errors import InputError
from lagrangian.motion.channel import Channel
from lagrangian.motion.motion import MOST_SAMPLES

_SHORTEST_STEP, _LONGEST_STEP = 1e-6, 0.5


def evenly_sampled(channel: Channel, given: float | None) -> tuple[Floats, float]:
    """The channel's values at an even step, and that step in seconds."""
    values, step = channel.values, channel.dt
    if channel.times is not None:
        values, step = _on_even_grid(channel.times - channel.times[0], values)
        if channel.dt is not None and not _agree(channel.dt, step):
            raise InputError(
                f"the header's step is {channel.dt:g} s but the times' is {step:g} s; correct one"
            )
    if step is None:
        step = given
    if step is None:
        raise InputError("the file states no time step; give --dt SECONDS")
    if given is not None and not _SHORTEST_STEP <= given <= _LONGEST_STEP:
        raise InputError(f"--dt must be from {_SHORTEST_STEP:g} to {_LONGEST_STEP:g} seconds, not {given:g}")
    if given is not None and not _agree(given, step):
        raise InputError(
            f"the file's time step is {step:g} s, which contradicts --dt {given:g}; leave out --dt"
        )
    if not _SHORTEST_STEP <= step <= _LONGEST_STEP:
        raise InputError(
            f"the time step of {step:g} s is outside {_SHORTEST_STEP:g} to {_LONGEST_STEP:g} s; "
            "check that the file gives it in seconds"
        )
    return values, step


def _agree(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=0.005)


def _on_even_grid(times: Floats, values: Floats) -> tuple[Floats, float]:
    steps = np.diff(times)
    mean = float(f"{times[-1] / len(steps):.12g}")
    grid = np.arange(len(times), dtype=np.float64) * mean
    # Times printed with few digits scatter about an even grid. A missing row is half a step off at least.
    if np.abs(times - grid).max() <= 0.2 * mean:
        return values, mean
    if np.abs(steps - mean).max() <= 0.2 * mean:
        return _cubic(grid, times, values), mean
    if steps.max() > 20 * np.median(steps):
        raise InputError(
            f"there is a gap of {steps.max():g} s after {times[steps.argmax()]:g} s; restore the missing rows"
        )
    # Very uneven times are the corners of a polyline, or a series with rows missing.
    short = max(float(f"{np.quantile(steps, 0.1, method='lower'):.6g}"), times[-1] / (MOST_SAMPLES - 1))
    return np.asarray(np.interp(np.arange(round(times[-1] / short) + 1) * short, times, values)), short


def _cubic(grid: Floats, times: Floats, values: Floats) -> Floats:
    """Hermite interpolation: straight lines would shave the peaks."""
    slopes = np.gradient(values, times)
    left = np.clip(np.searchsorted(times, grid) - 1, 0, len(times) - 2)
    width = times[left + 1] - times[left]
    along = (grid - times[left]) / width
    rise = values[left + 1] - values[left]
    bend = (1 - along) * (slopes[left] * width - rise) - along * (slopes[left + 1] * width - rise)
    return np.asarray(values[left] + along * rise + along * (1 - along) * bend)
