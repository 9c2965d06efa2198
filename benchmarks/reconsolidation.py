"""The cost of draining the dike after its default earthquake, which liquefies the sand."""

from collections.abc import Iterator

from benchmarks.harness import Bench, Figure, cpu_seconds
from lagrangian import Device, Simulation, load_scenario


def measure(bench: Bench) -> Iterator[Figure]:
    """From the end of the shaking to full dissipation, with the time for the motion to die out."""
    dike = load_scenario("torishima", {"reconsolidate": True})
    simulation, earthquake = Simulation(dike.model(), Device(threads=1)), dike.earthquake()
    assert earthquake is not None
    dike.prepare(simulation)
    simulation.shake(*earthquake)
    seconds = cpu_seconds(lambda: dike.conclude(simulation))
    years = simulation.findings["reconsolidation_time_s"] / (365.25 * 86400)
    detail = f"{seconds:.1f} CPU s for {years:.1f} years; the unit is {bench.unit:.1f} s"
    yield Figure("The dike's reconsolidation", seconds / bench.unit, detail, at_most=5, unit=" units")
