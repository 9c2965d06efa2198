"""A dynamic stage: strides of equal steps that end on the frames' times."""

import math
from collections.abc import Sequence
from time import perf_counter
from typing import TYPE_CHECKING

import numpy as np

from lagrangian.errors import AnalysisError
from lagrangian.interrupts import uninterrupted
from lagrangian.mesh import shapes
from lagrangian.mesh.boundary import first_crossing
from lagrangian.model import Earthquake, Shaking
from lagrangian.solver.boundaries import rig_for_shaking
from lagrangian.solver.damping import damping_columns, stable_step
from lagrangian.solver.energy import EnergyBalance
from lagrangian.solver.engine import Engine
from lagrangian.solver.ground import Ground
from lagrangian.solver.handover import Handover
from lagrangian.solver.probes import Probes
from lagrangian.solver.schedule import STRIDE

if TYPE_CHECKING:
    from lagrangian.solver.simulation import Simulation

SAFETY = 0.95
MOST_STEPS = 1e8
_ENERGY_TOLERANCE = 0.01
# A zone that cuts the step so many times is worth a warning, and is as good as folded.
_FLATTENED, _SQUEEZED = 8, 50
# A stride of this many zone-steps takes a few seconds, which is as long as Ctrl-C should wait.
_STRIDE_WORK = 1e7


class Quake:
    """The shaking of one simulation, from its start to its `error` or its end. Times count from its start."""

    def __init__(self, simulation: "Simulation", earthquake: Earthquake) -> None:
        self.simulation, self.earthquake, model = simulation, earthquake, simulation.model
        self.loading, rigging = simulation.rig(moving=True)
        bodies = [simulation.body, *simulation.columns]
        rig_for_shaking(
            rigging,
            bodies,
            self.loading,
            earthquake.shaking,
            model.gravity,
            simulation.velocity,
            simulation.warn,
        )
        self.assembly = simulation.assemble(self.loading, rigging, bodies, is_dynamic=True)
        self.has_supports = self._take_over()
        self._base = self._middle_of_base() if earthquake.shaking.base == "compliant" else None
        self.probes = Probes(self.assembly, model.probes, self._base)
        self.energy, self._ground = EnergyBalance(self.assembly), Ground(earthquake)
        self.start_time, self.start_displacement = simulation.time, simulation.displacement.copy()
        self.elapsed = self.dt = self.first_dt = 0.0
        self.largest_energy = self.largest_imbalance = 0.0
        self.is_primed = False
        self.error: AnalysisError | None = None
        self._end = 0.0
        self.change(earthquake.shaking)

    def _take_over(self) -> bool:
        """Go on from a dynamic stage just before, if there was one and it had these boundaries."""
        simulation, nodes = self.simulation, self.assembly.nodes
        handover, simulation.handover = simulation.handover, None
        if handover is None:
            return False
        if handover.fits(self.assembly):
            handover.give(self.assembly, simulation.velocity)
            return True
        if (nodes.held & nodes.free).any():
            simulation.warn(
                "the model or its boundaries changed between two shakings, so the second keeps the forces that "
                "its supports had at that instant; relax() between them"
            )
        return False

    def _middle_of_base(self) -> int:
        base = self.loading.nodes("base")
        x = self.loading.mesh.nodes[base, 0]
        return int(base[np.argmin(np.abs(x - 0.5 * (x.min() + x.max())))])

    def change(self, shaking: Shaking) -> None:
        """Go on with other damping, steps, output or duration."""
        earthquake = self.earthquake._replace(shaking=shaking)
        earthquake.check()
        if (shaking.damping, shaking.time_step_factor) != (
            self.earthquake.shaking.damping,
            self.earthquake.shaking.time_step_factor,
        ):
            self.first_dt = 0.0
        if shaking.damping.local:
            self.simulation.warn("local damping also resists steady flow, and so lessens the displacements")
        self.earthquake, self.until = earthquake, earthquake.duration
        for part in self.assembly.parts:
            part.use_cells(shaking.damping.kind == "maxwell")

    @property
    def is_running(self) -> bool:
        """Whether there are steps to take before `until`."""
        return (
            self.error is None and self.elapsed < self.until - 1e-9 * self.earthquake.shaking.frame_interval
        )

    def stable_step(self, ahead: float = 0.0) -> tuple[float, int]:
        """The step, s, that is stable now and `ahead` seconds on, and the row of the node that sets it."""
        nodes, shaking = self.assembly.nodes, self.earthquake.shaking
        if self.simulation.model.large_strain:
            now = nodes["u"]
            stiffness = self.assembly.stiffness(now)
            # Velocities tell the shape only while a zone changes little; then it is the second that binds.
            later = self.assembly.stiffness(now + ahead * nodes["v"])
            stiffness = np.clip(later, stiffness, 9 * stiffness)
        else:
            stiffness = self.assembly.stiffness()
        squares = stiffness / nodes.table["mass"]
        row = int(squares.argmax())
        step = SAFETY * stable_step(shaking.damping, math.sqrt(max(squares[row], 1e-12)))
        others = [attached.stable_step(self.assembly) for attached in self.simulation.attachments.values()]
        return min(step, self.earthquake.sample_interval, *others) * shaking.time_step_factor, row

    def _schedule(self, steps: int, dt: float, shaking: bool = True) -> None:
        times = self.elapsed + dt * np.arange(1, steps + 1)
        ground = self._ground.acceleration(times) * shaking
        columns = damping_columns(self.earthquake.shaking.damping, dt)
        if self.loading.history is not None:
            factor, half = self.loading.factor, 0.5 * dt or 1e-9
            slope = (factor(times + half) - factor(np.maximum(times - half, 0))) / (dt or half)
            columns |= {"drive": factor(times), "drive_rate": slope}
        self.assembly.plan(
            steps, dt=dt, physical_dt=dt, time=times, large=self.simulation.model.large_strain,
            shaking=shaking, ground_x=ground[:, 0], ground_y=ground[:, 1], **columns,
        )  # fmt: skip

    def plan_rest(self) -> None:
        """A step of no length on still ground, to find the forces."""
        self._schedule(1, 0.0, shaking=False)

    def hold(self) -> None:
        """Give released nodes the forces that their supports gave, and plan a step to find the accelerations."""
        nodes = self.assembly.nodes
        if not self.has_supports:
            nodes["load_"] = nodes["load_"] - nodes["f"] * (nodes.held & nodes.free)
        self._schedule(1, 0.0)

    def plan(self) -> int:
        """Fill the schedule up to the next frame, or as far as it goes. Gives the number of steps."""
        interval, nodes = self.earthquake.shaking.frame_interval, self.assembly.nodes
        frame = min((math.floor(self.elapsed / interval + 1e-6) + 1) * interval, self.earthquake.duration)
        most = int(np.clip(_STRIDE_WORK / len(self.simulation.body.soil), 16, STRIDE))
        stable, row = self.stable_step(min(frame - self.elapsed, most * self.dt))
        if not self.first_dt:
            self.first_dt = stable
            self.simulation.step_limit = (stable, self.assembly.zone_at_row(row))
        if not stable > self.first_dt / _SQUEEZED or self.earthquake.duration > MOST_STEPS * stable:
            place = self.simulation.model.mesh.place_of(self.assembly.zone_at_row(row))
            problem = f"bad geometry: {place} is so thin or stiff that the time step is {stable:.2g} s"
            self._fail(self.elapsed, AnalysisError(problem, "bad_geometry"))
            return 0
        needed = math.ceil((frame - self.elapsed) / stable - 1e-9)
        dt, steps = (frame - self.elapsed) / needed, min(needed, most)
        if not math.isclose(dt, self.dt, rel_tol=1e-9):
            nodes["v"] = nodes["v"] + 0.5 * (dt - self.dt) * nodes["a"]  # velocities are half a step ahead
        self.dt, self._end = dt, frame if steps == needed else self.elapsed + steps * dt
        self._schedule(steps, dt)
        return steps

    def _fail(self, elapsed: float, error: AnalysisError) -> None:
        self.error = AnalysisError(f"{error} at t = {self.start_time + elapsed:.3f} s", error.status)

    def digest(self, steps: int) -> None:
        """Take in the steps just run, and tell the observers."""
        simulation, earthquake = self.simulation, self.earthquake
        times, readings = self.probes.take(steps, self.elapsed, self._end, earthquake.sample_interval)
        simulation.steps += steps * self.is_primed
        if broken := self.assembly.breakage():
            self._fail(*broken)
            times, readings = times[times < broken[0]], readings[times < broken[0]]
        columns = self.probes.columns(readings, self._ground.motion(times), self.start_displacement)
        simulation.tell_history("probes", {"time_s": self.start_time + times} | columns)
        if broken:
            return
        self.elapsed = self._end
        self._publish()
        frames = self.elapsed / earthquake.shaking.frame_interval
        is_frame = math.isclose(frames, round(frames), abs_tol=1e-6) or self.elapsed == earthquake.duration
        if is_frame and (self.is_primed or not simulation.stage):
            simulation.tell_frame("shaking")
        self.is_primed = True
        for observer in simulation.observers:
            observer.progress(simulation, "shaking", self.elapsed / earthquake.duration)

    def _publish(self) -> None:
        """Bring the simulation's nodes and clock up to date."""
        simulation, nodes = self.simulation, self.assembly.nodes
        rows = nodes.rows[: len(simulation.displacement)]
        moved, velocity = nodes["u"], nodes["v"] - 0.5 * self.dt * nodes["a"]
        simulation.time = self.start_time + self.elapsed
        for attachment in simulation.attachments.values():
            attachment.update(simulation, self.assembly)
        ground = self._ground.acceleration(np.array([self.elapsed]))[0]
        energy = self.energy.row(moved, velocity, ground, self.dt)
        self.largest_imbalance = max(self.largest_imbalance, abs(energy["error"]))
        self.largest_energy = max(self.largest_energy, *map(abs, energy.values()))
        simulation.tell_history(
            "energy", {name: [value] for name, value in ({"time_s": simulation.time} | energy).items()}
        )
        if self._base is not None:
            moved, velocity = moved - moved[rows[self._base]], velocity - velocity[rows[self._base]]
        simulation.displacement, simulation.velocity = self.start_displacement + moved[rows], velocity[rows]

    def _warn_if_flattened(self) -> None:
        stable, row = self.stable_step()
        if self.first_dt > _FLATTENED * stable:
            place = self.simulation.model.mesh.place_of(self.assembly.zone_at_row(row))
            self.simulation.warn(
                f"flow distorted {place} until the time step was {self.first_dt / stable:.0f} times shorter; "
                "the mesh is poor there, and the run slow"
            )

    def _warn_if_overlapping(self) -> None:
        simulation = self.simulation
        outer = simulation.model.mesh.outline(simulation.body.active)[0]
        if (crossing := first_crossing(simulation.positions[outer])) is not None:
            simulation.warn(
                f"the surface has flowed into itself near {shapes.place(crossing)}, which the engine does not prevent; "
                "the ground overlaps there, so do not rely on that part of the shape"
            )

    def finish(self) -> None:
        """Leave the simulation ready for its next stage."""
        simulation, nodes = self.simulation, self.assembly.nodes
        if simulation.model.large_strain:
            simulation.positions = simulation.positions + (simulation.displacement - self.start_displacement)
        if self.error is None and self.is_primed:
            if simulation.model.large_strain:
                self._warn_if_flattened()
                self._warn_if_overlapping()
            simulation.handover = Handover.after(self.assembly, self.dt, simulation.velocity)
            moved = nodes["u"][nodes.rows] * simulation.model.large_strain
            for column in self.assembly.bodies[1:]:
                column.moved = column.moved + moved[column.first_node :][: len(column.moved)]
        # Under a joule, the model is at rest and its balance is rounding.
        if self.error is None and self.largest_imbalance > max(_ENERGY_TOLERANCE * self.largest_energy, 1.0):
            simulation.warn(
                f"the energy balance is off by {self.largest_imbalance / self.largest_energy:.1%}"
            )
        simulation.quake = None


def run_together(quakes: Sequence[Quake], engine: Engine | None = None) -> Engine:
    """Step them all in one pack until each ends or fails. After a pause, the `engine` that this gave can go on."""
    engine = engine or Engine([quake.assembly for quake in quakes])
    fresh = [quake for quake in quakes if not quake.is_primed]
    for prepare in (Quake.plan_rest, Quake.hold):
        for quake in fresh:
            prepare(quake)
        engine.run(*(int(not quake.is_primed) for quake in quakes))
    with uninterrupted():
        for quake in fresh:
            quake.digest(1)
    while running := [quake for quake in quakes if quake.is_running]:
        began = perf_counter()
        with uninterrupted(), np.errstate(all="ignore"):
            steps = [quake.plan() if quake.is_running else 0 for quake in quakes]
            engine.run(*steps)
            for quake, count in zip(quakes, steps, strict=True):
                if count:
                    quake.digest(count)
            for quake in running:
                quake.simulation.threads = engine.threads
                quake.simulation.solve_seconds += (perf_counter() - began) / len(running)
    return engine
