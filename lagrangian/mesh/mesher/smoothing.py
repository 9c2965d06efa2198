"""Move the nodes of irregular zones to lengthen the time step and square the corners."""

import numpy as np
from numpy.typing import NDArray

from lagrangian.arrays import Floats, Ints, Mask

Spots = NDArray[np.complex128]

ROUNDS = 22
SETTLED = 0.012
# The penalties above which a zone may disturb its neighbours: in its own soil, and across a border.
POOR = 2.0
BAD = 6.0
# No move takes the smallest corner share around a node below this, or lower if it is below already.
LEAST_SHARE = 0.08


def smooth(points: Floats, zones: Ints, held: Ints, pinned: Mask, size: float) -> Floats:
    """New positions. Nodes on `held` edges only slide along them, and plain rectangles are left alone.

    Rectangles beyond a border, such as the foundation of a dike, give way only to a bad zone.
    """
    start: Spots = (points - points[0]) @ np.array([1, 1j]) / size
    spots = start.copy()
    tracks, movable = tracks_along(spots, held)
    movable &= ~pinned
    sides = spots[zones] - spots[np.roll(zones, 1, axis=1)]
    irregular: Mask = np.abs(sides.real * sides.imag).max(axis=1) > 1e-9
    fence = around(zones, ~irregular, 1, len(points)) & np.isin(np.arange(len(points)), held)
    poor = irregular & (_energy(*spots[zones].T)[0] > POOR)
    beside = (around(zones, poor, 1, len(points)) & ~fence)[zones].any(axis=1)
    _relax(spots, zones, tracks, movable & ~fence & around(zones, irregular | beside, 1, len(points)))
    bad = irregular & (_energy(*spots[zones].T)[0] > BAD)
    _relax(spots, zones, tracks, movable & around(zones, bad, 2, len(points)))
    moves = (spots - start) * size
    return points + np.column_stack([moves.real, moves.imag])


def around(zones: Ints, chosen: Mask, rings: int, count: int = 0) -> Mask:
    """Which nodes, of at least `count`, are in the chosen zones (one ring) or the rings of zones around."""
    nodes = np.zeros(max(count, zones.max() + 1), dtype=bool)
    for _ in range(rings):
        nodes[zones[chosen]] = True
        chosen = np.asarray(nodes[zones].any(axis=1))
    return nodes


def _relax(spots: Spots, zones: Ints, tracks: Spots, movable: Mask) -> None:
    """Each node tries four moves and takes the best, shortening its stride when none helps."""
    # Each zone once for each movable corner, with that corner first.
    fans = np.concatenate([np.roll(zones, -k, axis=1)[movable[zones[:, k]]] for k in range(4)])
    batches = _independent(fans[np.argsort(fans[:, 0], kind="stable")])
    strides = np.full(len(spots), 0.16)
    for turn in range(ROUNDS):
        compass = np.exp(0.7j * turn) * np.array([0, 1, 1j, -1, -1j])
        for batch in batches:
            fan = batch[strides[batch[:, 0]] > SETTLED]
            if not len(fan):
                continue
            nodes, first, which = np.unique(fan[:, 0], return_index=True, return_inverse=True)
            slides = tracks[nodes, None] * np.array([0, 1, 0.4, -1, -0.4])
            moves = strides[nodes, None] * np.where(tracks[nodes, None] != 0, slides, compass)
            trials = spots[nodes, None] + moves
            energy, share = _energy(trials[which], *spots[fan[:, 1:].T, None])
            energy, share = np.add.reduceat(energy, first), np.minimum.reduceat(share, first)
            energy[share < np.minimum(share[:, :1], LEAST_SHARE) - 1e-9] = np.inf
            energy[:, 0] -= 0.002
            best = energy.argmin(axis=1)
            spots[nodes] = trials[np.arange(len(nodes)), best]
            strides[nodes] *= np.where(best > 0, 1.0, 0.55)
            stirred = fan[(best > 0)[which], 1:]
            strides[stirred] = np.maximum(strides[stirred], 0.03)


def _energy(a: Spots, b: Spots, c: Spots, d: Spots) -> tuple[Floats, Floats]:
    """A penalty on a short step, a small corner, skew and long edges; and the smallest corner's share."""
    sides = np.stack(np.broadcast_arrays(b - a, c - b, d - c, a - d))
    squares = sides.real**2 + sides.imag**2
    total = squares.sum(axis=0)
    signed = (sides[[3, 0, 1, 2]].conj() * sides).imag
    # Kept above zero, so that a folded zone has a finite penalty that falls as it unfolds.
    turns = 0.5 * (signed + np.sqrt(signed * signed + 1e-6 * total * total))
    twice_area = 0.5 * turns.sum(axis=0)
    slowness = 0.72 * np.sqrt(np.abs(c - a) ** 2 + np.abs(d - b) ** 2) / twice_area
    thinness = 0.2 * twice_area / turns.min(axis=0)
    skew = (np.sqrt(squares * squares[[3, 0, 1, 2]]) / turns).sum(axis=0) / 4 - 1
    penalty = 0.5 * (slowness * slowness) ** 2 + thinness * thinness * thinness + skew + 0.1 * total
    return penalty, signed.min(axis=0) / twice_area


def tracks_along(spots: Spots, held: Ints) -> tuple[Spots, Mask]:
    """The direction in which each node may slide (0 for any), and whether it may move at all."""
    along = spots[held[:, 1]] - spots[held[:, 0]]
    along /= np.abs(along)
    tracks, pull = np.zeros_like(spots), np.zeros_like(spots)
    tracks[held[:, 0]], tracks[held[:, 1]] = along, along
    np.add.at(pull, held[:, 0], along)
    np.add.at(pull, held[:, 1], -along)
    counts = np.bincount(held.ravel(), minlength=len(spots))
    return tracks, (counts == 0) | ((counts == 2) & (np.abs(pull) < 1e-7))


def _independent(fans: Ints) -> list[Ints]:
    """Batches in which no two moving nodes share a zone."""
    neighbours: dict[int, list[int]] = {}
    for node, *others in fans.tolist():
        neighbours.setdefault(node, []).extend(others)
    colours: dict[int, int] = {}
    for node, others in neighbours.items():
        taken = {colours.get(other) for other in others}
        colours[node] = next(colour for colour in range(len(taken) + 1) if colour not in taken)
    of_fan = np.array([colours[node] for node in fans[:, 0].tolist()])
    return [fans[of_fan == colour] for colour in np.unique(of_fan)]
