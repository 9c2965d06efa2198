"""The last cure for a thin or straight-cornered zone: bend the soils' borders near it, at constant area."""

import numpy as np

from lagrangian.arrays import Floats, Ints, Mask
from lagrangian.mesh.mesh import Mesh
from lagrangian.mesh.mesher.smoothing import Spots, around, tracks_along
from lagrangian.mesh.quality import corner_shares, step_quality

SHARE = 0.22
# How far a node of a border may move in x and in y, in zone sizes.
BORDER_REACH = 0.3
# Against the square of a shortfall in step: those of a move in zone sizes, and of a soil's relative area.
MOVE_WEIGHT = 2e-4
BORDER_WEIGHT = 3e-3
AREA_WEIGHT = 25.0


def ease(mesh: Mesh, soils: Ints, areas: Floats, pinned: Mask, size: float, step: float) -> Floats:
    """Nodes that bring each zone near to `step` and each soil to its area. The outline keeps its shape."""
    from scipy.optimize import minimize

    spots: Spots = (mesh.nodes - mesh.nodes[0]) @ np.array([1, 1j]) / size
    poor = (step_quality(mesh, size) < step) | (corner_shares(mesh) < SHARE)
    tracks, movable = tracks_along(spots, mesh.outline()[0])
    free = np.flatnonzero(movable & ~pinned & around(mesh.zones, poor, 3))
    if not len(free):
        return mesh.nodes
    patch = np.isin(mesh.zones, free).any(axis=1)
    zones, tracks = mesh.zones[patch], tracks[free]
    wanted = areas - np.bincount(soils[~patch], mesh.areas[~patch], len(areas))
    per_area = 1 / np.where(areas > 0, areas, 1)
    some_soil = np.zeros(len(spots), dtype=np.int64)
    some_soil[mesh.zones] = soils[:, None]
    on_border = np.isin(free, mesh.zones[some_soil[mesh.zones] != soils[:, None]])
    springs = np.where(on_border, BORDER_WEIGHT, MOVE_WEIGHT)

    def allowed(moves: Spots) -> Spots:
        return np.where(tracks == 0, moves, tracks * (moves * tracks.conj()).real)

    def penalty(unknowns: Floats) -> tuple[float, Floats]:
        moves = allowed(unknowns.view(complex))
        moved = spots.copy()
        moved[free] += moves
        total, slopes, twice_area, area_slopes = _shortfalls(moved[zones], step)
        errors = (np.bincount(soils[patch], twice_area, len(areas)) * size**2 / 2 - wanted) * per_area
        slopes += AREA_WEIGHT * size**2 * (errors * per_area)[soils[patch], None] * area_slopes
        gradient = np.zeros_like(spots)
        np.add.at(gradient, zones, slopes)
        total += AREA_WEIGHT * errors @ errors + springs @ np.abs(moves) ** 2
        return total, allowed(gradient[free] + 2 * springs * moves).view(float)

    options = {"maxiter": 300, "ftol": 1e-10, "gtol": 1e-6}
    bounds = np.outer(np.repeat(np.where(on_border, BORDER_REACH, 1.0), 2), (-1, 1))
    found = minimize(penalty, np.zeros(len(bounds)), jac=True, bounds=bounds, options=options).x
    nodes = mesh.nodes.copy()
    nodes[free] += size * allowed(found.view(complex)).view(float).reshape(-1, 2)
    return nodes


def _shortfalls(corners: Spots, step: float) -> tuple[float, Spots, Floats, Spots]:
    """The summed squares of what the zones lack in step and corner share, and twice their areas.

    Each is followed by its slope at every corner.
    """
    ahead, across, behind = (np.roll(corners, -k, axis=1) - corners for k in (1, 2, 3))
    turns = (ahead.conj() * behind).imag
    twice_area = turns.sum(axis=1, keepdims=True) / 2
    area_slopes = 1j * (behind - ahead)
    diagonals = np.sqrt((np.abs(across[:, :2]) ** 2).sum(axis=1, keepdims=True))
    slow = np.maximum(step - twice_area / diagonals, 0)
    straight = np.maximum(SHARE * twice_area - turns, 0) / diagonals
    bent = (straight**2).sum(axis=1, keepdims=True)

    by_turn = -2 * straight / diagonals
    by_area = -2 * slow / diagonals - SHARE * by_turn.sum(axis=1, keepdims=True)
    by_diagonals = 2 * (slow * twice_area / diagonals - bent) / diagonals
    slopes = (by_area + by_turn) * area_slopes - by_diagonals * across / diagonals
    slopes += np.roll(-1j * by_turn * behind, 1, axis=1) + np.roll(1j * by_turn * ahead, -1, axis=1)
    return float((slow**2 + bent).sum()), slopes, twice_area[:, 0], area_slopes
