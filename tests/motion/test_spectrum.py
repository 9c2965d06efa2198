"""The response spectrum, against closed forms and SciPy's integration of the oscillator."""

import numpy as np
import pytest
from scipy import signal

from lagrangian.errors import InputError
from lagrangian.motion import Motion, response_spectrum, synthetic_motion


@pytest.mark.parametrize("damping", [0, 0.05, 0.3])
def test_a_step_overshoots_as_theory_says(damping):
    overshoot = np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    spectrum = response_spectrum(Motion(np.ones(501), 0.01), [0.033, 0.25, 2], damping)
    assert spectrum == pytest.approx(1 + overshoot, rel=0.003)


def test_resonance_amplifies_by_half_the_inverse_damping():
    motion = Motion(np.sin(4 * np.pi * np.arange(20_001) * 0.002), 0.002)
    assert response_spectrum(motion, 0.5) == pytest.approx([10], rel=1e-3)


def test_the_peak_may_come_after_the_motion_ends():
    omega = 2 * np.pi / 5
    pulse = response_spectrum(Motion(np.ones(11), 0.01), 5, damping=0)
    assert pulse == pytest.approx([2 * np.sin(omega * 0.1 / 2)])


@pytest.mark.parametrize("period", [0.03, 0.2, 1, 4])
def test_a_record_agrees_with_scipy(period):
    motion, omega = synthetic_motion().cut(8).tapered(0.1), 2 * np.pi / period
    times = np.arange(0, 8 + period, min(0.01, period / 60))
    ground = np.interp(times, motion.times, motion.acceleration, right=0)
    response = signal.lsim(([omega**2], [1, 0.1 * omega, omega**2]), ground, times)[1]
    assert response_spectrum(motion, period) == pytest.approx([np.abs(response).max()], rel=0.004)


def test_a_rigid_oscillator_gives_the_peak_acceleration():
    assert response_spectrum(synthetic_motion(), [0, 1e-4]) == pytest.approx([4, 4], rel=1e-3)


@pytest.mark.parametrize(("periods", "damping"), [([-1], 0.05), ([np.nan], 0.05), ([1], 5)])
def test_impossible_oscillators_are_refused(periods, damping):
    with pytest.raises(InputError, match="of a spectrum"):
        response_spectrum(Motion([0, 1], 0.01), periods, damping)
