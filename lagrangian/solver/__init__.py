"""The explicit scheme: zones, nodes, boundaries, statics and dynamics."""

from lagrangian.solver.capacity import available_memory, memory_needed, require_room
from lagrangian.solver.contact import Gap, Joint
from lagrangian.solver.damping import maxwell_cells
from lagrangian.solver.observer import Observer
from lagrangian.solver.simulation import Simulation, shake_together
from lagrangian.solver.statics import Collapse, Equilibrium

__all__ = [
    "Collapse",
    "Equilibrium",
    "Gap",
    "Joint",
    "Observer",
    "Simulation",
    "available_memory",
    "maxwell_cells",
    "memory_needed",
    "require_room",
    "shake_together",
]
