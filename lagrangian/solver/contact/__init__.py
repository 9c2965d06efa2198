"""Rigid walls that the outline can meet, press on and slide along."""

from lagrangian.solver.contact.conditions import Gap, Joint, Stiffness, Wall
from lagrangian.solver.contact.record import Contact

__all__ = ["Contact", "Gap", "Joint", "Stiffness", "Wall"]
