"""Ground motions: reading records, processing them, and their spectra."""

from lagrangian.motion.motion import Drift, Motion
from lagrangian.motion.spectrum import response_spectrum
from lagrangian.motion.synthetic import synthetic_motion

__all__ = ["Drift", "Motion", "response_spectrum", "synthetic_motion"]
