"""One short wave, written in every format as its makers lay it out."""

from typing import NamedTuple

import numpy as np
import pytest

G = 9.80665
DT, COUNT = 0.01, 100
TIMES = np.arange(COUNT) * DT
# m/s², in whole cycles, so that formats which remove the mean leave it alone.
WAVE = 2 * np.sin(2 * np.pi * 3 * TIMES + 0.4) + 0.5 * np.cos(2 * np.pi * 7 * TIMES)


def block(values, style, per_line):
    cells = [style % value for value in values]
    return "".join("".join(cells[k : k + per_line]) + "\n" for k in range(0, len(cells), per_line))


def rows(style, *columns):
    return "".join(style % row + "\n" for row in zip(*columns, strict=True))


def at2(count_and_step):
    return (
        "PEER NGA STRONG MOTION DATABASE RECORD\nTest, 1/17/1995, River bank, 90\n"
        f"ACCELERATION TIME SERIES IN UNITS OF G\n{count_and_step}\n"
    ) + block(WAVE / G, "%15.7E", 6).replace("0.", " .")


def knet():
    return (
        "Origin Time       2000/01/01 00:00:00\nLat.              35.000\nLong.             135.000\n"
        "Station Code      TEST01\nSampling Freq(Hz) 100Hz\nDuration Time(s)  1\nDir.              N-S\n"
        "Scale Factor      2000(gal)/8388608\nMax. Acc. (gal)   249.000\nMemo.\n"
    ) + block(np.rint(WAVE * 100 * 8388608 / 2000) + 7000, "%8d ", 8)


def jma():
    return (
        "SITE CODE= 000試験地点,35.0,135.0\n LAT.=   35.0000\n LON.=  135.0000\n SAMPLING RATE= 100Hz\n"
        " UNIT  = gal(cm/s/s)\nINITIAL TIME = 2000 01 01 00 00 00\n NS,EW,UD\n"
    ) + rows("%.3f,%.3f,%.3f", WAVE * 100 + 5, WAVE * -50, WAVE * 25)


def smc():
    integers, reals = np.full(48, -32768), np.full(50, 1.7e38)
    integers[[12, 13, 15, 16]], reals[1] = (90, 360, 2, COUNT), 1 / DT
    return (
        "2 CORRECTED ACCELEROGRAM\n*\nTEST\n*\n*\nstation = River bank component=    360\n*\n*\n*\n*\n*\n"
        + block(integers, "%10d", 8)
        + block(reals, "%15.7E", 5)
        + "|\n| 12 comments hold numbers\n"
        + block(WAVE * 100, "%10.5f", 8)
    )


def csmip():
    def channel(number, name, values):
        series = [("accel", "cm/sec2", values), ("veloc", "cm/sec", values / 9), ("displ", "cm", values / 99)]
        return (
            f"Corrected accelerogram   00000-TEST   Chan  {number}: {name}\nChan  {number}: {name}\n"
            + "".join(
                f" {len(each)} points of {kind} data equally spaced at  .010 sec, in {unit}. (8f10.5)\n"
                + block(each, "%10.5f", 8)
                for kind, unit, each in series
            )
        )

    return (
        channel(1, "Up", WAVE[:90] * 25)
        + channel(2, "90 Deg", WAVE * 100)
        + channel(3, "360 Deg", WAVE * -50)
    )


def esm():
    return (
        "EVENT_NAME: TEST\nEVENT_ID: \nSAMPLING_INTERVAL_S: 0.010000\nNDATA: 100\nSTREAM: HNE\n"
        "UNITS: cm/s^2\nPGA_CM/S^2: -249.0\nDATA_TYPE: ACCELERATION\nUSER5: \n"
    ) + block(WAVE * 100, "%.6f", 1)


def itaca():
    return (
        "Event Date & Time             : 2000-01-01 00:00:00\nOrientation                   : NS\n"
        "Time Increment (s)            : 0.01\nNumber of Data                : 100\n"
        "Accelaration time series in m/s/s\n"
    ) + block(WAVE, "%14.7E", 5)


def flac_history():
    return (
        "History ** vs  1\n----------\n   Dynamic time               X acceleration(  49,   1)\n"
        "     -------------      -------------\n"
    ) + rows("%24.7E%27.7E", TIMES + 0.0046, WAVE).replace("E-0", "E-00").replace("E+0", "E+00")


class Sample(NamedTuple):
    text: str
    options: tuple = ()


SAMPLES = {
    "at2-west2": Sample(at2("NPTS=    100, DT=   .0100 SEC,")),
    "at2-old": Sample(at2("100    0.0100    NPTS, DT")),
    "knet": Sample(knet()),
    "jma-csv": Sample(jma()),
    "smc": Sample(smc()),
    "csmip-v2": Sample(csmip()),
    "esm": Sample(esm()),
    "itaca-old": Sample(itaca()),
    "deepsoil": Sample(" 100  0.01\n" + rows(" %.2f   %.6E", TIMES + DT, WAVE / G)),
    "flac-table": Sample("A title\n100, 0.01\n" + block(WAVE, "%.6E", 1), ("m/s2",)),
    "flac-history": Sample(flac_history(), ("m/s2",)),
    "one-column": Sample(block(WAVE / G, "%.7f", 1), ("g", DT)),
    "two-column": Sample("Time (s),Acceleration (g)\n" + rows("%.2f,%.7f", TIMES, WAVE / G)),
    "columns": Sample(
        "time (s),UD (gal),NS (gal),EW (gal)\n"
        + rows("%.2f,%.4f,%.4f,%.4f", TIMES, WAVE * 25, WAVE * 100, WAVE * -50)
    ),
}


def pytest_generate_tests(metafunc):
    if "format_name" in metafunc.fixturenames and not metafunc.definition.get_closest_marker("parametrize"):
        metafunc.parametrize("format_name", SAMPLES)


@pytest.fixture
def samples():
    """Each format's text, and the unit and step that it needs from the user."""
    return SAMPLES


@pytest.fixture
def wave():
    """What the first horizontal component of every sample holds, m/s², at 0.01 s."""
    return WAVE


@pytest.fixture
def save(tmp_path):
    """Write a text to a file whose name gives no hint of its format."""

    def saved(text, encoding="utf-8"):
        path = tmp_path / "record"
        path.write_bytes(text.encode(encoding))
        return path

    return saved
