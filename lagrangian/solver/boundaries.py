"""Turning static supports into the base and sides of a shaken model."""

from collections.abc import Callable, Sequence

import numpy as np

from lagrangian.arrays import Floats, Ints
from lagrangian.errors import InputError
from lagrangian.model import Shaking
from lagrangian.model.conditions import Loading
from lagrangian.solver.body import Body
from lagrangian.solver.columns import Side, column_beside, side_dashpots, spread
from lagrangian.solver.node_step import ANCHORING
from lagrangian.solver.rigging import Rigging

# A side's spring over its dashpot, 1/s. Both are under a stratum's own lateral stiffness. Liquefied sand has none,
# and is what a sinking dike pushes out.
_TIE, _TIE_IF_LIQUEFIABLE = 2 * ANCHORING, 4 * ANCHORING


def sides_of(loading: Loading) -> tuple[Side, Side]:
    """The left and the right."""
    return Side.of("left", loading), Side.of("right", loading)


def free_field(body: Body, loading: Loading, shaking: Shaking, gravity: float) -> list[Body]:
    """The columns that the sides need, if any."""
    if shaking.sides not in ("free_field", "column_velocity"):
        return []
    if body.axisymmetric:
        raise InputError('an axisymmetric model has no free field; use sides = "quiet" or "unchanged"')
    columns, first_node = [], len(body.mesh.nodes)
    for side in sides_of(loading):
        columns.append(column_beside(side, body, gravity, first_node))
        first_node += len(columns[-1].mesh.nodes)
    return columns


def rig_for_shaking(
    rigging: Rigging,
    bodies: Sequence[Body],
    loading: Loading,
    shaking: Shaking,
    gravity: float,
    velocity: Floats,
    warn: Callable[[str], None],
) -> None:
    """Change the static `rigging` of the first of `bodies`, and add the others' nodes to it.

    Nodes that lose their supports go on with their `velocity`, (nodes, 2).
    """
    body, *columns = bodies
    sides = () if shaking.sides == "unchanged" else sides_of(loading)
    base = np.zeros(0, dtype=np.int64) if shaking.base == "unchanged" else loading.nodes("base")
    kept = loading.mesh.node_groups.get("base", base) if shaking.base == "unchanged" else base[:0]
    for side in sides:
        rigging.release(np.setdiff1d(side.nodes, kept))
    _rig_base(rigging, base, loading.edges("base")[0] if len(base) else base, shaking, body.axisymmetric)
    rigging.velocity = np.where(rigging.held & ~rigging.fixed, velocity, rigging.velocity)
    if shaking.sides == "tied":
        _tie(rigging, body, sides, warn)
    elif shaking.sides == "quiet":
        for side in sides:
            dashpots = side_dashpots(side, body)
            if body.axisymmetric:
                radius = rigging.positions[side.nodes, :1]
                dashpots *= radius
                rigging.fixed[side.nodes, 0] |= radius[:, 0] == 0
            rigging.dashpots[side.nodes] += dashpots
            rigging.springs[side.nodes] += ANCHORING * dashpots
    for side, column in zip(sides, columns, strict=False):
        _attach(rigging, side, body, column, shaking, gravity)


def _rig_base(
    rigging: Rigging, nodes: Ints, edges: Ints, shaking: Shaking, axisymmetric: bool = False
) -> None:
    if shaking.base != "compliant" or shaking.half_space is None:
        rigging.fixed[nodes] = True
        return
    rigging.release(nodes)
    ends = rigging.positions[edges]
    areas: Floats = np.hypot(*(ends[:, 1] - ends[:, 0]).T) * (
        ends[..., 0].mean(axis=1) if axisymmetric else 1
    )
    dashpots = 0.5 * np.bincount(edges.ravel(), np.repeat(areas, 2), len(rigging.mass))[:, None]
    dashpots = dashpots * shaking.half_space.impedances
    rigging.dashpots += dashpots
    # Dashpots alone would let the base sag for as long as the weight above it is shifted.
    rigging.springs[:, 1] += ANCHORING * dashpots[:, 1]


def _tie(rigging: Rigging, body: Body, sides: Sequence[Side], warn: Callable[[str], None]) -> None:
    left, right = sides
    count = min(len(left.nodes), len(right.nodes))
    levels = body.mesh.nodes[[left.nodes[:count], right.nodes[:count]], 1]
    if not np.allclose(levels[0], levels[1], rtol=0, atol=1e-6 * np.ptp(levels)):
        raise InputError('tied sides need nodes at the same heights on both; use sides = "free_field"')
    soils = [[body.materials[soil] for soil in body.soil[side.zones]] for side in sides]
    if soils[0] != soils[1]:
        warn('the tied sides have unequal profiles, so each drags the other; sides = "free_field" suits them')
    rigging.merged[right.nodes[:count]] = left.nodes[:count]


def _attach(rigging: Rigging, side: Side, body: Body, column: Body, shaking: Shaking, gravity: float) -> None:
    """Have the side follow its column.

    With `free_field`, a side node takes the column's traction, just as if the ground went on. So it moves with
    the column unless a wave comes out, which the dashpots then absorb.
    """
    rigging.extend(
        Rigging.free(column.mesh.nodes + column.moved, column.node_masses(), gravity, column.first_node)
    )
    pairs = column.first_node + np.arange(len(column.mesh.nodes)).reshape(-1, 2)
    near, far = pairs.T[:: side.outward]
    rigging.merged[far] = near
    _rig_base(rigging, pairs[0], pairs[:1], shaking)
    rigging.held[pairs] = True
    rigging.velocity[pairs] = rigging.velocity[side.nodes, None]
    above = slice(0 if shaking.base == "compliant" else 1, None)
    nodes, near = side.nodes[above], near[above]
    rigging.leader[nodes] = near
    if shaking.sides == "column_velocity":
        rigging.fixed[nodes] = True
        return
    rigging.lends[near] = nodes
    rigging.held[nodes] = True
    rigging.side_dashpots[nodes] = side_dashpots(side, body)[above]
    liquefiable = spread(body.mean("ru_stress")[side.zones]) > 0
    rigging.ties[nodes] = np.where(liquefiable, _TIE_IF_LIQUEFIABLE, _TIE)[above]
