"""A strong design motion for demonstrations, made of filtered noise."""

import random

import numpy as np

from lagrangian.arrays import Floats
from lagrangian.motion.motion import Motion

_PGA, _PGV = 4.0, 0.7
_DT, _SAMPLES, _FFT_SIZE = 0.01, 2501, 4096
_RISE_ENDS, _DECAY_STARTS, _DECAY_TIME = 3.0, 11.0, 4.5


def synthetic_motion(seed: int = 0) -> Motion:
    """25 s of shaking with peaks of 4 m/s² and about 0.7 m/s that starts and ends at rest.

    Random phases get a Kanai-Tajimi spectrum and a rise-hold-decay envelope. The share of the waves
    below 1 Hz is then set to give the peak velocity. It is no site's motion.
    """
    # Python promises the same numbers from `random()` in every release; NumPy's generators do not.
    generator = random.Random(seed)
    frequencies = np.asarray(np.fft.rfftfreq(_FFT_SIZE, _DT), dtype=np.float64)
    phases = np.array([generator.random() for _ in range(len(frequencies))])
    waves = _amplitudes(frequencies) * np.exp(2j * np.pi * phases)
    slow_share = 1 / (1 + frequencies**4)
    slow, fast = (
        Motion(np.fft.irfft(waves * share)[:_SAMPLES] * _envelope(), _DT).prepared()
        for share in (slow_share, 1 - slow_share)
    )

    def miss(weight: float) -> float:
        pga = np.abs(weight * slow.acceleration + fast.acceleration).max()
        pgv = np.abs(weight * slow.velocity + fast.velocity).max()
        return float(abs(pgv / pga - _PGV / _PGA))

    weight = min(np.geomspace(0.2, 10, 100), key=miss)
    mixed = Motion(weight * slow.acceleration + fast.acceleration, _DT, "synthetic design motion", True)
    return mixed.scaled_to_peak(pga=_PGA)


def _amplitudes(frequencies: Floats) -> Floats:
    """Kanai-Tajimi for firm ground (2 Hz, 60 % damping), cut below 0.25 Hz and above 10 Hz."""
    squared = (frequencies / 2.0) ** 2
    damping = 4 * 0.6**2 * squared
    ground = (1 + damping) / ((1 - squared) ** 2 + damping)
    band = (1 - 1 / (1 + (frequencies / 0.25) ** 8)) / (1 + (frequencies / 10) ** 8)
    return np.asarray(np.sqrt(ground * band))


def _envelope() -> Floats:
    times = np.arange(_SAMPLES) * _DT
    rise = np.minimum(times / _RISE_ENDS, 1) ** 2
    return np.asarray(rise * np.exp(-np.maximum(times - _DECAY_STARTS, 0) / _DECAY_TIME))
