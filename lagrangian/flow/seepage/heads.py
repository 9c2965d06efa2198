"""The heads of steady unconfined flow, on a fixed mesh.

A zone whose mean pressure head is ψ keeps the share min(1, exp(ψ/a − 1)) of its conductivity, where a is half its
height. That is as much as the ground under the free surface would carry, and a trickle through dry ground can
still find its way down. Still water is exact on any mesh.
"""

from typing import Any, NamedTuple

import numpy as np

from lagrangian.arrays import Floats, Ints, Mask
from lagrangian.errors import AnalysisError
from lagrangian.flow.grid import assembled

_MOST_ITERATIONS = 30
# The fringe a starts as high as the model, and is narrowed by a factor at a time; after a failure, by its root.
_FIRST_FACTOR, _LEAST_FACTOR = 2.0, 1.005


class Network(NamedTuple):
    """Zones with corner `nodes` and conductance matrices `blocks`, m²/s. Dry, they keep the share `least` of it.

    `levels` are the nodes' y. `outside` is the head that holds a node, or NaN; a node that `may_seep` lets water
    out once its pressure is zero.
    """

    nodes: Ints
    blocks: Floats
    least: Floats
    levels: Floats
    outside: Floats
    may_seep: Mask


class Heads(NamedTuple):
    """Each node's `head`, m, and the discharge that leaves the ground there, m³/s."""

    head: Floats
    outflow: Floats


def _outflow(network: Network, head: Floats, fringe: Floats) -> tuple[Floats, Any]:
    """What has to leave at each node, and its derivative by the heads."""
    nodes, blocks = network.nodes, network.blocks
    wetness = (head - network.levels)[nodes].mean(axis=1) / fringe - 1
    share = np.exp(np.clip(wetness, -100, 0))
    flows = np.einsum("zij,zj->zi", blocks, head[nodes] - head[nodes[:, :1]])
    slope = (wetness < 0) * share / (4 * fringe)
    share = share + network.least * (1 - share)
    slopes = share[:, None, None] * blocks + ((1 - network.least) * slope)[:, None, None] * flows[:, :, None]
    outflow = -np.bincount(nodes.ravel(), (share[:, None] * flows).ravel(), len(head))
    return np.asarray(outflow), -assembled(slopes, nodes, nodes, len(head))


def _solved(network: Network, head: Floats, fringe: Floats) -> Floats | None:
    """Newton's method, with the seepage face as an active set. None if it does not converge."""
    from scipy.sparse.linalg import splu

    levels, is_held = network.levels, ~np.isnan(network.outside)
    reach = np.zeros(len(head))
    np.maximum.at(reach, network.nodes, fringe[:, None])
    for _ in range(_MOST_ITERATIONS):
        outflow, slopes = _outflow(network, head, fringe)
        sizes = np.abs(slopes).sum(axis=1) + 1e-300
        seeps = network.may_seep & (head - levels + outflow / sizes > 0)
        free = np.flatnonzero(~is_held & ~seeps)
        step = np.where(seeps, levels - head, 0.0)
        try:
            matrix = (slopes[free][:, free] / sizes[free, None]).tocsc()
            step[free] = splu(matrix).solve(-((outflow + slopes @ step) / sizes)[free])
        except RuntimeError:
            return None
        if np.abs(step).max() < 1e-7 * np.ptp(levels):
            return head + step
        # Where the conductivity is exponential in the head, a step holds only for about the fringe's height.
        wet = levels + reach
        bottom = np.minimum(head, wet) - reach
        top = np.where(head + reach > wet, np.inf, head + reach)
        head = np.where(seeps, levels, np.clip(head + step, bottom, top))
    return None


def steady_heads(network: Network) -> Heads:
    """Solve it. Raises `AnalysisError` if no free surface is found."""
    levels = network.levels
    last = np.maximum(0.5 * np.ptp(levels[network.nodes], axis=1), 1e-3 * np.ptp(levels))
    head = np.where(np.isnan(network.outside), np.nanmean(network.outside), network.outside)
    factor = _FIRST_FACTOR
    reached = factor * max(np.ptp(levels), last.max())
    while reached > last.min():
        if (solved := _solved(network, head, np.maximum(last, reached / factor))) is not None:
            head, reached, factor = solved, reached / factor, min(factor**2, _FIRST_FACTOR)
        elif (factor := factor**0.5) < _LEAST_FACTOR:
            raise AnalysisError(
                "the free surface of the seepage was not found; use smaller zones where the conductivity changes",
                "diverged",
            )
    return Heads(head, _outflow(network, head, last)[0])
