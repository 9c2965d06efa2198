"""The things that a step is made of."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lagrangian.arrays import Floats, Ints
from lagrangian.device import LANES, Device, Kernel, Layout, Table
from lagrangian.device.table import padded

if TYPE_CHECKING:
    from lagrangian.solver.assembly import Assembly

# The phases of a step. The gaps leave room for others.
ELEMENTS, NODES, FOLLOWERS, GAUGES = 10, 20, 30, 40

FORCES = Layout.of(arrays={"x": 4, "y": 4})


class Job(NamedTuple):
    """Kernels to run in a phase over some `blocks` of the table `over`; all of them unless given.

    `around`, (rows of `over`, n), gives for each row some rows of the nodes. It may then touch only those, and the
    elements that have one of them. A job that does not say makes large models slower.
    """

    phase: int
    kernels: Sequence[Kernel]
    over: Table
    blocks: range | None = None
    offset: int = 0
    around: Ints | None = None


class Piece:
    """Tables, and the kernels that step them. Pieces of equal `key` in a pack share arrays and launches."""

    key: str
    tables: dict[str, Table]

    def link(self, assembly: "Assembly") -> None:
        """Write the row numbers of other tables, which are known only once those are joined."""

    def jobs(self, assembly: "Assembly") -> list[Job]:
        """What runs in each step."""
        raise NotImplementedError


class Element(Piece):
    """A piece whose rows join up to four nodes each, and write the forces on them to `forces`.

    Its first table has the array column `node`. Rows from `count` on only fill the last block: they copy the
    last real one, and no node takes their forces.
    """

    def __init__(self, nodes: Ints, device: Device) -> None:
        self.count = len(nodes)
        self.padding = padded(np.arange(self.count))
        self.nodes = nodes
        self.forces = device.table(FORCES, self.count)

    @property
    def main(self) -> Table:
        """The table with a row for each element."""
        return next(iter(self.tables.values()))

    def link(self, assembly: "Assembly") -> None:
        self.main["node"] = assembly.nodes.joint_rows(self.nodes[self.padding])

    def job(self, kernels: Sequence[Kernel], assembly: "Assembly") -> Job:
        """The kernels over all rows. In them, block `site.block + site.offset` of `forces` is the row's own."""
        offset = (self.forces.first_row - self.main.first_row) // LANES
        around = assembly.nodes.rows[self.nodes[self.padding]]
        return Job(ELEMENTS, kernels, self.main, offset=offset, around=around)

    def springs(self) -> Floats | None:
        """For elements other than zones, a bound on the stiffness that they add at each of `nodes`, N/m."""
        return None

    def work(self) -> float:
        """The work that this has done on the nodes in the stage, J/m, if it is a load."""
        return 0.0
