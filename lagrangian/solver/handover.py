"""What the boundaries carry from one dynamic stage straight into the next."""

from typing import NamedTuple

import numpy as np

from lagrangian.arrays import Floats
from lagrangian.solver.assembly import Assembly


def _boundaries(assembly: Assembly) -> tuple[bytes, ...]:
    rigging = assembly.rigging
    return tuple(array.tobytes() for array in (rigging.held, rigging.fixed, rigging.merged, rigging.leader))


class Handover(NamedTuple):
    """A dynamic stage takes the forces of the supports that it releases from the ground at rest.

    Ground that still moves has other forces on them, and fixing those would push it for the whole stage. So the
    next stage keeps the last one's `supports`, with what its springs have taken up, N/m. `unseen_velocity` is what
    the simulation's `velocity` leaves out, m/s: that of the columns and of a compliant base. Both are by rows.
    """

    boundaries: tuple[bytes, ...]
    supports: Floats
    unseen_velocity: Floats

    @classmethod
    def after(cls, assembly: Assembly, dt: float, seen_velocity: Floats) -> "Handover":
        """From a stage whose last step was `dt`, and whose model's nodes are said to have `seen_velocity`."""
        nodes, rigging = assembly.nodes, assembly.rigging
        moved, velocity = nodes["u"], nodes["v"] - 0.5 * dt * nodes["a"]
        supports = nodes["load_"] - nodes.total(rigging.force) - nodes["spring_"] * moved
        leaders = nodes.around[:, 1]
        supports += nodes.table["tie"][:, None] * nodes["side_"] * (moved[leaders] - moved)
        velocity[nodes.rows[: len(seen_velocity)]] -= seen_velocity
        return cls(_boundaries(assembly), supports, velocity)

    def fits(self, assembly: Assembly) -> bool:
        """Whether a new stage has the same base and sides."""
        return self.boundaries == _boundaries(assembly) and self.supports.shape == assembly.nodes.free.shape

    def give(self, assembly: Assembly, seen_velocity: Floats) -> None:
        """Start a new stage's nodes from it."""
        nodes, velocity = assembly.nodes, self.unseen_velocity.copy()
        velocity[nodes.rows[: len(seen_velocity)]] += seen_velocity
        follows = nodes.total(assembly.rigging.leader >= 0)[:, None] > 0
        nodes["v"] = np.where(nodes.free | follows, velocity, nodes["v"])
        nodes["load_"] = nodes["load_"] + self.supports * nodes.free
