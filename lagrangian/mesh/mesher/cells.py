"""The lattice's openings as quadrilaterals and as few triangles as will do."""

from collections.abc import Sequence

import numpy as np
import shapely

from lagrangian.arrays import Floats, Ints
from lagrangian.mesh.mesh import Mesh
from lagrangian.mesh.mesher.lattice import Lattice
from lagrangian.mesh.quality import corner_shares

Cell = tuple[int, ...]

TRIANGLE_COST = 6.0
UNUSABLE = 1000.0


def shape_cost(corners: Sequence[complex], free: Sequence[bool]) -> float:
    """How poor a quadrilateral will be after smoothing, which can move its `free` corners; in zone sizes."""
    first, second = corners[2] - corners[0], corners[3] - corners[1]
    twice_area = (first.conjugate() * second).imag
    if twice_area <= 0:
        return UNUSABLE
    step = twice_area / (abs(first) ** 2 + abs(second) ** 2) ** 0.5
    # Levelling off, so that even the thinnest zone is better than a folded one.
    cost = 1 / ((step / 0.6) ** 3 + 4 / UNUSABLE)
    for k in range(4):
        before, after = corners[k] - corners[k - 1], corners[(k + 1) % 4] - corners[k]
        turn = before.conjugate() * after
        cost += 0.3 * abs(turn.real) / abs(turn)
        share = turn.imag / twice_area
        if share < 0.2:
            eased = 0.17 if free[k] else 0.05 * (free[k - 1] + free[(k + 1) % 4])
            cost += 8 * (0.2 - share) + (UNUSABLE if share + eased < 0.04 else 0 if free[k] else 3)
    return float(cost)


def in_zone_sizes(points: Floats, size: float) -> list[complex]:
    """Points as complex numbers, which are quicker than arrays for one zone at a time."""
    return list(((points - points[0]) @ (1, 1j) / size).tolist())


def form_cells(lattice: Lattice, body: shapely.Geometry, size: float, convex: bool) -> list[Cell]:
    """Anticlockwise cells of three or four nodes that tile `body`.

    Unless they must be `convex`, they may have a hollow corner that smoothing can push out.
    """
    points = lattice.points
    openings = shapely.get_parts(shapely.polygonize(shapely.linestrings(points[lattice.edges])))
    openings = shapely.orient_polygons(openings)
    used = np.unique(lattice.edges)
    spots = points[used] @ (1, 1j)
    order = np.argsort(spots)

    def nodes_of(polygons: Sequence[shapely.Polygon], corners: int) -> Ints:
        found = np.searchsorted(spots[order], shapely.get_coordinates(polygons) @ (1, 1j))
        return np.asarray(used[order[found]].reshape(-1, corners + 1)[:, :corners])

    plain = shapely.get_num_coordinates(openings) == 5
    plain &= shapely.area(openings) > 0.75 * shapely.area(shapely.envelope(openings))
    plain[plain] = corner_shares(Mesh(points, nodes_of(openings[plain], 4))) > 0.1
    cells = [tuple(cell) for cell in nodes_of(openings[plain], 4).tolist()]
    rest = openings[~plain]
    rest = rest[shapely.contains(body, shapely.point_on_surface(rest))]
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(rest))
    free = (~np.isin(np.arange(len(points)), lattice.held) & (not convex)).tolist()
    walls = {(a, b) for a, b in np.sort(lattice.held).tolist()}
    loose = [tuple(cell) for cell in nodes_of(shapely.orient_polygons(triangles), 3).tolist()]
    seams = np.sort(lattice.edges[np.isin(lattice.edges, loose).all(axis=1)])
    spots_by_node = in_zone_sizes(points, size)
    quads, loose = _pair(loose, {(a, b) for a, b in seams.tolist()}, spots_by_node, free)
    more, loose = _pair(loose, walls, spots_by_node, free)
    return cells + quads + more + loose


def _pair(
    triangles: list[Cell], walls: set[tuple[int, int]], spots: list[complex], free: list[bool]
) -> tuple[list[Cell], list[Cell]]:
    """Join triangles in the best pairs, not across `walls`; return the pairs and those left over.

    The triangles of a polygon form a tree, on which the best matching is found from the leaves up.
    """
    opposite = {(t[k - 2], t[k - 1]): (n, t[k]) for n, t in enumerate(triangles) for k in range(3)}
    parents: dict[int, tuple[int, Cell]] = {}
    for root in range(len(triangles)):
        queue = [] if root in parents else [root]
        parents.setdefault(root, (-1, ()))
        for number in queue:
            for k in range(3):
                a, b, c = (triangles[number][k - back] for back in (2, 1, 0))
                other, d = opposite.get((b, a), (root, 0))
                if other not in parents and (min(a, b), max(a, b)) not in walls:
                    parents[other] = number, (a, d, b, c)
                    queue.append(other)
    gains = [0.0] * len(triangles)
    partners: dict[int, int] = {}
    for number, (parent, quad) in reversed(parents.items()):
        if quad:
            cost = shape_cost([spots[n] for n in quad], [free[n] for n in quad])
            # A small quadrilateral is still better than the two smaller triangles in it.
            gain = (2 * TRIANGLE_COST - cost if cost < TRIANGLE_COST else 36 / cost) - gains[number]
            if gain > gains[parent] and cost < UNUSABLE:
                gains[parent], partners[parent] = gain, number
    quads, taken = [], set()
    for number in parents:
        if number not in taken and number in partners:
            taken |= {number, partners[number]}
            quads.append(parents[partners[number]][1])
    return quads, [triangle for number, triangle in enumerate(triangles) if number not in taken]
