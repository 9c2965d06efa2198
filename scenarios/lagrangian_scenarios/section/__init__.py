"""An engineer's own cross-section, described in a TOML file."""

from lagrangian_scenarios.section.scenario import Section

__all__ = ["Section"]
