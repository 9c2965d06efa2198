"""The energy balance of a dynamic stage, in J for a metre of length, in the frame that moves with the ground."""

import numpy as np

from lagrangian.arrays import Floats
from lagrangian.device import LANES
from lagrangian.solver.assembly import Assembly

SOURCES, SINKS = ("input", "gravity"), ("kinetic", "stress", "hourglass", "damping", "boundary")


class EnergyBalance:
    """The zones and the nodes each keep their own account, so `error` tests the scheme. Columns are left out."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        nodes = assembly.nodes
        self._counted = np.zeros(nodes.table.rows)
        self._counted[nodes.rows[: len(assembly.bodies[0].mesh.nodes)]] = 1
        self._mass = nodes.mass * self._counted
        self.first_kinetic = self._kinetic(nodes["v"])

    def _kinetic(self, velocity: Floats) -> float:
        return 0.5 * float(np.einsum("n,nd,nd->", self._mass, velocity, velocity))

    def _of_nodes(self, name: str) -> float:
        return float((self._assembly.nodes.table.blocks(name) * self._counted.reshape(-1, LANES)).sum())

    def _of_zones(self, name: str) -> float:
        return sum(
            float(p.main[name][: p.count].sum(dtype=np.float64)) for p in self._assembly.bodies[0].parts
        )

    def row(self, displacement: Floats, velocity: Floats, ground: Floats, dt: float) -> dict[str, float]:
        """The totals, given the rows' motion and the ground's acceleration now, and the last step.

        `gravity` includes all other loads, and `input` any kinetic energy at the start.
        """
        assembly = self._assembly
        # The nodes' accounts run half a step ahead.
        ahead = -0.5 * dt * float(np.einsum("n,nd,d->", self._mass, velocity, ground))
        weight = np.einsum("n,nd,nd->", self._counted, assembly.nodes["load_"], displacement)
        row = {
            "input": self.first_kinetic + self._of_nodes("input_work") - ahead,
            "gravity": float(weight) + sum(element.work() for element in assembly.elements),
            "kinetic": self._kinetic(velocity),
            "stress": self._of_zones("stress_work"),
            "hourglass": self._of_zones("hourglass_work"),
            "damping": self._of_zones("damping_work") + self._of_nodes("damping_work"),
            "boundary": self._of_nodes("boundary_work") - 0.5 * dt * self._of_nodes("boundary_power"),
        }
        return row | {"error": sum(row[name] for name in SOURCES) - sum(row[name] for name in SINKS)}
