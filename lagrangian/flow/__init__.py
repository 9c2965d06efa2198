"""Pore water that flows."""

from lagrangian.flow.consolidation import Consolidated, Times, consolidate
from lagrangian.flow.water import PoreWater, pore_water

__all__ = ["Consolidated", "PoreWater", "Times", "consolidate", "pore_water"]
