"""Steady seepage with a free surface."""

from lagrangian.flow.seepage.steady import Seepage, seep

__all__ = ["Seepage", "seep"]
