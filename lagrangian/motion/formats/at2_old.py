"""PEER's older AT2, whose fourth line reads "4096 0.0100 NPTS, DT"."""

import re

from lagrangian.motion.channel import Channel
from lagrangian.motion.formats import at2
from lagrangian.motion.formats.fields import NUMBER

NAME = "at2-old"
_COUNT_AND_STEP = rf"^\s*(\d+)[\s,]+({NUMBER})\s+NPTS[\s,]*DT"


def recognises(head: list[str]) -> bool:
    return any(re.search(_COUNT_AND_STEP, line, re.IGNORECASE) for line in head[:10])


def read(lines: list[str]) -> list[Channel]:
    return at2.read(lines, _COUNT_AND_STEP)
