"""FLAC's table of evenly spaced values: a title, "count step", then one value to a line."""

import re

from lagrangian.motion.channel import Channel
from lagrangian.motion.formats.fields import NUMBER, find, samples
from lagrangian.motion.formats.labels import labelled

NAME = "flac-table"
COUNT_AND_STEP = r"^\s*([1-9]\d*)(?:\s*[,;]\s*|\s+)(0?\.\d+(?:[eE][-+]?\d+)?|\d\.?\d*[eE]-\d+)\s*$"


def recognises(head: list[str]) -> bool:
    for index, line in enumerate(head[:2]):
        if re.match(COUNT_AND_STEP, line):
            return all(re.fullmatch(NUMBER, row.strip()) for row in head[index + 1 : index + 3])
    return False


def read(lines: list[str]) -> list[Channel]:
    index, match = find(lines, COUNT_AND_STEP, "count and step")
    channel = Channel(samples(lines, index + 1, int(match[1])), dt=float(match[2]))
    return [labelled(channel, lines[:index])]
