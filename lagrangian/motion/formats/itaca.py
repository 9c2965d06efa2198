"""The Italian accelerometric archive's older format: 10 header lines, then fields of 14 characters."""

from lagrangian.motion.channel import Channel
from lagrangian.motion.formats.fields import find, positive, samples
from lagrangian.motion.units import is_vertical, stated_quantity, stated_unit

NAME = "itaca-old"


def recognises(head: list[str]) -> bool:
    return any(line.startswith("Event Date & Time") for line in head[:10])


def read(lines: list[str]) -> list[Channel]:
    index, content = find(lines, r"^\w+ time series.*", "line that names the series")
    name = find(lines, r"^Orientation\s*:\s*(\S+)", "orientation")[1][1]
    channel = Channel(
        samples(lines, index + 1, int(positive(lines, "^Number of Data", "number of data")), width=14),
        name,
        dt=positive(lines, r"^Time Increment \(s\)", "time increment"),
        unit=stated_unit(content[0]),
        quantity=stated_quantity(content[0]),
        vertical=is_vertical(name),
    )
    return [channel]
