"""A uniform slope, and its factor of safety."""

from lagrangian_scenarios.slope.scenario import Slope

__all__ = ["Slope"]
