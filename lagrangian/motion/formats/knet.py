"""NIED's K-NET and KiK-net: a header that ends with "Memo.", then counts with an offset."""

from lagrangian.errors import InputError
from lagrangian.motion.channel import Channel
from lagrangian.motion.formats.fields import find, positive, samples
from lagrangian.motion.units import GAL, is_vertical

NAME = "knet"
# KiK-net numbers its channels; suffix 1 is the borehole and 2 the surface.
_KIK_NET = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def recognises(head: list[str]) -> bool:
    return all(any(line.startswith(label) for line in head[:10]) for label in ("Origin Time", "Lat."))


def read(lines: list[str]) -> list[Channel]:
    rate = positive(lines, r"^Sampling Freq\(Hz\)", "sampling frequency")
    duration = positive(lines, r"^Duration Time\(s\)", "duration")
    scale = positive(lines, "^Scale Factor", "scale factor") / positive(lines, r"\(gal\)/", "scale factor")
    direction = find(lines, r"^Dir\.\s+(\S+)", "direction")[1][1]
    name = _KIK_NET.get(direction, direction.replace("-", ""))
    start = find(lines, r"^Memo\.", "last line, Memo.")[0] + 1
    # The duration is in whole seconds, so the last one may run over.
    promised = round(min(rate * duration, 1e12))
    present = sum(len(line.split()) for line in lines[start:])
    counts = samples(lines, start, max(promised, present, 1))
    if len(counts) > promised + rate:
        raise InputError(f"the file is longer than its header's {duration:g} s; keep one record to a file")
    return [
        Channel((counts - counts.mean()) * scale, name, dt=1 / rate, unit=GAL, vertical=is_vertical(name))
    ]
