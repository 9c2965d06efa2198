"""The Yodo River dike at Torishima, which sank into liquefied sand in the Kobe earthquake of 1995."""

from lagrangian_scenarios.torishima.scenario import Torishima

__all__ = ["Torishima"]
