"""A model on a device, taken through stages."""

import copy
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Self

import numpy as np

from lagrangian.device import Device
from lagrangian.errors import AnalysisError, InputError
from lagrangian.model import Earthquake, Model, Shaking
from lagrangian.model.conditions import Loading
from lagrangian.motion import Motion
from lagrangian.solver.assembly import Assembly
from lagrangian.solver.body import Body
from lagrangian.solver.boundaries import free_field
from lagrangian.solver.dynamics import Quake, run_together
from lagrangian.solver.faces import faces_of
from lagrangian.solver.handover import Handover
from lagrangian.solver.rigging import Rigging
from lagrangian.solver.state import State
from lagrangian.solver.statics import TOLERANCE, Equilibrium, Relaxation
from lagrangian.solver.zones import Scheme


class Simulation(State):
    """Edit it with `place`, `excavate` and the like, and advance it with `settle`, `relax`, `cycle` and `shake`.

    `steps` and `solve_seconds` count the dynamic stages. `step_limit` is the stable step in seconds at the
    start of the last one, and the zone that set it. `quake` is a dynamic stage that has not ended.
    """

    def __init__(self, model: Model, device: Device | None = None) -> None:
        super().__init__(model, device)
        self.steps, self.solve_seconds, self.threads = 0, 0.0, 1
        self.step_limit: tuple[float, int] | None = None
        self.quake: Quake | None = None
        self.handover: Handover | None = None

    def copy(self) -> Self:
        """An independent twin, without the observers."""
        shared = {id(item): item for item in (self.model, self.model.mesh, *self.body.materials)}
        return copy.deepcopy(self, shared | {id(self.observers): []})

    def settle(self, tolerance: float = TOLERANCE) -> Equilibrium:
        """Bring the model under gravity in the shape that it was drawn in, and count displacements from there."""
        equilibrium = self._balance("gravity", False, tolerance, None)
        self.zero_displacements()
        self.tell_frame("gravity")
        return equilibrium

    def relax(
        self,
        tolerance: float = TOLERANCE,
        *,
        max_steps: int | None = None,
        large_strain: bool | None = None,
        stage: str = "static",
    ) -> Equilibrium:
        """Find equilibrium: the largest unbalanced force under `tolerance` times the mean corner force.

        Raises `Collapse` once the ground is seen to flow, or after `max_steps` if given.
        """
        large = self.model.large_strain if large_strain is None else large_strain
        equilibrium = self._balance(stage, large, tolerance, max_steps)
        self.tell_frame(stage)
        return equilibrium

    def _balance(self, stage: str, large: bool, tolerance: float, max_steps: int | None) -> Equilibrium:
        """Relaxation overshoots, so new soil takes its weight elastically before its state is set."""

        def balance() -> Equilibrium:
            with self.relaxing(stage, large, moving=False) as relaxation:
                return relaxation.until_balanced(tolerance, max_steps)

        steps = balance().steps if self.body.pending.any() else 0
        self.start_pending()
        equilibrium = balance()
        return Equilibrium(steps + equilibrium.steps, equilibrium.ratio)

    def start_pending(self) -> None:
        """Start the soils that are still elastic from the stress that they have."""
        if self.body.pending.any():
            self._tell_doubts(self.body.set_state(self.body.pending))

    def cycle(self, steps: int, *, stage: str = "static") -> None:
        """Take relaxation steps, with each `Velocity` in metres a step."""
        self.start_pending()
        with self.relaxing(stage, self.model.large_strain, moving=True) as relaxation:
            relaxation.cycle(steps)
        self.tell_frame(stage)

    @contextmanager
    def relaxing(self, stage: str, large: bool, moving: bool) -> Iterator[Relaxation]:
        """A static stage to step by hand. Prescribed velocities are zero unless `moving`."""

        def tick() -> None:
            for observer in self.observers:
                observer.progress(self, stage, None)

        if self.quake is not None:
            self.quake.finish()
        self.velocity = np.zeros_like(self.velocity)
        loading, rigging = self.rig(moving)
        drive = float(loading.factor(np.inf))
        rigging.velocity += moving * (drive - loading.factor(0)) * loading.driven
        assembly = self.assemble(loading, rigging, [self.body])
        try:
            yield Relaxation(assembly, large, drive, tick)
        finally:
            nodes = assembly.nodes
            moved = nodes["u"][nodes.rows]
            self.displacement, self.positions = self.displacement + moved, self.positions + large * moved
            self.reactions = -(nodes["f"] * ~nodes.free)[nodes.rows]
            for attachment in self.attachments.values():
                attachment.update(self, assembly)

    def rig(self, moving: bool) -> tuple[Loading, Rigging]:
        """The present conditions. Prescribed velocities are zero unless `moving`."""
        loading = Loading(self.model.mesh, self.body.active)
        for condition in self.conditions:
            condition.impose(loading)
            condition.attach(self)
        rigging = Rigging.free(self.positions, self.body.node_masses(), self.model.gravity)
        rigging.fixed, rigging.force = loading.fixed.copy(), rigging.force + loading.force
        if moving:
            prescribed = loading.velocity + loading.factor(0) * loading.driven
            rigging.velocity = (
                np.where(loading.fixed, prescribed, self.velocity) * (rigging.mass > 0)[:, None]
            )
            rigging.driven = loading.driven
        return loading, rigging

    def assemble(
        self, loading: Loading, rigging: Rigging, bodies: Sequence[Body], is_dynamic: bool = False
    ) -> Assembly:
        """The tables of a stage."""
        model = self.model
        if not is_dynamic:
            self.handover = None
        water = (self.water_table, self.water_weight)
        elements = faces_of(loading, self.positions, water, model.axisymmetric, self.device)
        for attachment in self.attachments.values():
            elements += attachment.elements(self, loading, bodies)
        scheme = Scheme(model.axisymmetric, model.mixed_discretization)
        assembly = Assembly(bodies, elements, rigging, scheme, is_dynamic)
        for attachment in self.attachments.values():
            attachment.enter(self, assembly)
        return assembly

    def shake(
        self, motion: Motion | None = None, shaking: Shaking | None = None, vertical: Motion | None = None
    ) -> None:
        """A dynamic stage, with the ground moving by `motion` in x and `vertical` in y, or standing still.

        Raises `AnalysisError` on bad geometry or divergence; the nodes are then those of the last sound stride.
        """
        self.begin_shaking(Earthquake(motion, shaking or Shaking(), vertical))
        self.go_on()

    def begin_shaking(self, earthquake: Earthquake) -> Quake:
        """Set up a dynamic stage without stepping it. A model that has had no stage is settled first."""
        earthquake.check()
        if self.quake is not None:
            self.quake.finish()
        if self.body.pending.any():
            self.relax() if self.stage else self.settle()
        shaking = earthquake.shaking
        # Columns from an earlier shaking keep their pore pressure and their history.
        if not self.columns or shaking.sides not in ("free_field", "column_velocity"):
            self.columns = free_field(self.body, self.rig(moving=False)[0], shaking, self.model.gravity)
            if self.columns and self.handover is not None:
                self.handover = self.handover._replace(boundaries=())  # its forces were for other columns
        self.quake, self.was_shaken = Quake(self, earthquake), True
        return self.quake

    def go_on(self) -> None:
        """Take the dynamic stage that has begun to its end."""
        if (error := shake_together([self])[0]) is not None:
            raise error


def shake_together(simulations: Sequence[Simulation]) -> list[AnalysisError | None]:
    """Run the dynamic stages that these have begun, in shared arrays and launches. Gives each one's error.

    Each ends exactly as it would alone.
    """
    quakes = [simulation.quake for simulation in simulations if simulation.quake is not None]
    if len(quakes) != len(simulations) or len({simulation.device for simulation in simulations}) != 1:
        raise InputError("a pack needs simulations on one device, each after `begin_shaking`")
    run_together(quakes)
    for quake in quakes:
        quake.finish()
    return [quake.error for quake in quakes]
