"""The California Geological Survey's V2: for each channel, blocks of acceleration, velocity, displacement."""

import math
import re

from lagrangian.errors import InputError
from lagrangian.motion.channel import Channel
from lagrangian.motion.formats.fields import NUMBER, find, samples
from lagrangian.motion.units import GAL, is_vertical, stated_unit

NAME = "csmip-v2"


def recognises(head: list[str]) -> bool:
    return any(re.match(r"(un)?corrected accelerogram.*\bchan", line, re.IGNORECASE) for line in head[:10])


def read(lines: list[str]) -> list[Channel]:
    starts = [index for index, line in enumerate(lines) if line[:22].lower() == "corrected accelerogram"]
    if not starts:
        raise InputError("this is an uncorrected (V1) record; use the corrected V2 file")
    return [_channel(lines, start) for start in starts]


def _channel(lines: list[str], start: int) -> Channel:
    header = lines[start : start + 100]
    number, name = find(header, r"^chan\s+(\d+):\s*(\S+)", "channel")[1].groups()
    pattern = rf"(\d+) points of accel data equally spaced at\s*({NUMBER})(.*)"
    offset, match = find(header, pattern, f"block of acceleration for channel {number}")
    layout = re.search(r"\(([1-9]\d*)f([1-9]\d*)\.", match[3], re.IGNORECASE)
    per_line, width = (int(layout[1]), int(layout[2])) if layout else (8, 10)
    count, first = int(match[1]), start + offset + 1
    values = samples(lines[: first + math.ceil(count / per_line)], first, count, width)
    unit = stated_unit(match[3]) or GAL
    return Channel(values, name, int(number), float(match[2]), unit=unit, vertical=is_vertical(name))
