"""Meshes in rows and columns. Each has the group `all` and the node groups `base`, `left`, `right`, `surface`."""

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from lagrangian.arrays import Floats, Mask
from lagrangian.errors import InputError
from lagrangian.mesh.mesh import MAX_ZONES, Mesh


def mapped(points: ArrayLike) -> Mesh:
    """The mesh through `points`, (rows + 1, columns + 1, 2) in metres, from the lower left."""
    nodes = np.asarray(points, dtype=np.float64)
    return _mesh(nodes, np.ones(nodes.shape[:2], dtype=bool))


def rectangle(width: float, height: float, columns: int, rows: int) -> Mesh:
    """Equal zones from the origin to (`width`, `height`), in metres."""
    _check_count(columns, rows)
    return grid(np.linspace(0, width, columns + 1), np.linspace(0, height, rows + 1))


def grid(xs: ArrayLike, ys: ArrayLike, surface: ArrayLike | None = None) -> Mesh:
    """Rectangles between rising lines `xs` and `ys`, in metres.

    A `surface` polyline cuts away what is above it. Where it runs along a zone's diagonal it leaves a triangle.
    """
    _check_count(np.size(xs) - 1, np.size(ys) - 1)
    x, y = np.meshgrid(np.asarray(xs, dtype=np.float64), np.asarray(ys, dtype=np.float64))
    top = np.inf if surface is None else np.interp(x, *np.asarray(surface, dtype=np.float64).T)
    return _mesh(np.stack([x, y], axis=2), y <= top + 1e-9 * np.ptp(y))


def divided(marks: Sequence[float], size: float | Sequence[float]) -> Floats:
    """Lines through all the `marks`, as near to `size` apart as equal parts allow. Each gap may have its own."""
    gaps = zip(itertools.pairwise(marks), np.broadcast_to(size, len(marks) - 1), strict=True)
    parts = [np.linspace(low, high, max(round((high - low) / step), 1) + 1)[1:] for (low, high), step in gaps]
    return np.concatenate([marks[:1], *parts])


def _check_count(columns: int, rows: int) -> None:
    if min(columns, rows) < 1 or columns * rows > MAX_ZONES:
        raise InputError(f"a mesh needs from 1 to {MAX_ZONES:,} zones, not {columns:,} × {rows:,}")


def _mesh(points: Floats, kept: Mask) -> Mesh:
    number = np.where(kept, np.cumsum(kept).reshape(kept.shape) - 1, -1)
    corners = np.stack([number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]], axis=2)
    zones = corners.reshape(-1, 4)
    zones = zones[(zones >= 0).sum(axis=1) >= 3]
    zones[:, 2:] = np.where(zones[:, 2:] < 0, zones[:, :1:-1], zones[:, 2:])
    sides = {"base": number[0], "left": number[:, 0], "right": number[:, -1], "surface": number.max(axis=0)}
    node_groups = {name: nodes[nodes >= 0] for name, nodes in sides.items()}
    return Mesh(points[kept], zones, {"all": np.arange(len(zones))}, node_groups)
