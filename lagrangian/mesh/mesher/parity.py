"""Make every cell a set of quadrilaterals by halving as few edges as possible.

A cell can be cut into quadrilaterals only if it has an even number of edges. Halving an edge changes that
number in both its cells, so each triangle is joined by a chain of halved edges to another triangle or to the
outline. The chain taken is the one that harms the zones least.
"""

import heapq
from functools import cache
from itertools import combinations

import numpy as np

from lagrangian.arrays import Floats, Ints
from lagrangian.mesh.mesher.cells import UNUSABLE, Cell, in_zone_sizes, shape_cost

OUTSIDE = -1
ZONE_COST = 0.3
CENTRE = 8


@cache
def pattern(corners: int, halved: int) -> tuple[Cell, ...]:
    """The pieces of a cell whose edges in the bit mask `halved` have a middle node.

    Corner k is k, the middle of the edge from k to k + 1 is 4 + k, and the centre is 8.
    """
    edges = [k for k in range(corners) if halved >> k & 1]
    if not edges:
        return ((0, 1, 2, 3),)
    if len(edges) == corners:
        return tuple((k, 4 + k, CENTRE, 4 + (k - 1) % corners) for k in edges)
    first = 3 if edges == [0, 3] else edges[0]
    a, b, c, d = ((first + k) % corners for k in range(4))
    if corners == 3:
        return ((a, 4 + a, b, c),)
    if c in edges:
        return (a, 4 + a, 4 + c, d), (4 + a, b, c, 4 + c)
    return (a, 4 + a, CENTRE, d), (4 + a, b, 4 + b, CENTRE), (4 + b, c, d, CENTRE)


class Halving:
    """Chooses the edges to halve. Edges `held` stay straight, and those between `sealed` nodes stay whole."""

    def __init__(self, points: Floats, cells: list[Cell], held: Ints, sealed: Ints, size: float) -> None:
        self.points, self.cells = points, cells
        self.spots = in_zone_sizes(points, size)
        self.held = {(a, b) for a, b in held.tolist()} | {(b, a) for a, b in held.tolist()}
        self.fixed, self.sealed = set(held.ravel().tolist()), set(sealed.tolist())
        self.owners = {
            (cell[k - 1], node): (number, (k - 1) % len(cell))
            for number, cell in enumerate(cells)
            for k, node in enumerate(cell)
        }
        self.halved = [0] * len(cells)
        self.costs: dict[tuple[int, int], float] = {}
        self.log: list[tuple[int, int]] = []

    def choose(self) -> bool:
        """Make all cells even, then try other patterns for the poor ones. False if one is shut in."""
        triangles = [number for number, cell in enumerate(self.cells) if len(cell) == 3]
        for number in triangles:
            self._make_even(number)
        if any(self._is_odd(number) for number, _ in self.log) or any(map(self._is_odd, triangles)):
            return False
        for _ in range(2):
            for number in sorted({number for number, _ in self.log}):
                if self.halved[number] and self._cost(number, self.halved[number]) > 8:
                    self._improve(number)
        return True

    def halve_all(self) -> None:
        """Halve every edge, which gives convex pieces of any convex cell."""
        self.halved = [2 ** len(cell) - 1 for cell in self.cells]

    def quadrilaterals(self) -> tuple[Floats, Ints, Ints]:
        """The points, the zones, and the held edges after halving."""
        added: list[Floats] = []
        numbers: dict[Cell, int] = {}

        def middle(nodes: Cell) -> int:
            key = tuple(sorted(nodes))
            if key not in numbers:
                numbers[key] = len(self.points) + len(added)
                added.append(self.points[list(key)].mean(axis=0))
            return numbers[key]

        zones: list[Cell] = []
        for number, (cell, halved) in enumerate(zip(self.cells, self.halved, strict=True)):
            if not halved and len(cell) == 4:
                zones.append(cell)
            elif (twin := self._twin(number)) is not None:
                zones += twin
            else:
                for piece in pattern(len(cell), halved):
                    zones.append(tuple(cell[k] if k < 4 else middle(_span(cell, k)) for k in piece))
        held: list[Cell] = []
        for a, b in sorted(edge for edge in self.held if edge[0] < edge[1]):
            held += [(a, numbers[a, b]), (numbers[a, b], b)] if (a, b) in numbers else [(a, b)]
        return (
            np.vstack([self.points, *added]),
            _without_doublets(np.array(zones), np.array(held)),
            np.array(held),
        )

    def _twin(self, number: int) -> list[Cell] | None:
        """Two triangles that halve only their common edge are one zone, which the first of them gives."""
        cell, edge = self.cells[number], self.halved[number].bit_length() - 1
        if len(cell) != 3 or self.halved[number].bit_count() != 1:
            return None
        other, back = self._across(number, edge)
        if other == OUTSIDE or len(self.cells[other]) != 3 or self.halved[other] != 1 << back:
            return None
        if _span(cell, 4 + edge) in self.held:
            return None
        return [(cell[edge], self.cells[other][back - 1], cell[edge - 2], cell[edge - 1])] * (number < other)

    def _across(self, number: int, edge: int) -> tuple[int, int]:
        start, end = _span(self.cells[number], 4 + edge)
        return self.owners.get((end, start), (OUTSIDE, 0))

    def _is_odd(self, number: int) -> bool:
        return bool((len(self.cells[number]) + self.halved[number].bit_count()) % 2)

    def _is_sealed(self, number: int, edge: int) -> bool:
        return self.sealed.issuperset(_span(self.cells[number], 4 + edge))

    def _cost(self, number: int, halved: int) -> float:
        if (number, halved) not in self.costs:
            cell = self.cells[number]
            spots = {k: self.spots[node] for k, node in enumerate(cell)}
            free = {k: node not in self.fixed for k, node in enumerate(cell)}
            spots[CENTRE], free[CENTRE] = sum(spots.values()) / len(cell), True
            for k in range(4, 4 + len(cell)):
                start, end = _span(cell, k)
                spots[k], free[k] = (self.spots[start] + self.spots[end]) / 2, (start, end) not in self.held
            cost = 0.0
            for piece in pattern(len(cell), halved):
                cost += ZONE_COST + shape_cost([spots[k] for k in piece], [free[k] for k in piece])
            if len(cell) == 3 and halved.bit_count() == 1 and not self._can_bulge(number, halved):
                cost += UNUSABLE
            self.costs[number, halved] = cost
        return self.costs[number, halved]

    def _can_bulge(self, number: int, halved: int) -> bool:
        """Whether the middle of a triangle's one halved edge can move out to be a fourth corner."""
        cell, edge = self.cells[number], halved.bit_length() - 1
        if _span(cell, 4 + edge) in self.held:
            return False
        other, back = self._across(number, edge)
        if other == OUTSIDE or len(self.cells[other]) == 4:
            return True
        twin = cell[edge], self.cells[other][back - 1], cell[edge - 2], cell[edge - 1]
        return shape_cost([self.spots[n] for n in twin], [n not in self.fixed for n in twin]) < UNUSABLE

    def _flip(self, number: int, edge: int) -> None:
        self.log.append((number, self.halved[number]))
        self.halved[number] ^= 1 << edge
        other, back = self._across(number, edge)
        if other != OUTSIDE:
            self.log.append((other, self.halved[other]))
            self.halved[other] ^= 1 << back

    def _make_even(self, start: int, avoid: int = OUTSIDE, budget: float = np.inf) -> bool:
        """Dijkstra's search from an odd cell, over the edges by which a chain can leave each cell."""
        if start == OUTSIDE or not self._is_odd(start):
            return True
        halved = self.halved
        edges = range(len(self.cells[start]))
        # An edge of -1 marks a chain that has ended.
        heap = [(self._cost(start, halved[start] ^ 1 << k), start, k, (start, -1)) for k in edges]
        heapq.heapify(heap)
        previous: dict[tuple[int, int], tuple[int, int]] = {}
        while heap and heap[0][0] < budget:
            cost, number, edge, before = heapq.heappop(heap)
            if edge < 0:
                while before[1] >= 0:
                    self._flip(*before)
                    before = previous[before]
                return True
            if (number, edge) in previous or self._is_sealed(number, edge):
                continue
            previous[number, edge] = before
            other, back = self._across(number, edge)
            if other == OUTSIDE:
                heapq.heappush(heap, (cost, other, -1, (number, edge)))
            elif other not in (start, avoid):
                entered = halved[other] ^ 1 << back
                if self._is_odd(other):
                    # Ending here spares the other cell a chain of its own.
                    heapq.heappush(heap, (cost + self._cost(other, entered) - 8, other, -1, (number, edge)))
                    continue
                now = cost - self._cost(other, halved[other])
                for k in range(len(self.cells[other])):
                    if k != back and (other, k) not in previous:
                        total = max(now + self._cost(other, entered ^ 1 << k), cost + 0.05)
                        heapq.heappush(heap, (total, other, k, (number, edge)))
        return False

    def _improve(self, number: int) -> None:
        """Change two of a cell's edges and mend its neighbours, if that lowers the total cost."""
        for pair in combinations(range(len(self.cells[number])), 2):
            now = self.halved[number]
            saving = self._cost(number, now) - self._cost(number, now ^ 1 << pair[0] ^ 1 << pair[1])
            if saving < 1 or any(self._is_sealed(number, edge) for edge in pair):
                continue
            mark = len(self.log)
            for edge in pair:
                self._flip(number, edge)
            mended = all(self._make_even(self._across(number, k)[0], number, saving + 30) for k in pair)
            before = dict(reversed(self.log[mark:]))
            mended = mended and not any(map(self._is_odd, before))
            if (
                not mended
                or sum(self._cost(n, self.halved[n]) - self._cost(n, before[n]) for n in before) >= 0
            ):
                for other, halved in before.items():
                    self.halved[other] = halved
                del self.log[mark:]


def _without_doublets(zones: Ints, held: Ints) -> Ints:
    """Merge two zones that have an inner node to themselves: they could not both be convex."""
    while len(lone := np.setdiff1d(np.flatnonzero(np.bincount(zones.ravel()) == 2), held)):
        (first, second), (here, there) = np.nonzero(zones == lone[0])
        zones[first, here] = zones[second, there - 2]
        zones = np.delete(zones, second, axis=0)
    return zones


def _span(cell: Cell, place: int) -> Cell:
    """The nodes whose mean is the middle of an edge, or the centre."""
    return cell if place == CENTRE else (cell[place - 4], cell[(place - 3) % len(cell)])
