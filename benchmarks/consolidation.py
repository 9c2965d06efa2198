"""Sixty years of the thickest creeping layer, with non-Darcy flow, in seconds of the peer's shaking."""

from collections.abc import Iterator

from benchmarks.harness import Bench, Figure, cpu_seconds
from lagrangian_scenarios.verification.cases.consolidation import solved
from lagrangian_scenarios.verification.cases.consolidation_clays import creeping_column


def measure(bench: Bench) -> Iterator[Figure]:
    column = creeping_column(80, 5.0, times=(1e8, 4e8, 2e9), critical_gradient=10)
    solved(column.replace(times=(1.0,), steps_per_decade=2))  # compiles the kernels
    seconds = cpu_seconds(lambda: solved(column))
    detail = f"{seconds:.1f} s against {bench.unit:.1f} s"
    yield Figure("Creep of a 10 m layer for 63 years", seconds / bench.unit, detail, at_most=2, unit=" units")
