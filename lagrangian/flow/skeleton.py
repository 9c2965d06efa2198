"""The soil's answer to a trial movement, from the engine's own kernels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lagrangian.arrays import Floats
from lagrangian.solver import Simulation
from lagrangian.solver.statics import Relaxation

_PROBING_STRAIN = 1e-7


class Skeleton:
    """A static stage whose every trial starts from the last committed state, so that none leaves a trace."""

    def __init__(self, simulation: Simulation, large_strain: bool) -> None:
        simulation.velocity = np.zeros_like(simulation.velocity)
        self.simulation, self.large_strain = simulation, large_strain
        self.loading, rigging = simulation.rig(moving=True)
        self.assembly = simulation.assemble(self.loading, rigging, [simulation.body])
        self._relaxation = Relaxation(self.assembly, large_strain, 1.0, lambda: None)
        self.nodes = self.assembly.nodes
        self.free = self.nodes.free[self.nodes.rows]
        self._tables = list(self.assembly.tables())
        self._zones = [part.numbers[part.padding] for part in self.assembly.parts]
        self.commit()

    def snapshot(self) -> list[NDArray[Any]]:
        """All the tables as they are."""
        return [table.snapshot() for table in self._tables]

    def restore(self, snapshot: list[NDArray[Any]] | None = None) -> None:
        """Go back to a snapshot, or to the committed state."""
        for table, values in zip(self._tables, snapshot or self._committed, strict=True):
            table.restore(values)

    def commit(self) -> None:
        """Keep the last trial."""
        self.nodes["v"] = np.zeros((self.nodes.table.rows, 2))
        self._committed, self._strain = self.snapshot(), self.zone_values("strain_volume")

    def plan(self, start: float, seconds: float) -> Floats:
        """Make the trials last `seconds` from the stage's time `start`. Gives what the fixed nodes move by."""
        loading = self.loading
        self._relaxation.drive = float(loading.factor(start + seconds))
        self.assembly.plan(
            1, dt=1, physical_dt=seconds, large=self.large_strain, drive=self._relaxation.drive
        )
        speed = loading.velocity + loading.factor(start + 0.5 * seconds) * loading.driven
        return np.asarray(seconds * speed * (loading.fixed & (self.assembly.rigging.mass > 0)[:, None]))

    def try_moving(self, move: Floats, columns: dict[str, Floats]) -> Floats:
        """The unbalanced forces, (nodes, 2), after a movement and with new values in some zone `columns`."""
        self.restore()
        velocity = np.zeros((self.nodes.table.rows, 2))
        velocity[self.nodes.rows] = move
        self.nodes["v"] = velocity
        for part, zones in zip(self.assembly.parts, self._zones, strict=True):
            for name, values in columns.items():
                part.main[name] = values[zones]
        self._relaxation.engine.run(1)
        return self.nodes["f"][self.nodes.rows]

    def zone_values(self, name: str) -> Floats:
        """One of the engine's zone columns, for every zone of the mesh."""
        values = np.zeros(len(self.simulation.body.soil))
        for part in self.assembly.parts:
            values[part.numbers] = part.main[name][: part.count]
        return values

    def volume_changes(self) -> Floats:
        """What each zone has grown by in the trial, m³; NaN for one that it broke."""
        change = self.zone_values("volume") * (self.zone_values("strain_volume") - self._strain)
        return np.where((self.zone_values("broken_at") >= 0) & self.simulation.body.active, np.nan, change)

    def element_forces(self) -> list[Floats]:
        """For each element of the stage, the forces on its rows' nodes: (rows, nodes, 2)."""
        return [
            np.stack([one.forces["x"], one.forces["y"]], axis=2)[: one.count, : one.nodes.shape[1]]
            for one in self.assembly.elements
        ]

    def constrained_moduli(self, move: Floats, columns: dict[str, Floats]) -> Floats:
        """Each zone's tangent M in Pa at the trial that the tables hold, found by squeezing it a little more."""
        trial, before, volumes = self.snapshot(), self.element_forces(), self.zone_values("volume")
        heights = self.simulation.positions[:, 1] + self.large_strain * move[:, 1]
        heights -= heights.mean()
        self.try_moving(move - _PROBING_STRAIN * np.outer(heights, (0, 1)), columns)
        moduli = np.ones(len(volumes))
        for part, old, new in zip(self.assembly.parts, before, self.element_forces(), strict=False):
            levers = heights[part.nodes] - heights[part.nodes[:, :1]]
            moduli[part.numbers] = ((new - old)[..., 1] * levers).sum(axis=1) / volumes[part.numbers]
        self.restore(trial)
        moduli /= _PROBING_STRAIN
        stiffest = self.zone_values("stiffest_bulk") + 4 / 3 * self.zone_values("stiffest_shear")
        # A zone that has cracked or softens has no modulus to speak of.
        return np.where(moduli > 1e-6 * stiffest, moduli, stiffest)

    def relaxed(self, withheld: Floats) -> Floats:
        """How much further the nodes move from the trial, by dynamic relaxation, with some forces `withheld`."""
        nodes, relaxation, plan = self.nodes, self._relaxation, self.assembly.schedule.snapshot()
        before, load = nodes["u"], nodes["load_"]
        nodes["v"], nodes["load_"] = np.zeros_like(before), load - nodes.total(withheld)
        try:
            relaxation.cycle(1)
            aim, limit = max(1e-2 * relaxation.ratio(), 1e-13), relaxation.steps + 5 * relaxation.patience()
            while relaxation.ratio() > aim and relaxation.steps < limit:
                relaxation.cycle(100)
        finally:
            self.assembly.schedule.restore(plan)
        return np.asarray((nodes["u"] - before)[nodes.rows])
