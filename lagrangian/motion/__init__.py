"""Ground motions: reading records, processing them, and their spectra."""

from lagrangian.motion.motion import Drift, Motion
from lagrangian.motion.reading import Record, read_motion, read_record
from lagrangian.motion.spectrum import response_spectrum
from lagrangian.motion.synthetic import synthetic_motion
from lagrangian.motion.writing import write_motion

__all__ = [
    "Drift",
    "Motion",
    "Record",
    "read_motion",
    "read_record",
    "response_spectrum",
    "synthetic_motion",
    "write_motion",
]
