"""The base, sides and surface of a mesh, found from its outline."""

from collections import defaultdict

import numpy as np

from lagrangian.arrays import Floats, Ints
from lagrangian.mesh.mesh import Mesh
from lagrangian.mesh.quality import cross


def outline_loops(mesh: Mesh) -> list[Ints]:
    """The closed loops of outer nodes, with the soil on their left."""
    following: dict[int, list[int]] = defaultdict(list)
    for start, end in mesh.outline()[0].tolist():
        following[start].append(end)
    loops = []
    for node in list(following):
        loop = []
        while following[node]:
            loop.append(node)
            node = following[node].pop()
        if loop:
            loops.append(np.array(loop))
    return loops


def first_crossing(edges: Floats) -> Floats | None:
    """A point where two of the (n, 2, 2) `edges` cross, if any do."""
    import shapely

    lines = shapely.linestrings(edges)
    pairs = shapely.STRtree(lines).query(lines, "crosses")
    return shapely.get_coordinates(shapely.intersection(*lines[pairs[:, 0]])) if pairs.size else None


def enclosed_area(ring: Floats) -> float:
    """The area inside a ring of points, negative if it runs clockwise."""
    here = ring - ring[0]
    return float(cross(here, np.roll(here, -1, axis=0)).sum() / 2)


def boundary_groups(mesh: Mesh, *, lean: float = 0.2) -> dict[str, Ints]:
    """The nodes of the `base`, `left`, `right` and `surface`. Neighbouring groups share their corner node.

    The base is the underside from the lower left corner to the lower right, level or not. A side is the
    straight run up from a corner, at most `lean` (horizontal over vertical) off the vertical; where there is
    none, as at the toe of a dam, it is the corner alone. The surface is the rest, without the walls of holes.
    Sides are ordered upwards, base and surface from left to right.
    """
    loop = max(outline_loops(mesh), key=lambda nodes: enclosed_area(mesh.nodes[nodes]))
    x, y = mesh.nodes[loop].T
    loop = np.roll(loop, -int(np.lexsort((y, x + lean * y))[0]))
    x, y = mesh.nodes[loop].T
    corner = int(np.lexsort((y, lean * y - x))[0])
    over_the_top = np.append(loop[corner:], loop[0])
    right = _side(mesh.nodes, over_the_top, lean)
    left = _side(mesh.nodes, over_the_top[::-1], lean)
    surface = over_the_top[len(right) - 1 : len(over_the_top) - len(left) + 1][::-1]
    return {"base": loop[: corner + 1], "left": left, "right": right, "surface": surface.copy()}


def _side(nodes: Floats, path: Ints, lean: float) -> Ints:
    """The straight, upright start of a path."""
    run, rise = np.diff(nodes[path], axis=0).T
    tilt = np.arctan2(run, rise)
    straight = (np.abs(tilt) <= np.arctan(lean) + 1e-9) & (np.abs(tilt - tilt[0]) < 0.01)
    return path[: int(np.argmin(straight)) + 1].copy()
