"""The explicit scheme: zones, nodes, boundaries, statics and dynamics."""

from lagrangian.solver.capacity import available_memory, memory_needed, require_room
from lagrangian.solver.observer import Observer
from lagrangian.solver.simulation import Simulation, shake_together
from lagrangian.solver.statics import Collapse, Equilibrium

__all__ = [
    "Collapse",
    "Equilibrium",
    "Observer",
    "Simulation",
    "available_memory",
    "memory_needed",
    "require_room",
    "shake_together",
]
