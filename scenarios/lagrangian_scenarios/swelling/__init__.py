"""Compacted bentonite that takes up water: swelling into a gap, and the swelling-pressure test."""

from lagrangian_scenarios.swelling.gap import Swelling
from lagrangian_scenarios.swelling.pressure import SwellingPressure

__all__ = ["Swelling", "SwellingPressure"]
