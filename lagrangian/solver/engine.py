"""Assemblies in shared arrays, stepped by one program."""

from collections.abc import Hashable, Sequence

from lagrangian.device import LANES, Span, Sweep, Table
from lagrangian.errors import InputError
from lagrangian.solver.assembly import Assembly
from lagrangian.solver.piece import FORCES, GAUGES, Element, Job, Piece

# Row numbers are stored as reals, and float32 counts exactly up to 2²⁴.
MOST_ROWS = 2**24 // FORCES.width


def _join(members: Sequence[Assembly]) -> None:
    alike: dict[tuple[str, int], list[Piece]] = {}
    for member in members:
        for name, piece in member.named_pieces():
            alike.setdefault(name, []).append(piece)
    forces = [piece.forces for pieces in alike.values() for piece in pieces if isinstance(piece, Element)]
    if sum(table.rows for table in forces) + LANES * len(members) > MOST_ROWS:
        raise InputError(f"one pack can hold {MOST_ROWS:,} zones; use fewer members")
    # In this order, the forces of like elements lie as their other rows do, but for a constant offset.
    Table.join([*forces, *(member.no_force for member in members)])
    Table.join([member.schedule for member in members])
    for pieces in alike.values():
        for table in {table for piece in pieces for table in piece.tables}:
            Table.join([piece.tables[table] for piece in pieces if table in piece.tables])


def _span(job: Job, number: int, member: Assembly) -> Span:
    first, blocks = job.over.first_row // LANES, job.blocks or range(job.over.rows // LANES)
    rows = slice(blocks.start * LANES, blocks.stop * LANES)
    places = None if job.around is None else member.nodes.places[job.around[rows]]
    return Span(number, first + blocks.start, first + blocks.stop, places)


class Engine:
    """Steps each member by its own schedule. No member's rows depend on another's.

    With a `last_phase`, later ones are left out: `ELEMENTS` alone gives the forces for given velocities.
    """

    def __init__(self, members: Sequence[Assembly], last_phase: int = GAUGES) -> None:
        _join(members)
        sweeps: dict[int, dict[Hashable, tuple[Sweep, list[Span]]]] = {}
        for number, member in enumerate(members):
            for piece in member.pieces:
                piece.link(member)
                for job in piece.jobs(member):
                    shared = (job.offset, *((kernel.key, *map(id, kernel.slots)) for kernel in job.kernels))
                    fresh: list[Span] = []
                    phase = sweeps.setdefault(job.phase, {})
                    _, spans = phase.setdefault(shared, (Sweep(job.kernels, fresh, job.offset), fresh))
                    spans.append(_span(job, number, member))
        phases = [
            [sweep for sweep, _ in sweeps[phase].values()] for phase in sorted(sweeps) if phase <= last_phase
        ]
        self.launches_per_step = sum(len(sweep.kernels) for phase in phases for sweep in phase)
        zones = max(sum(part.count for part in member.parts) for member in members)
        self.threads = members[0].device.threads_for(zones)
        self._program = members[0].device.program(phases, zones)

    def run(self, *steps: int) -> None:
        """Take the first so many steps of each member's schedule."""
        self._program.run(steps)
