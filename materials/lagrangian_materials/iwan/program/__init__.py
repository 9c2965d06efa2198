"""The stand-alone spring program: the Iwan models straight from their equations, in numba.

It shares no code with the kernels, so it checks them, and it is fast enough on one element to calibrate with.
"""

from lagrangian_materials.iwan.program.cycles import count_cycles
from lagrangian_materials.iwan.program.paths import History, follow

__all__ = ["History", "count_cycles", "follow"]
