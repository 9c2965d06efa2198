"""A mesh for a uniform slope, fine where its slip surface will be. The toe is at the origin.

Lengths are in heights until the last step.
"""

import math
from dataclasses import replace

import numpy as np

from lagrangian.arrays import Floats
from lagrangian.mesh import Mesh, mapped
from lagrangian.mesh.structured import grid

_GROWTH = 1.35
# Above this angle, in degrees, even a frictionless slope fails through its toe.
_STEEP = 54


def _graded(length: float, first: float, even: float, reach: float = math.inf) -> Floats:
    """Marks from 0 to `length`, whose gaps grow from `first` to `even`, and again beyond `reach`."""
    marks, gap = [0.0], min(first, even)
    while marks[-1] + 0.5 * gap < length:
        marks.append(marks[-1] + gap)
        gap = _GROWTH * gap if marks[-1] > reach else min(_GROWTH * gap, even)
    return np.asarray(np.multiply(marks, length / marks[-1]))


def _steep(run: float, slip: float) -> Mesh:
    """Level rows, and columns that lean with the face. The far side is upright: rollers cannot hold an overhang."""
    first = min(0.012, slip / 25)
    around = -_graded(0.3, 3 * first, 0.15)[:0:-1]
    xs = np.concatenate([around, _graded(0.5 + 1.5 * slip, first, slip / 24, slip)])
    ys = np.concatenate([around, _graded(1, 0.01, 0.04)])
    mesh = grid(xs, ys, surface=[(0.5 * around[-1], 0), (0, 1)])
    mesh = replace(mesh, zones=mesh.zones[~mesh.triangles])
    x, y = mesh.nodes.T
    upright = np.interp(x, [slip, xs[-1]], [0, 1])
    nodes = np.stack([x + run * (upright + (1 - upright) * np.maximum(y, 0)), y], axis=1)
    return replace(mesh, nodes=nodes, groups={"all": np.arange(len(mesh.zones))})


def _gentle(run: float, slip: float, depth: float) -> Mesh:
    """Layers that follow the ground. Columns leave it between its two normals, and stand upright at the sides."""
    face = math.hypot(run, 1)
    is_deep = depth > face
    even = face / (12 if is_deep else 28)
    along = _graded(face, even if is_deep else even / 4, even) / face
    outer = depth / 12 if is_deep else even
    before = _graded(1.6 * depth, along[1] * face, outer, is_deep * 0.5 * depth)
    behind = _graded(1.6 * depth + 1, even, outer, slip)
    x = np.concatenate([-before[:0:-1], run * along, run + behind[1:]])
    y = np.concatenate([0 * before[1:], along, 1 + 0 * behind[1:]])
    foot = x + np.interp(x, [x[0], 0, run, x[-1]], [0, 1, 1, 0]) * (face - run) * (y + depth)
    thick = depth + 0.5
    down = (
        _graded(thick, min(even if is_deep else even / 4, slip / 20), slip / 20, 0.6 * slip)[::-1, None]
        / thick
    )
    return mapped(np.stack([x + down * (foot - x), y - down * (y + depth)], axis=2))


def slope_mesh(height: float, angle: float, friction_share: float) -> Mesh:
    """The mesh for a slope of `height` m at `angle` degrees.

    `friction_share` is γH·tan φ/c. The larger it is, the shallower the slip: a skin in sand, and with no
    friction a circle that goes as deep as it can.
    """
    run = 1 / math.tan(math.radians(angle))
    face = math.hypot(run, 1)
    slip = max(math.sqrt(face / (1 + 0.5 * friction_share)), 0.05 * face)
    if angle > _STEEP:
        mesh = _steep(run, slip)
    elif friction_share < 0.3:
        mesh = _gentle(run, 1.6 * face, 1.6 * face)
    else:
        mesh = _gentle(run, slip, max(0.3, slip))
    return replace(mesh, nodes=height * mesh.nodes)
