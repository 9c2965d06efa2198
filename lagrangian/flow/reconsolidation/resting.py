"""Letting the motion of an earthquake die out."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from lagrangian.model import Damping, Force, Shaking
from lagrangian.solver import Observer, Simulation

# Liquefied sand never stops trembling, so rest is judged by how far the nodes get in a second, m.
_AT_REST, _LONGEST = 3e-3, 20.0
# A drag of 2/s on the mass, so that every vibration decays as exp(−t), and a stiffness part that costs no steps.
_STILL_GROUND = Shaking(
    duration=_LONGEST, base="unchanged", sides="unchanged", damping=Damping(ratio=0.02, frequency=16)
)


class _UntilCalm(Observer):
    def __init__(self, simulation: Simulation) -> None:
        self._last, self._due, self.moved = simulation.displacement, 1.0, np.inf

    def progress(self, simulation: Simulation, stage: str, done: float | None) -> None:
        if (quake := simulation.quake) is not None and quake.elapsed > self._due - 1e-9:
            self.moved = float(np.hypot(*(simulation.displacement - self._last).T).max())
            self._last, self._due = simulation.displacement, self._due + 1
            if self.moved < _AT_REST:
                quake.until = quake.elapsed


@contextmanager
def sides_supported(simulation: Simulation) -> Iterator[None]:
    """Inside, the ground beyond the sides bears on them where the shaking has left them leaning.

    Rollers push only in x, so liquefied sand would else squeeze out along such a side.
    """
    mesh, conditions, fields = simulation.model.mesh, simulation.conditions, simulation.fields()[1]
    edges, zones = mesh.outline(simulation.body.active)
    on_side = np.any(
        [np.isin(edges, mesh.node_groups.get(name, [])).all(axis=1) for name in ("left", "right")], axis=0
    )
    lean = np.diff((simulation.positions - mesh.nodes)[edges, 0])[:, 0] * on_side
    halves = 0.5 * (fields["pore_pressure"] - fields["syy"])[zones] * lean
    forces = np.bincount(edges.ravel(), halves.repeat(2))
    simulation.conditions = [
        *conditions,
        *(Force(nodes=(int(n),), y=forces[n]) for n in np.flatnonzero(forces)),
    ]
    try:
        yield
    finally:
        simulation.conditions = conditions


def come_to_rest(simulation: Simulation) -> None:
    """Go on in time, on still ground and the static supports, until nothing moves.

    No observer hears of it, and it counts as none of the shaking's steps: a resumed run starts from the shaking.
    """
    if not simulation.velocity.any():
        return
    kept = {name: getattr(simulation, name) for name in ("observers", "steps", "solve_seconds", "step_limit")}
    simulation.observers = [calm := _UntilCalm(simulation)]
    try:
        simulation.shake(None, _STILL_GROUND)
    finally:
        if simulation.quake is not None:
            simulation.quake.finish()
        vars(simulation).update(kept)
    if calm.moved >= _AT_REST:
        simulation.warn(f"the ground still flowed at {calm.moved:.2g} m/s when reconsolidation began")
