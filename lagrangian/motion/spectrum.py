"""The elastic response spectrum, exact for acceleration that is linear between samples.

An oscillator u'' + 2ζω u' + ω² u = −a is the single complex equation z' = s z − a, with the pole
s = ω(−ζ + i√(1 − ζ²)) and u = Im z / Im s.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lagrangian.arrays import Floats
from lagrangian.errors import InputError
from lagrangian.motion.motion import Motion

Complexes = NDArray[np.complex128]

_POINTS_PER_PERIOD = 40  # A sampled peak is then at most 0.3 % low.
_MOST_SUBSTEPS = 20  # Stiffer oscillators follow the ground, whose peaks lie on the samples.
_STATES_AT_ONCE = 500_000


def response_spectrum(motion: Motion, periods: ArrayLike, damping: float = 0.05) -> Floats:
    """Pseudo-acceleration ω² max|u| in m/s² at each period (s). A period of zero gives the PGA.

    The peak includes the free vibration after the motion ends.
    """
    wanted = np.atleast_1d(np.asarray(periods, dtype=np.float64))
    if wanted.ndim != 1 or not (np.isfinite(wanted) & (wanted >= 0)).all():
        raise InputError("the periods of a spectrum must be a list of seconds, none negative")
    if not 0 <= damping < 1:
        raise InputError(
            f"the damping of a spectrum is a ratio from 0 to under 1 (5 % is 0.05), not {damping}"
        )
    spectrum = np.full(len(wanted), motion.pga)
    flexible = np.flatnonzero(wanted > 0)
    group_size = max(1, _STATES_AT_ONCE // len(motion.acceleration))
    for start in range(0, len(flexible), group_size):
        group = flexible[start : start + group_size]
        omegas = (2 * np.pi / wanted[group]).astype(np.complex128)
        poles = omegas * np.complex128(-damping, math.sqrt(1 - damping**2))
        for index, pole, states in zip(group, poles, _states(motion, poles), strict=True):
            peak = max(_forced_peak(motion, pole, states), _free_peak(pole, states[-1]))
            spectrum[index] = abs(pole) ** 2 * peak / pole.imag
    return spectrum


def _advance(pole: Complexes, time: float | Floats, dt: float) -> tuple[Complexes, Complexes, Complexes]:
    """The weights of z[n], a[n] and a[n+1] in z at `time` after sample n."""
    growth = np.expm1(pole * time)
    ramp = (growth / pole - time) / (pole * dt)
    return growth + 1, ramp - growth / pole, -ramp


def _states(motion: Motion, poles: Complexes) -> Complexes:
    """z at every sample, one row to a pole.

    The recurrence runs from rest in √n blocks side by side; each block then gets what the one before leaves.
    """
    count = len(motion.acceleration)
    side = math.isqrt(count) + 1
    ends = np.zeros((2, side * side))
    ends[:, 1:count] = motion.acceleration[:-1], motion.acceleration[1:]
    before, after = ends.reshape(2, side, side).transpose(0, 2, 1)
    decay, of_before, of_after = _advance(poles[:, None], motion.dt, motion.dt)

    states = np.empty((len(poles), side, side), dtype=np.complex128)
    running = np.zeros((len(poles), side), dtype=np.complex128)
    for step in range(side):
        running = decay * running + of_before * before[step] + of_after * after[step]
        states[:, :, step] = running
    fading = np.exp(poles[:, None] * (motion.dt * np.arange(1, side + 1)))
    for block in range(1, side):
        states[:, block] += fading * states[:, block - 1, -1:]
    return states.reshape(len(poles), -1)[:, :count]


def _forced_peak(motion: Motion, pole: complex, states: Complexes) -> float:
    """The largest |Im z| at the samples and, for short periods, between them."""
    peak = float(np.abs(states.imag).max())
    substeps = min(_MOST_SUBSTEPS, math.ceil(_POINTS_PER_PERIOD * motion.dt * abs(pole) / (2 * math.pi)))
    if substeps == 1:
        return peak
    times = np.linspace(0, motion.dt, substeps + 1)[1:-1]
    decay, of_before, of_after = _advance(np.asarray(pole), times, motion.dt)
    weights = np.column_stack([decay.imag, decay.real, of_before.imag, of_after.imag])
    terms = np.array([states.real[:-1], states.imag[:-1], motion.acceleration[:-1], motion.acceleration[1:]])
    return max(peak, float(np.abs(weights @ terms).max()))


def _free_peak(pole: complex, state: complex) -> float:
    """|Im z| at the first turning point of the free vibration from `state`, where Im(s z) = 0."""
    time = (-np.angle(pole * state) % np.pi) / pole.imag
    return float(abs((state * np.exp(pole * time)).imag))
