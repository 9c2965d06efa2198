"""Geometry and groups, in plain NumPy."""

from lagrangian.mesh.mesh import Mesh

__all__ = ["Mesh"]
