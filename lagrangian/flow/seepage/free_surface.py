"""The top of the saturated ground, as a line."""

import numpy as np

from lagrangian.arrays import Floats, Ints


def _crossings(ends: Floats, pressures: Floats) -> Floats:
    """Where the pressure is zero along edges, (..., 2, 2), that have it positive at one end only."""
    share = pressures[..., :1] / (pressures[..., :1] - pressures[..., 1:])
    return np.asarray(ends[..., 0, :] + share * (ends[..., 1, :] - ends[..., 0, :]))


def wet_top(points: Floats, pressure: Floats, triangles: Ints, outline: Ints, xs: Floats) -> Floats:
    """At each of `xs`, the highest y where the pressure is not negative; the lowest of the ground if there is none."""
    is_wet = pressure >= 0
    edges = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2)
    # A triangle has two such edges or none, so they come in pairs.
    cut = edges[is_wet[edges[..., 0]] != is_wet[edges[..., 1]]]
    contour = _crossings(points[cut], pressure[cut]).reshape(-1, 2, 2)
    segments = np.concatenate([contour, points[outline[is_wet[outline].all(axis=1)]]])
    top = np.full(len(xs), points[outline, 1].min())
    slack = 1e-9 * np.ptp(xs)
    for ends in segments:
        (x0, y0), (x1, y1) = ends[np.argsort(ends[:, 0])]
        span = slice(*np.searchsorted(xs, (x0 - slack, x1 + slack)))
        levels = np.interp(xs[span], (x0, x1), (y0, y1)) if x1 - x0 > slack else max(y0, y1)
        top[span] = np.maximum(top[span], levels)
    return top
