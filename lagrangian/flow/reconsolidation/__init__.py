"""Settlement as the pore pressure of an earthquake drains away."""

from lagrangian.flow.reconsolidation.stage import Reconsolidation, reconsolidate

__all__ = ["Reconsolidation", "reconsolidate"]
