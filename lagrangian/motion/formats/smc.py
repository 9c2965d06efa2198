"""The USGS's SMC: 11 lines of text, 48 integers, 50 reals, comments, then fields of 10 characters."""

import re

from lagrangian.errors import InputError
from lagrangian.motion.channel import Channel
from lagrangian.motion.formats.fields import find, samples
from lagrangian.motion.units import is_vertical, parse_unit

NAME = "smc"
_UNITS = {"1": "cm/s2", "2": "cm/s2", "3": "cm/s", "4": "cm"}
_INTEGERS, _REALS, _COMMENTS = 11, 17, 27  # Where each part starts.
_NO_REAL = 1e38
_FIRST_LINE = r"^\d ((UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER AMP.*)\s*$"


def recognises(head: list[str]) -> bool:
    return any(re.search(_FIRST_LINE, line, re.IGNORECASE) for line in head[:10])


def read(lines: list[str]) -> list[Channel]:
    top = find(lines, _FIRST_LINE, "first line")[0]
    if lines[top][0] not in _UNITS:
        raise InputError("this is a spectrum, not a record; use the corrected accelerogram")
    if len(lines) <= top + _COMMENTS:
        raise InputError("the file is cut short inside its header; copy or download the record again")
    integers = samples(lines[: top + _REALS], top + _INTEGERS, 48, width=10)
    reals = samples(lines[: top + _COMMENTS], top + _REALS, 50, width=15)
    degrees_from_up, comments, count, rate = integers[12], int(integers[15]), int(integers[16]), reals[1]
    if not 0 < rate < _NO_REAL or count < 0:
        raise InputError("the header gives no sampling rate or count; use the corrected accelerogram")
    named = re.search(r"component\s*=\s*(\S+)", lines[top + 5], re.IGNORECASE)
    name = named[1] if named else ""
    channel = Channel(
        samples(lines, top + _COMMENTS + max(comments, 0), count, width=10),
        name,
        dt=1 / float(rate),
        unit=parse_unit(_UNITS[lines[top][0]]),
        vertical=degrees_from_up in (0, 180) or is_vertical(name),
    )
    return [channel]
