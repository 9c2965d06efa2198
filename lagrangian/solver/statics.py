"""Equilibrium by dynamic relaxation: masses scaled for a step of one, and local damping."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lagrangian.arrays import Floats
from lagrangian.errors import AnalysisError
from lagrangian.solver.assembly import Assembly
from lagrangian.solver.drift import DriftGauge
from lagrangian.solver.engine import Engine

LOCAL_DAMPING = 0.8
TOLERANCE = 1e-5
# A step of one is stable for ω < 2; local damping can multiply a force by 1.8; the rest is for deformation.
_MASS_OVER_STIFFNESS = (1 + LOCAL_DAMPING) / 4 * 1.1
_CHECK_EVERY = 200
_LARGEST_JITTER = 1e-2
# How many times its patience a model gets to halve its ratio, when it is not seen to flow.
_ELASTIC_PATIENCE, _PLASTIC_PATIENCE = 100, 10
_NOT_CARRIED = "collapse: the load cannot be carried"


@dataclass(frozen=True)
class Equilibrium:
    """The end of a relaxation: its `steps`, and the largest unbalanced force over the mean corner force."""

    steps: int
    ratio: float


class Collapse(AnalysisError):
    """No equilibrium was found. `zone` is where the ground moves fastest, or where the mesh gave way."""

    def __init__(self, message: str, status: str = "diverged", zone: int = 0) -> None:
        super().__init__(message, status)
        self.zone = zone


class Relaxation:
    """Steps an assembly with no physical time. `drive` is the factor on conditions that have a history."""

    def __init__(
        self, assembly: Assembly, large_strain: bool, drive: float, tick: Callable[[], None]
    ) -> None:
        self.assembly, self.large_strain, self.drive, self._tick = assembly, large_strain, drive, tick
        self.engine = Engine([assembly])
        self.steps = 0
        self._largest_force = 0.0

    def cycle(self, steps: int) -> None:
        """Take some steps. Raises `Collapse` if a zone folds or blows up."""
        assembly, nodes = self.assembly, self.assembly.nodes
        for done in range(0, steps, _CHECK_EVERY):
            stiffness = assembly.stiffness(nodes["u"] if self.large_strain else None)
            nodes.table["mass"] = np.where(stiffness > 0, _MASS_OVER_STIFFNESS * stiffness, 1)
            count = min(_CHECK_EVERY, steps - done)
            # The time only tells which zone gave way first.
            settings = {"large": self.large_strain, "local": LOCAL_DAMPING, "drive": self.drive}
            assembly.plan(count, dt=1, time=np.arange(count), **settings)
            self.engine.run(count)
            self.steps += count
            if broken := assembly.breakage():
                raise Collapse(f"{_NOT_CARRIED}; {broken[1]}", broken[1].status, self._first_broken())
            self._tick()

    def ratio(self) -> float:
        """The largest unbalanced force over the mean force that a zone puts on a node."""
        nodes = self.assembly.nodes
        corners = [np.hypot(p.forces["x"], p.forces["y"])[: p.count].ravel() for p in self.assembly.parts]
        mean = float(np.concatenate(corners).mean(dtype=np.float64))
        # Unloading to no stress at all has to end too.
        self._largest_force = max(self._largest_force, mean)
        unbalanced = float(np.abs(nodes["f"] * nodes.free).max())
        return unbalanced / max(mean, 1e-3 * self._largest_force, 1e-300)

    def patience(self) -> int:
        """Steps for several periods of the slowest mode, in which a stocky model's ratio halves."""
        assembly = self.assembly
        body = assembly.bodies[0]
        extent = float(np.ptp(body.mesh.nodes, axis=0).max())
        zones_across = min(extent / np.sqrt(np.median(body.mesh.areas)), len(body.soil))
        slowness = np.median(assembly.zone_column("stiffest_bulk") / assembly.zone_column("stiffest_shear"))
        return int(2000 + 80 * zones_across * np.sqrt(1 + min(slowness, 400)))

    def until_balanced(self, tolerance: float = TOLERANCE, max_steps: int | None = None) -> Equilibrium:
        """Step to equilibrium, or raise `Collapse`: after `max_steps`, or else once the ground is seen to flow.

        Rounding and non-associated flow can hold the ratio above the tolerance while the ground stays where it
        is. That counts as equilibrium, with the ratio that was reached.
        """
        patience, extent = self.patience(), np.ptp(self.assembly.rigging.positions, axis=0).max()
        if self.steps == 0 and any(part.law.eases_in for part in self.assembly.parts):
            self.ease_in(patience, tolerance)
        self.cycle(1)
        gauge, best, best_at = DriftGauge(self.assembly, self.steps), np.inf, self.steps
        while (ratio := self.ratio()) > tolerance or np.isnan(ratio):
            if ratio < 0.5 * best:
                best, best_at = ratio, self.steps
            stalled, drift = (self.steps - best_at) / patience, gauge.read(self.steps)
            if drift is not None and stalled > 1 and drift.jitters and ratio < _LARGEST_JITTER:
                break
            if not np.abs(self.assembly.nodes["u"]).max() < 10 * extent:
                raise self._collapse(_NOT_CARRIED)
            if max_steps is not None:
                if self.steps >= max_steps:
                    raise self._collapse("collapse, or too few steps: no equilibrium within max_steps")
            elif drift is not None:
                if drift.runs_away or (stalled > 1 and drift.keeps_flowing):
                    raise self._collapse(_NOT_CARRIED)
                if stalled > (_ELASTIC_PATIENCE if drift.is_elastic else _PLASTIC_PATIENCE):
                    raise self._collapse("collapse, or close to it: no equilibrium was found")
            self.cycle(_CHECK_EVERY)
        return Equilibrium(self.steps, ratio)

    def ease_in(self, steps: int, tolerance: float) -> None:
        """Hold the nodes by the forces that they lack, and let go over some steps, so as not to overshoot."""
        nodes = self.assembly.nodes
        self.assembly.plan(1, drive=self.drive)
        self.engine.run(1)
        if self.ratio() > tolerance:
            load, unbalanced = nodes["load_"], nodes["f"] * nodes.free
            for share in np.cos(np.linspace(0, np.pi / 2, 101)[1:]) ** 2:
                nodes["load_"] = load - share * unbalanced
                self.cycle(steps // 100)

    def _collapse(self, verdict: str) -> Collapse:
        zone = self._fastest()
        where = f"the ground still moves, fastest in {self.assembly.bodies[0].mesh.place_of(zone)}"
        return Collapse(f"{verdict}; after {self.steps:,} steps {where}", zone=zone)

    def _fastest(self) -> int:
        nodes = self.assembly.nodes
        speed: Floats = np.nan_to_num(np.hypot(*(nodes["v"] * nodes.free).T))
        return self.assembly.zone_at_row(int(speed.argmax()))

    def _first_broken(self) -> int:
        times = self.assembly.zone_column("broken_at")
        first = np.where(times >= 0, times, np.inf).argmin()
        return int(np.concatenate([part.numbers for part in self.assembly.parts])[first])
