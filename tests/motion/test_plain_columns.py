"""Plain text, where the unit, the step and the meaning of each column must be found or asked for."""

import numpy as np
import pytest

from lagrangian.errors import InputError
from lagrangian.motion import Motion, read_motion, read_record, write_motion

G = 9.80665
VALUES = [0.1, -0.3, 0.2, 0.0, -0.1]
ONE = "".join(f"{value}\n" for value in VALUES)
TWO = "".join(f"{k / 50},{value}\n" for k, value in enumerate(VALUES))


def two_columns(times, values):
    return "t (s),a (m/s2)\n" + "".join(f"{t},{value}\n" for t, value in zip(times, values, strict=True))


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("# Time (s),Acceleration (g's)\n" + TWO, G),
        ("time,acc_gal\n" + TWO, 0.01),
        ("t [s],a [m/s²]\n" + TWO, 1),
        ("Time,Accel\n(sec),(cm/sec/sec)\n" + TWO, 0.01),
        ("時間(s),加速度(gal)\n" + TWO, 0.01),
        ("Kobe, PGA 0.3 g, depth 30 m\nUnits: cm/s2\n" + TWO, 0.01),
        ("Zeit (s);a (g)\n" + TWO.replace(",", ";").replace(".", ","), G),
        ("dt = 0.02 s\nunit: g\n" + ONE, G),
        ("Sampling rate: 50 Hz\nacceleration in ft/s2\n" + ONE, 0.3048),
        ("time (ms),a (g)\n" + "".join(f"{20 * k},{value}\n" for k, value in enumerate(VALUES)), G),
        ("no,time,a (g)\n" + "".join(f"{k},{row}\n" for k, row in enumerate(TWO.split(), 1)), G),
    ],
)
def test_a_stated_unit_and_step_are_used(save, text, size):
    motion = read_motion(save(text))
    assert motion.dt == pytest.approx(0.02)
    assert motion.acceleration == pytest.approx(np.multiply(VALUES, size))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (ONE, {}, "no unit and no time step; give --dt SECONDS and --unit"),
        (ONE, {"unit": "g"}, "no time step; give --dt"),
        (TWO, {}, "no unit; give --unit"),
        ("PGA = 0.3 g\n" + TWO, {}, "no unit"),
        ("Converted from (gal) to (g)\n" + TWO, {}, "no unit"),
        ("time,velocity\n" + TWO, {"unit": "g"}, "holds velocity.*give --unit m/s or cm/s"),
        ("time,displacement\n" + TWO, {"unit": "g"}, "record of displacement"),
        ("time_s,crest.dx\n" + TWO, {"unit": "m/s2"}, "record of displacement"),
        ("time,u (cm)\n" + TWO, {}, "record of displacement"),
        ("Vertical component\n" + TWO, {"unit": "g"}, "vertical"),
        ("time,UD (gal)\n" + TWO, {}, "vertical"),
        (TWO.replace("\n", ",0.5\n"), {"unit": "g"}, "give --component, one of 2, 3"),
        (TWO.replace("-0.3", "-300"), {"unit": "g"}, "peak is 300 g.*check the unit"),
        (TWO.replace("0.04", "0.02"), {"unit": "g"}, "line 3: the time 0.02 does not come after 0.02"),
        ("NPTS = 9\n" + TWO, {"unit": "g"}, "has 5 of its 9 samples"),
        ("0.1\n", {"unit": "g", "dt": 0.01}, "at least 2 samples"),
        ("Time (s),Acceleration (g)\n", {}, "no rows of numbers"),
        ("".join(f"{k / 50}\n" for k in range(20)), {"unit": "g", "dt": 0.02}, "rises all the way"),
        (two_columns([0, 0.01, 0.02, 0.03, 9], VALUES), {}, "gap of 8.97 s after 0.03 s"),
        (two_columns([0, 10, 20, 30, 40], VALUES), {}, "check that the file gives it in seconds"),
    ],
)
def test_nothing_is_guessed(save, text, options, message):
    with pytest.raises(InputError, match=message):
        read_motion(save(text), **options)


def test_too_many_rows_are_refused(save):
    with pytest.raises(InputError, match="limit of 1,000,000 rows"):
        read_motion(save("0\n" * 1_100_000), "g", 0.01)


def test_acceleration_is_preferred_among_columns(save):
    rows = "".join(f"{k / 50},0.5,0.25,{value}\n" for k, value in enumerate(VALUES))
    assert read_motion(save("time,disp (m),vel (m/s),acc (m/s2)\n" + rows)).acceleration.tolist() == VALUES
    probes = save("time_s,crest.ux,crest.ay,crest.ax\n" + rows)
    assert read_motion(probes, "m/s2").acceleration.tolist() == VALUES


def test_a_velocity_record_is_differentiated(save):
    times, omega = np.arange(201) * 0.01, 2 * np.pi
    record = read_record(save(two_columns(times, 30 * np.sin(omega * times)).replace("a (m/s2)", "v (cm/s)")))
    assert (record.quantity, record.pgv) == ("velocity", pytest.approx(0.3))
    assert record.motion.acceleration == pytest.approx(0.3 * omega * np.cos(omega * times), abs=2e-3)
    assert record.motion.velocity == pytest.approx(0.3 * np.sin(omega * times), abs=1e-4)


def test_slightly_uneven_times_are_interpolated(save):
    times = np.concatenate([[0], np.cumsum(np.linspace(0.009, 0.011, 100))])
    motion = read_motion(save(two_columns(times, np.sin(20 * times))))
    assert motion.dt == pytest.approx(0.01)
    assert motion.acceleration == pytest.approx(np.sin(20 * motion.times), abs=1e-3)


def test_a_missing_row_does_not_shift_the_rest(save):
    times = np.delete(np.arange(50) * 0.01, 20)
    motion = read_motion(save(two_columns(times, 1 - 2 * times)))
    assert (motion.dt, len(motion.acceleration)) == (pytest.approx(0.01), 50)
    assert motion.acceleration == pytest.approx(1 - 2 * motion.times)


@pytest.mark.parametrize("vertical", [False, True])
def test_a_written_motion_reads_back_exactly(tmp_path, wave, vertical):
    write_motion(Motion(wave, 0.0029), tmp_path / "new" / "m.csv", vertical=vertical)
    record = read_record(tmp_path / "new" / "m.csv", vertical=vertical)
    assert (record.motion.dt, record.vertical) == (0.0029, vertical)
    assert record.motion.acceleration.tolist() == wave.tolist()
