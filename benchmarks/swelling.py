"""Bentonite in a gap and in a rough cell, in seconds of the peer's shaking."""

from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Bench, Figure, cpu_seconds
from lagrangian import Device, Scenario, Simulation
from lagrangian_scenarios.swelling import Swelling, SwellingPressure
from lagrangian_scenarios.swelling.clays import MX80_SWELLING
from lagrangian_scenarios.swelling.cylinder import DAY


def _solve(scenario: Scenario) -> None:
    scenario.prepare(Simulation(scenario.model(), Device(precision="f64")))


def measure(bench: Bench) -> Iterator[Figure]:
    # The dearest of the published gaps, since its stresses span the most decades.
    mx80 = Swelling.from_settings(MX80_SWELLING | {"gap": 0.04, "times": 90 * DAY})
    for what, scenario, limit in (
        ("MX-80 swelling into a 40 mm gap for 90 days", mx80, 3),
        ("Swelling-pressure test with wall friction for 15 days", SwellingPressure.from_settings({}), 15),
    ):
        _solve(scenario.replace(times=1e-3))  # compiles the kernels
        seconds = cpu_seconds(partial(_solve, scenario))
        yield Figure(
            what, seconds / bench.unit, f"{seconds:.1f} s against {bench.unit:.1f} s", None, limit, " units"
        )
