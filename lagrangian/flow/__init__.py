"""Pore water that flows."""

from lagrangian.flow.water import PoreWater, pore_water

__all__ = ["PoreWater", "pore_water"]
