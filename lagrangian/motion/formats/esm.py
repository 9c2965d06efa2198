"""The Engineering Strong Motion database's ASCII: lines of "KEY: value", then one column."""

import re

from lagrangian.errors import InputError
from lagrangian.motion.channel import Channel
from lagrangian.motion.formats.fields import find, positive, samples
from lagrangian.motion.units import parse_unit, stated_quantity

NAME = "esm"


def recognises(head: list[str]) -> bool:
    return any(line.startswith("EVENT_NAME:") for line in head[:10])


def read(lines: list[str]) -> list[Channel]:
    content = find(lines, "^DATA_TYPE:(.*)", "DATA_TYPE")[1][1]
    if "SPECTRUM" in content.upper():
        raise InputError("this is a spectrum, not a record; use the ACC file")
    stream = find(lines, r"^STREAM:\s*(\S+)", "STREAM")[1][1]
    start = 1 + max(index for index, line in enumerate(lines[:200]) if re.match(r"[A-Z][^\s:]*:", line))
    channel = Channel(
        samples(lines, start, int(positive(lines, "^NDATA", "NDATA"))),
        stream,
        dt=positive(lines, "^SAMPLING_INTERVAL_S", "SAMPLING_INTERVAL_S"),
        unit=parse_unit(find(lines, "^UNITS:(.*)", "UNITS")[1][1]),
        quantity=stated_quantity(content),
        vertical=stream.upper().endswith("Z"),
    )
    return [channel]
