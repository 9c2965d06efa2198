"""Whether the zones of an imported mesh make one body."""

import numpy as np

from lagrangian.arrays import Ints
from lagrangian.errors import InputError
from lagrangian.mesh.boundary import first_crossing
from lagrangian.mesh.mesh import Mesh
from lagrangian.mesh.shapes import place


def components(count: int, links: Ints) -> Ints:
    """A label from 0 for each of `count` things, the same for those that `links`, (n, 2), connect."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)


def check_joined(mesh: Mesh) -> None:
    """Refuse overlaps, nodes that hang on another zone's edge, and loose pieces: each would run, wrongly."""
    import shapely

    edges = np.stack([mesh.zones, np.roll(mesh.zones, -1, axis=1)], axis=2).reshape(-1, 2)
    edges = edges[edges[:, 0] != edges[:, 1]]
    _, first, counts = np.unique(edges @ (len(mesh.nodes), 1), return_index=True, return_counts=True)
    if counts.max() > 1:
        spot = place(mesh.nodes[edges[first[counts.argmax()]]])
        raise InputError(f"zones overlap near {spot}; mesh each area once, with no zone folded over")

    outer = mesh.outline()[0]
    lines, nodes = shapely.linestrings(mesh.nodes[outer]), np.unique(outer)
    reach = 1e-3 * shapely.length(lines)
    edge, near = shapely.STRtree(shapely.points(mesh.nodes[nodes])).query(lines, "dwithin", reach)
    # An edge's own ends do not hang on it, nor do their neighbours along a much shorter edge.
    apart = np.linalg.norm(mesh.nodes[outer[edge]] - mesh.nodes[nodes[near], None], axis=2).min(axis=1)
    hanging = nodes[near[apart > 2 * reach[edge]]]
    if len(hanging):
        raise InputError(
            f"the node at {place(mesh.nodes[hanging[0]])} lies on the edge of a zone that does not use it, "
            "which would open as a crack; remesh so that neighbouring zones share their nodes"
        )
    if (crossing := first_crossing(mesh.nodes[outer])) is not None:
        spot = place(crossing)
        raise InputError(f"zones overlap near {spot}; remesh so that neighbouring zones share their nodes")

    labels = components(len(mesh.nodes), edges)
    if labels.max():
        spot = place(mesh.nodes[labels == np.bincount(labels).argmin()])
        raise InputError(
            f"the mesh is in {labels.max() + 1} separate pieces, the smallest near {spot}; "
            "join them, or export one"
        )
