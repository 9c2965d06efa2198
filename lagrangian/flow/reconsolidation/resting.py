"""Letting the motion of an earthquake die out."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from lagrangian.arrays import Floats, Mask
from lagrangian.model import Damping, Earthquake, Fixed, Force, Shaking
from lagrangian.solver import Observer, Simulation

# Liquefied sand never stops trembling, so rest is judged by how far the nodes get in a second, m.
_AT_REST, _LONGEST = 3e-3, 20.0
_FAR_LEAN = 0.1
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


def _leaning_sides(simulation: Simulation) -> tuple[Floats, Mask]:
    """For each node, the upward force of the ground beyond a side that leans, N/m, and whether it leans far."""
    mesh, fields = simulation.model.mesh, simulation.fields()[1]
    edges, zones = mesh.outline(simulation.body.active)
    on_side = np.any(
        [np.isin(edges, mesh.node_groups.get(name, [])).all(axis=1) for name in ("left", "right")], axis=0
    )
    lean = np.diff((simulation.positions - mesh.nodes)[edges, 0])[:, 0] * on_side
    halves = 0.5 * (fields["pore_pressure"] - fields["syy"])[zones] * lean
    far = edges[np.abs(lean) > _FAR_LEAN * np.ptp(mesh.nodes[edges, 1], axis=1)]
    count = len(mesh.nodes)
    return np.asarray(np.bincount(edges.ravel(), halves.repeat(2), count)), np.isin(np.arange(count), far)


def _as_conditions(forces: Floats) -> list[Force]:
    return [Force(nodes=(int(node),), y=forces[node]) for node in np.flatnonzero(forces)]


def _come_to_rest(simulation: Simulation) -> Floats:
    """Go on in time, on still ground, until nothing moves. Gives the nodes' unbalanced upward forces, N/m.

    No observer hears of it, and it counts as none of the shaking's steps: a resumed run starts from the shaking.
    """
    kept = {name: getattr(simulation, name) for name in ("observers", "steps", "solve_seconds", "step_limit")}
    simulation.observers = [calm := _UntilCalm(simulation)]
    try:
        nodes = simulation.begin_shaking(Earthquake(None, _STILL_GROUND)).assembly.nodes
        simulation.go_on()
    finally:
        if simulation.quake is not None:
            simulation.quake.finish()
        vars(simulation).update(kept)
    if calm.moved >= _AT_REST:
        simulation.warn(f"the ground still flowed at {calm.moved:.2g} m/s when reconsolidation began")
    return np.asarray(nodes["f"][nodes.rows, 1])


@contextmanager
def at_rest(simulation: Simulation) -> Iterator[None]:
    """Inside, the motion has died out, and the ground beyond the sides bears on them where they lean.

    Rollers push only in x, so liquefied sand would else squeeze out along such a side. And no constant force can
    hold up a lip of liquid, so a side that leans far is fixed until the ground is at rest, and then keeps its reaction.
    """
    conditions, (forces, leans_far) = simulation.conditions, _leaning_sides(simulation)
    held = [Fixed(nodes=np.flatnonzero(leans_far).tolist())] if leans_far.any() else []
    try:
        if simulation.velocity.any():
            simulation.conditions = [*conditions, *_as_conditions(forces), *held]
            forces = forces - leans_far * _come_to_rest(simulation)
        simulation.conditions = [*conditions, *_as_conditions(forces)]
        yield
    finally:
        simulation.conditions = conditions
