"""How well zones suit an explicit solver."""

import numpy as np

from lagrangian.arrays import Floats
from lagrangian.mesh.mesh import Mesh


def cross(first: Floats, second: Floats) -> Floats:
    """The cross product of plane vectors, along the last axis."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def step_quality(mesh: Mesh, zone_size: float | None = None) -> Floats:
    """Each zone's stable time step over that of a square of side `zone_size` in the same soil.

    The step goes as area/√(d1² + d2²), with d1 and d2 the diagonals: h/2 for a square. Without
    `zone_size` the square has the mean area of the zones.
    """
    size = np.sqrt(mesh.areas.mean()) if zone_size is None else zone_size
    corners = mesh.nodes[mesh.zones]
    diagonals = ((corners[:, 2:] - corners[:, :2]) ** 2).sum(axis=(1, 2))
    # The same bound, 1/√(nodes·Σ|∇N|²), gives a triangle 3/8 of the squares of its sides.
    sides = 3 / 8 * ((corners - np.roll(corners, 1, axis=1)) ** 2).sum(axis=(1, 2))
    return np.asarray(2 * mesh.areas / np.sqrt(np.where(mesh.triangles, sides, diagonals)) / size)


def solver_step(mesh: Mesh, zone_size: float) -> float:
    """The step that the solver would take on these convex quadrilaterals, over its step on squares.

    It bounds each node's frequency, and so also counts shear in a slim or lopsided zone, which `step_quality`
    leaves out. The soil has K = 3G; with a higher K the two measures draw together.
    """
    plane_bulk = 3 + 1 / 3
    corners = mesh.nodes[mesh.zones] @ np.array([1, 1j]) / zone_size
    turns = np.maximum(corner_turns(mesh) / zone_size**2, 1e-12)
    diagonals = np.roll(corners, -1, axis=1) - np.roll(corners, 1, axis=1)
    sides = np.abs(np.roll(corners, -1, axis=1) - corners) ** 2
    volumetric = 2 * plane_bulk / turns.sum(axis=1, keepdims=True)
    shear = np.abs(diagonals) ** 2 / turns + np.roll(sides / turns, -1, axis=1)
    shear += np.roll(np.roll(sides, 1, axis=1) / turns, 1, axis=1)
    skew = volumetric * diagonals**2
    masses = (turns + np.roll(turns, 1, axis=1) + np.roll(turns, -1, axis=1)) / 12
    mean, along, across, mass = (
        np.bincount(mesh.zones.ravel(), values.ravel())
        for values in (np.abs(skew) + 0.75 * shear, skew.real, skew.imag, masses)
    )
    return float(np.sqrt((4 * (plane_bulk + 3) * mass / (mean + np.hypot(along, across))).min()))


def corner_shares(mesh: Mesh) -> Floats:
    """The share of each zone's area in its smallest corner triangle.

    It is 0.5 for a parallelogram, 0 with a straight corner, negative if not convex, and 1 for a triangle.
    """
    return np.where(mesh.triangles, 1.0, corner_turns(mesh).min(axis=1) / (2 * np.abs(mesh.areas)))


def corner_turns(mesh: Mesh) -> Floats:
    """Twice the area of the triangle at each corner, (m, 4); negative at a hollow one."""
    corners = mesh.nodes[mesh.zones]
    ahead = np.roll(corners, -1, axis=1) - corners
    return cross(np.roll(ahead, 1, axis=1), ahead)
