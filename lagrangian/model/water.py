"""The water table."""

from typing import Annotated

import numpy as np
from pydantic import BeforeValidator

from lagrangian.arrays import Floats
from lagrangian.errors import InputError
from lagrangian.model.quantities import in_unit

WATER_DENSITY = 1000.0

Line = tuple[tuple[float, float], ...]


def as_line(value: object) -> Line:
    """A level, or points from left to right, as points in metres. The ends go on level."""
    if not isinstance(value, list | tuple | np.ndarray):
        value = [(0.0, value)]
    if len(value) == 0 or any(not isinstance(p, list | tuple | np.ndarray) or len(p) != 2 for p in value):
        raise InputError("give a level, or points such as [[-60, 0], [60, 1]]")
    points = tuple((in_unit(x, "m", "a length"), in_unit(y, "m", "a length")) for x, y in value)
    if not np.isfinite(points).all() or (np.diff([x for x, _ in points]) < 0).any():
        raise InputError("the points must be finite and go from left to right")
    return points


Level = Annotated[Line, BeforeValidator(as_line)]
"""The type of a field that takes a level or a polyline."""


def depth_below(line: Line | None, points: Floats) -> Floats:
    """How far each of `points`, (..., 2), is under the line, m. With no line, all are far above it."""
    if line is None:
        return np.full(points.shape[:-1], -1e9)
    return np.asarray(np.interp(points[..., 0], *np.transpose(line)) - points[..., 1])
