"""One model, ready for a stage."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lagrangian.arrays import Floats
from lagrangian.device import Kernel, Table
from lagrangian.errors import AnalysisError
from lagrangian.solver import geometry
from lagrangian.solver.body import Body
from lagrangian.solver.nodes import Nodes
from lagrangian.solver.part import Part
from lagrangian.solver.piece import FORCES, Element, Piece
from lagrangian.solver.rigging import Rigging
from lagrangian.solver.schedule import SCHEDULE, STRIDE
from lagrangian.solver.zones import HOURGLASS_STIFFENING, Scheme

KernelsOf = Callable[[Part], Sequence[Kernel]]

# No stable step strains a zone this much.
_BLOWN_UP = 0.1


class Assembly:
    """The zones of `bodies`, of which the first is the model's own, with other `elements` and the nodes.

    Until an `Engine` takes it, more `pieces` may be added, and kernels that run on each part's zones just
    `before_law` or `after_law`. `added_moduli` are the K and G that those add, in the order of
    `zone_column`. Node displacements count from the stage's start.
    """

    def __init__(
        self,
        bodies: Sequence[Body],
        elements: Sequence[Element],
        rigging: Rigging,
        scheme: Scheme,
        is_dynamic: bool,
    ) -> None:
        self.bodies, self.rigging, self.scheme, self.device = bodies, rigging, scheme, bodies[0].device
        self.is_dynamic = is_dynamic
        self.added_moduli: tuple[Floats | float, Floats | float] = (0.0, 0.0)
        self.before_law: list[KernelsOf] = []
        self.after_law: list[KernelsOf] = []
        for body in bodies:
            body.place(rigging.positions[body.first_node :])
        self.parts = [part for body in bodies for part in body.parts]
        self.elements = [*self.parts, *elements]
        order = geometry.lengthwise(
            np.concatenate([body.mesh.nodes for body in bodies]), bodies[0].mesh.nodes
        )
        self.nodes = Nodes(rigging, self.elements, order, self.device)
        self.pieces: list[Piece] = [*self.elements, self.nodes]
        self.schedule = self.device.table(SCHEDULE, STRIDE)
        self.no_force = self.device.table(FORCES, 1)
        # By columns: NumPy is slow along an axis of four.
        self._corners = np.asfortranarray(np.concatenate([part.nodes for part in self.parts]))
        self._corner_rows = self.nodes.rows[self._corners].ravel("F")
        least_shares = np.concatenate([b.least_shares[p.numbers] for b in bodies for p in b.parts])
        self._least_shares = np.asfortranarray(least_shares)
        self._points = geometry.as_points(rigging.positions)

    def named_pieces(self) -> Iterator[tuple[tuple[str, int], Piece]]:
        """Each piece with its key, and how many before it have the same."""
        keys = [piece.key for piece in self.pieces]
        for number, piece in enumerate(self.pieces):
            yield (piece.key, keys[:number].count(piece.key)), piece

    def tables(self) -> Iterator[Table]:
        """All that changes in a step."""
        for piece in self.pieces:
            yield from piece.tables.values()
        yield from (element.forces for element in self.elements)

    def plan(self, steps: int, **columns: ArrayLike) -> None:
        """Fill the schedule's first rows. Columns that are not given are zero."""
        rows = np.zeros((steps, SCHEDULE.width))
        for name, values in columns.items():
            offset, length = SCHEDULE.places[name]
            rows[:, slice(offset, offset + length) if length else offset] = values
        self.schedule.put_rows(rows)

    def zone_column(self, name: str) -> NDArray[Any]:
        """A column of the engine's for the zones of all parts, in their order."""
        return np.concatenate([part.main[name][: part.count] for part in self.parts])

    def stiffness(self, displacement: Floats | None = None, *, zones_only: bool = False) -> Floats:
        """For each row of the nodes a stiffness, N/m, whose largest ratio to the mass bounds ω².

        `displacement`, (rows, 2), moves the nodes first.
        """
        points, count = self._points, self.nodes.table.rows
        if displacement is not None:
            points = points + geometry.as_points(displacement)[self.nodes.rows]
        bulk = self.zone_column("stiffest_bulk") + self.added_moduli[0]
        shear = self.zone_column("stiffest_shear") + self.added_moduli[1]
        shear += HOURGLASS_STIFFENING * self.zone_column("hourglass_modulus")
        blocks = np.empty((3, *self._corners.T.shape))
        for first in range(0, len(bulk), geometry.ZONES_AT_ONCE):
            some = slice(first, first + geometry.ZONES_AT_ONCE)
            corners, least = points[self._corners[some]], self._least_shares[some]
            zones = geometry.zone_stiffness(corners, least, bulk[some], shear[some], self.scheme)
            blocks[..., some] = zones.mean.T, zones.deviator.real.T, zones.deviator.imag.T
        mean, along, across = (np.bincount(self._corner_rows, values.ravel(), count) for values in blocks)
        for element in () if zones_only else self.elements[len(self.parts) :]:
            if (springs := element.springs()) is not None:
                mean += np.bincount(self.nodes.rows[element.nodes].ravel(), springs.ravel(), count)
        free_x, free_y = self.nodes.free.T
        one_way = free_x * (mean + along) + free_y * (mean - along)
        return np.where(free_x & free_y, mean + np.hypot(along, across), one_way)

    def zone_at_row(self, row: int) -> int:
        """The smallest of the model's zones at a node's row, or the nearest if that is a column's node."""
        body = self.bodies[0]
        touching = np.flatnonzero((self.nodes.rows[body.mesh.zones] == row).any(axis=1) & body.active)
        if len(touching) == 0:
            return body.mesh.nearest_zone(*self.rigging.positions[np.argmax(self.nodes.rows == row)])
        return int(touching[np.argmin(body.mesh.areas[touching])])

    def breakage(self) -> tuple[float, AnalysisError] | None:
        """When a zone first folded or blew up, and the error that names it; None if none has."""
        if all(part.main.blocks("broken_at").max() < 0 for part in self.parts):
            return None
        times = self.zone_column("broken_at")
        first = np.flatnonzero(times == times[times >= 0].min())
        # A NaN reaches all the neighbours of its source in the same step.
        centres = self._points[self._corners[first]].mean(axis=1)
        index = np.argmin(np.abs(centres - centres.mean()))
        mesh = self.bodies[0].mesh
        place = mesh.place_of(mesh.nearest_zone(centres[index].real, centres[index].imag))
        if self.zone_column("broken_strain")[first[index]] < _BLOWN_UP:
            error = AnalysisError(f"bad geometry: {place} folded over", "bad_geometry")
        else:
            error = AnalysisError(f"the solution diverged (NaN or unbounded strain) in {place}", "diverged")
        return float(times[first[index]]), error
