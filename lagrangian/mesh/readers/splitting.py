"""Cut the zones that the engine would handle badly into better ones."""

from dataclasses import replace

import numpy as np

from lagrangian.arrays import Ints
from lagrangian.errors import InputError
from lagrangian.mesh.mesh import Mesh
from lagrangian.mesh.quality import corner_shares, corner_turns
from lagrangian.mesh.shapes import place

# A corner with a smaller share of its zone's area counts as straight.
STRAIGHT = 1e-3


def with_zones(mesh: Mesh, zones: Ints, parents: Ints) -> Mesh:
    """The mesh with other zones, each in the groups of its parent among the old ones."""
    groups = {name: np.flatnonzero(np.isin(parents, members)) for name, members in mesh.groups.items()}
    return replace(mesh, zones=zones, groups={name: new for name, new in groups.items() if len(new)})


def split_hollow(mesh: Mesh) -> Mesh:
    """Cut each quadrilateral that has a straight or hollow corner into two triangles, from that corner."""
    hollow = np.flatnonzero(corner_shares(mesh) < STRAIGHT)
    if not len(hollow):
        return mesh
    worst = corner_turns(mesh)[hollow].argmin(axis=1)
    turned = np.take_along_axis(mesh.zones[hollow], (worst[:, None] + np.arange(4)) % 4, axis=1)
    zones = np.concatenate([mesh.zones, turned[:, [0, 2, 3, 3]]])
    zones[hollow] = turned[:, [0, 1, 2, 2]]
    split = with_zones(mesh, zones, np.append(np.arange(len(mesh.zones)), hollow))
    if split.areas.min() <= 0:
        spot = place(mesh.nodes[zones[split.areas.argmin()]])
        raise InputError(f"the zone near {spot} is twisted; list its nodes in order around it")
    note = f"{len(hollow)} of the zones had a straight or hollow corner: each was cut into two triangles"
    return replace(split, notes=(*mesh.notes, note))


def split_into_quadrilaterals(mesh: Mesh) -> Mesh:
    """Join each zone's centre to the middles of its edges: three zones of a triangle, four of the others."""
    count = len(mesh.nodes)
    rings = np.where(mesh.triangles[:, None], mesh.zones[:, [0, 1, 2, 0]], mesh.zones)
    parents, corners = np.nonzero(~(mesh.triangles[:, None] & (np.arange(4) == 3)))
    sides = 4 - mesh.triangles[parents]
    here, ahead, behind = (rings[parents, (corners + step) % sides] for step in (0, 1, -1))
    pairs = np.sort(np.concatenate([np.column_stack([here, ahead]), np.column_stack([here, behind])]))
    edges, which, uses = np.unique(pairs, axis=0, return_inverse=True, return_counts=True)
    after, before = count + which.reshape(2, -1)
    zones = np.column_stack([here, after, count + len(edges) + parents, before])
    nodes = np.concatenate([mesh.nodes, mesh.nodes[edges].mean(axis=1), mesh.centroids])

    outer = uses == 2
    node_groups = {}
    for name, members in mesh.node_groups.items():
        middles, centres = np.isin(edges, members).all(axis=1), np.isin(mesh.zones, members).all(axis=1)
        if np.isin(members, edges[outer]).all():
            # A group on the outline stays on it, even where one triangle fills a corner.
            middles, centres = middles & outer, np.zeros_like(centres)
        node_groups[name] = np.append(members, count + np.flatnonzero(np.append(middles, centres)))
    return replace(with_zones(mesh, zones, parents), nodes=nodes, node_groups=node_groups)
