"""Cam-clay with plastic rebound, for swelling clay and for ordinary clay, and the fit of its wetting parameters."""

from lagrangian_materials.cam_clay.fit import Compacted, SwellingTest, Window, admissible_windows, fit_wetting
from lagrangian_materials.cam_clay.material import CamClay

__all__ = ["CamClay", "Compacted", "SwellingTest", "Window", "admissible_windows", "fit_wetting"]
