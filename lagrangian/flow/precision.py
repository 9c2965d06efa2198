"""Float64 on the CPU for the length of a stage: differences of forces are lost in float32's rounding."""

from collections.abc import Iterator
from contextlib import contextmanager

from lagrangian.device import Device
from lagrangian.solver import Simulation
from lagrangian.solver.part import Part


def _move(simulation: Simulation, device: Device) -> None:
    body, parts = simulation.body, []
    for old in body.parts:
        parts.append(Part(old.law, old.numbers, old.nodes, device))
        for name, table in parts[-1].tables.items():
            table.restore(old.tables[name].snapshot())
    simulation.device = body.device = device
    body.parts = parts


@contextmanager
def in_double_precision(simulation: Simulation) -> Iterator[None]:
    """Inside, the zones are in float64 on the CPU. Afterwards they are back on their own device."""
    own = simulation.device
    if (own.arch, own.precision) == ("cpu", "f64"):
        yield
        return
    _move(simulation, Device("cpu", "f64", own.threads))
    try:
        yield
    finally:
        _move(simulation, own)
