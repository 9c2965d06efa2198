"""The colour bar and the keys to the lines."""

from collections.abc import Sequence
from typing import NamedTuple

from lagrangian.view.animation.canvas import LABEL, SMALL, Canvas, flowed
from lagrangian.view.fields import Shading

_BAR, _SAMPLE, _GAP, _ROW = 240, 22, 24, 34


class Key(NamedTuple):
    """`kind` is line, dashed or patch."""

    label: str
    colour: str
    kind: str


def draw_legend(canvas: Canvas, left: int, top: int, room: int, shading: Shading, keys: Sequence[Key]) -> int:
    """Draw in as many rows as it takes, and return the bottom."""
    caption = min(LABEL.width(shading.caption), room - _BAR - 20)
    widths = [caption + 20 + _BAR, *(_SAMPLE + 7 + SMALL.width(key.label) for key in keys)]
    places = flowed(widths, room, _GAP)
    canvas.text(left, top + 12, shading.caption, LABEL, room=caption)
    _draw_bar(canvas, left + caption + 14, top, shading)
    for key, (offset, row) in zip(keys, places[1:], strict=True):
        x, y = left + offset, top + row * _ROW + 7
        if key.kind == "patch":
            canvas.fill(x + 8, y - 7, x + _SAMPLE, y + 7, key.colour)
        else:
            canvas.fill(x, y - 1, x + _SAMPLE, y + 1, key.colour)
        if key.kind == "dashed":
            canvas.fill(x + 8, y - 1, x + _SAMPLE - 8, y + 1, "white")
        canvas.text(x + _SAMPLE + 7, y + 5, key.label)
    return top + _ROW * (places[-1][1] + 1)


def _draw_bar(canvas: Canvas, left: int, top: int, shading: Shading) -> None:
    band = _BAR / len(shading.colours)
    for number, colour in enumerate(shading.colours):
        canvas.fill(left + number * band, top, left + (number + 1) * band, top + 14, colour)
    for value, label in shading.axis.ticks(5):
        canvas.text(left + _BAR * float(shading.axis.fraction(value)), top + 29, label, anchor="ms")
