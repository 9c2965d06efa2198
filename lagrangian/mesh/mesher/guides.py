"""The columns and levels that the mesh keeps to wherever the soils allow."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lagrangian.arrays import Floats

# The narrowest row or column, in zone sizes, made for a level or upright edge and for a mere corner.
EDGE_GAP = 0.45
CORNER_GAP = 0.75


@dataclass(frozen=True)
class Guides:
    """A background grid. `anchors` are every second level: rows that end at a slope must end in pairs."""

    size: float
    columns: Floats
    levels: Floats
    anchors: Floats


def lay_guides(segments: Floats, lines: Sequence[Floats], size: float) -> Guides:
    """A grid of about `size` through the main edges and corners of `segments`, (n, 2, 2), and of `lines`."""
    wishes = np.concatenate([segments[:0], *(np.stack([line[:-1], line[1:]], axis=1) for line in lines)])
    columns, levels = (_keys(segments, wishes, axis, size) for axis in (0, 1))
    rows = [divide(low, high, size) for low, high in pairwise(levels)]
    return Guides(
        size,
        np.unique(np.concatenate([divide(low, high, size) for low, high in pairwise(columns)])),
        np.unique(np.concatenate(rows)),
        np.unique(np.concatenate([levels, *(row[::2] for row in rows)])),
    )


def divide(low: float, high: float, size: float) -> Floats:
    """Equal steps of about `size`, with both ends."""
    return np.linspace(low, high, max(1, int((high - low) / size + 0.55)) + 1)


def stations(low: float, high: float, marks: Floats, size: float) -> Floats:
    """The marks between two ends, where each end stands in for the mark nearest to it."""
    first, last = (int(np.argmin(np.abs(marks - end))) for end in (low, high))
    inner = marks[first + 1 : last]
    inner = inner[(inner > low + 0.35 * size) & (inner < high - 0.35 * size)]
    return inner if len(inner) or high - low < 1.7 * size else np.array([(low + high) / 2])


def _keys(segments: Floats, wishes: Floats, axis: int, size: float) -> list[float]:
    """The values of one coordinate that the grid passes through; the more important are taken first."""
    low, high = segments[..., axis].min(), segments[..., axis].max()
    keys = [float(low), float(high)]

    def take(values: Iterable[float], gap: float) -> None:
        for value in values:
            if low < value < high and np.abs(np.subtract(keys, value)).min() >= gap * size:
                keys.append(value)

    take(_square_edges(segments, axis), EDGE_GAP)
    take(_square_edges(wishes, axis), EDGE_GAP)
    run, rise = np.abs(segments[:, 1] - segments[:, 0]).T
    take(_corners(segments if axis == 0 else segments[(rise > run) & (run > 0)], axis), CORNER_GAP)
    ends = wishes[wishes[:, 0, 1 - axis] == wishes[:, 1, 1 - axis]]
    take(ends[..., axis].ravel().tolist(), CORNER_GAP)
    return sorted(keys)


def _square_edges(segments: Floats, axis: int) -> list[float]:
    """The values at which segments keep one coordinate constant, the longest first."""
    lengths: dict[float, float] = defaultdict(float)
    for start, end in segments[segments[:, 0, axis] == segments[:, 1, axis]].tolist():
        lengths[start[axis]] += abs(end[1 - axis] - start[1 - axis])
    return sorted(lengths, key=lambda value: -lengths[value])


def _corners(segments: Floats, axis: int) -> list[float]:
    """One coordinate of the junctions and marked bends, the sharpest first."""
    pull: dict[tuple[float, float], complex] = defaultdict(complex)
    for start, end in segments.tolist():
        along = complex(*end) - complex(*start)
        pull[start[0], start[1]] += along / abs(along)
        pull[end[0], end[1]] -= along / abs(along)
    sharpest = sorted(pull, key=lambda point: -round(abs(pull[point]), 6))
    return [point[axis] for point in sharpest if abs(pull[point]) > 0.15]
