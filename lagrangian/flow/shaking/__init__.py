"""Pore water that flows during shaking, in explicit steps."""

from lagrangian.flow.shaking.flowing import flow_while_shaking

__all__ = ["flow_while_shaking"]
