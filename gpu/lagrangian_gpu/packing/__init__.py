"""Running jobs in one process, many of them in the same arrays and launches."""

from lagrangian_gpu.packing.pack import Packer

__all__ = ["Packer"]
