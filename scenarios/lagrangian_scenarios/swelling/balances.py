"""Whether a sample's water and its vertical forces add up, reckoned apart from the solver's own residuals."""

import numpy as np

from lagrangian import Simulation
from lagrangian.arrays import Floats
from lagrangian.flow import pore_water
from lagrangian.solver.contact import Wall

LIMIT = 0.005


def wall_force(simulation: Simulation) -> float:
    """The upward force of all walls on the soil, N for a radian."""
    walls = [wall for wall in simulation.conditions if isinstance(wall, Wall)]
    return sum(float(wall.contact(simulation).force[1]) for wall in walls) if simulation.time else 0.0


def _water_held(simulation: Simulation) -> float:
    """Σ Sr·e·V/(1 + e0), m³ for a radian, with the clay's own void ratio."""
    (pores,), body = simulation.model.hydraulics.values(), simulation.body
    degree: Floats = body.mean("saturation")
    if pores.retention is not None:
        degree = pores.retention.saturation(degree)
    return float((degree * body.mean("void_ratio")) @ body.volumes.sum(axis=1)) / (1 + pores.void_ratio)


class Balances:
    """From a simulation's present state on. It warns of an error above 0.5 %."""

    def __init__(self, simulation: Simulation) -> None:
        self._first_water = _water_held(simulation)

    def errors(self, simulation: Simulation) -> dict[str, float]:
        """`water`: what the pores have gained less what came in, over what came in.

        `force`: the sum of the vertical forces of supports and walls, over the largest of them. Where the sample
        is free there are none, so no less is taken than the force of its mean effective stress.
        """
        uptake, mesh = -pore_water(simulation).outflow, simulation.model.mesh
        water = (_water_held(simulation) - self._first_water - uptake) / max(
            abs(uptake), 1e-9 * self._first_water
        )
        ends = [simulation.reactions[mesh.node_groups[end], 1].sum() for end in ("base", "surface")]
        forces = [*ends, wall_force(simulation)]
        least = abs(simulation.body.mean("syy") @ simulation.body.volumes.sum(axis=1)) / np.ptp(
            mesh.nodes[:, 1]
        )
        errors = {"water": water, "force": float(sum(forces) / max(*np.abs(forces), least))}
        for name, error in errors.items():
            if not abs(error) <= LIMIT:
                simulation.warn(
                    f"the balance of {name} was off by more than {LIMIT:.1%}; see the table 'balance'"
                )
        return errors
