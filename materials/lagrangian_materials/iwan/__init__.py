"""Iwan's springs and sliders, with the energy rule for pore pressure."""

from lagrangian_materials.iwan.multi_angle import MultiAngleIwan
from lagrangian_materials.iwan.vector import VectorIwan

__all__ = ["MultiAngleIwan", "VectorIwan"]
