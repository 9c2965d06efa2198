"""Measures and processing, against closed forms and SciPy."""

from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from lagrangian.errors import InputError
from lagrangian.motion import Motion, synthetic_motion


def sampled(function, duration, dt=0.01):
    return Motion(function(np.arange(round(duration / dt) + 1) * dt), dt)


def sine(frequency, duration, dt=0.01):
    return sampled(lambda times: np.sin(2 * np.pi * frequency * times), duration, dt)


def test_measures_of_a_sine():
    motion, omega = sine(2, 10, 0.001).scaled(3), 4 * np.pi
    assert motion.velocity == pytest.approx(3 / omega * (1 - np.cos(omega * motion.times)), abs=1e-5)
    assert (motion.pga, motion.pgv, motion.pgd) == pytest.approx((3, 6 / omega, 30 / omega), rel=1e-4)
    assert motion.arias_intensity == pytest.approx(np.pi / (2 * 9.80665) * 9 * 10 / 2)
    assert motion.significant_duration == pytest.approx(9, abs=0.01)
    assert motion.highest_frequency == pytest.approx(2, abs=0.01)


def test_still_ground_has_measures_too():
    still = sine(2, 3).scaled(0).prepared()
    assert (still.pga, still.arias_intensity, still.significant_duration, still.highest_frequency) == (0,) * 4
    assert not still.drift.significant


@pytest.mark.parametrize(
    ("frequency", "gain"), [(0.05, 1 / 257), (0.1, 0.5), (1, 1), (10, 0.5), (20, 1 / 257)]
)
def test_the_filter_has_a_butterworth_gain_and_no_phase(frequency, gain):
    motion = sine(frequency, 300)
    middle = slice(12_000, 18_000)
    passed = motion.filtered(10, 10).acceleration
    assert passed[middle] == pytest.approx(gain * motion.acceleration[middle], abs=1e-5)


def test_the_filter_agrees_with_scipy_up_to_the_ends():
    noise = np.random.default_rng(0).normal(size=2000) + 0.5
    sections = signal.butter(4, 0.1, "highpass", fs=100, output="sos")
    expected = signal.sosfiltfilt(sections, np.pad(noise, 10_000))[10_000:-10_000]
    assert Motion(noise, 0.01).filtered().acceleration == pytest.approx(expected, abs=1e-5)


def test_the_taper_is_a_tukey_window():
    tapered = sampled(np.ones_like, 10).tapered(1)
    assert tapered.acceleration == pytest.approx(signal.windows.tukey(1001, 0.2))


def test_the_baseline_correction_removes_a_line_and_nothing_else():
    clean = sampled(lambda times: np.cos(2 * np.pi * times), 20)
    drifting = Motion(clean.acceleration + 0.02 - 0.0005 * clean.times, 0.01)
    assert drifting.drift == (pytest.approx(0.3), pytest.approx(10 / 3), True)
    assert not clean.drift.significant
    assert drifting.baseline_corrected().acceleration == pytest.approx(clean.acceleration, abs=1e-12)


def test_a_prepared_motion_keeps_the_shaking_and_ends_at_rest():
    shaking = sine(2, 40)
    swell = 0.05 * signal.windows.hann(4001)  # Smooth at its ends too, so that it has no short periods.
    prepared = Motion(shaking.acceleration + swell, 0.01).prepared()
    assert prepared.acceleration[[0, -1]].tolist() == [0, 0]
    assert prepared.drift[:2] == pytest.approx((0, 0), abs=1e-10)
    assert prepared.acceleration[500:-500] == pytest.approx(shaking.acceleration[500:-500], abs=0.005)


@pytest.mark.parametrize("dt", [0.002, 0.0073, 0.02])
def test_resampling_is_band_limited(dt):
    def burst(times):
        return np.exp(-((times - 5) ** 2)) * np.sin(2 * np.pi * 12 * times)

    motion = sampled(burst, 10).resampled(dt)
    assert 10 - dt < motion.duration <= 10 + 1e-9
    assert motion.acceleration == pytest.approx(burst(motion.times), abs=0.005)


@pytest.mark.parametrize("dt", [0.004, 0.025])
def test_resampling_does_not_ring_at_ends_that_are_not_zero(dt):
    motion = sampled(lambda times: np.cos(6 * times), 10).resampled(dt)
    assert motion.acceleration == pytest.approx(np.cos(6 * motion.times), abs=0.002)


def test_resampling_does_not_fold_high_frequencies_back():
    assert sine(40, 10).tapered().resampled(0.02).pga < 1e-4


def test_scaling_and_cutting():
    motion = Motion([0, 1, -2, 0, 0], 0.5, "name")
    assert motion.scaled_to_peak(pga=1).acceleration.tolist() == [0, 0.5, -1, 0, 0]
    assert motion.scaled_to_peak(pgv=1).acceleration.tolist() == [0, 2, -4, 0, 0]
    assert [motion.cut(seconds).duration for seconds in (0.1, 1, 1.1, 99)] == [0.5, 1, 1.5, 2]
    assert motion.scaled(-1).name == "name"
    with pytest.raises(ValueError, match="read-only"):
        motion.acceleration[0] = 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda _: Motion([0, np.nan], 0.01), "sample 2 is not a finite"),
        (lambda _: Motion([0, 1], 0), "time step must be a positive"),
        (lambda motion: motion.scaled(np.inf), "scale must be a finite"),
        (lambda motion: motion.scaled_to_peak(pga=1, pgv=1), "either pga or pgv"),
        (lambda motion: motion.scaled(0).scaled_to_peak(pga=1), "zero throughout"),
        (lambda motion: motion.filtered(-1), "must be a positive"),
        (lambda motion: motion.filtered(0.1, 5), "passes nothing"),
        (lambda motion: motion.tapered(3), "from 0 to 2 s"),
        (lambda motion: motion.resampled(1e-9), "to 1,000,000 samples"),
        (lambda motion: motion.cut(0), "must be a positive"),
    ],
)
def test_impossible_processing_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        change(sine(2, 4))


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_the_synthetic_motion_is_strong_labelled_and_ends_at_rest(seed):
    motion = synthetic_motion(seed)
    assert (motion.duration, motion.pga) == pytest.approx((25, 4))
    assert motion.pgv == pytest.approx(0.7, rel=0.02)
    assert motion.drift[:2] == pytest.approx((0, 0), abs=1e-10)
    assert motion.scaled(0.5).synthetic
    assert "synthetic" in motion.name


def test_the_synthetic_motion_depends_on_its_seed_alone():
    first, again, other = (synthetic_motion(seed).acceleration for seed in (0, 0, 1))
    assert first.tolist() == again.tolist()
    assert abs(np.corrcoef(first, other)[0, 1]) < 0.5


def test_the_manuals_example_runs(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "records.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(page.split("```python\n")[1].split("```")[0], names)
    assert (names["base"].duration, names["base"].pga) == pytest.approx((20, 2.5))
