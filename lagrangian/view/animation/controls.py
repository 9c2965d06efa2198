"""The viewer's bar of buttons."""

from collections.abc import Sequence

from PIL import Image, ImageDraw

from lagrangian.view.animation.canvas import SMALL, Box, Canvas, Style, flowed
from lagrangian.view.colours import BLUE, FAINT, INK

_MARGIN, _ROW, _BUTTON = 28, 30, 24
_BACKGROUND = "#eef1f4"
_PLAIN, _CHOSEN = Style(13, INK), Style(13, "white")


class Controls:
    """Play, the slider, exaggeration, a button for each field, and a line of status.

    The boxes are in the window's pixels; the bar lies along its bottom.
    """

    def __init__(self, size: tuple[int, int], fields: Sequence[str]) -> None:
        width, height = size
        widths = [_PLAIN.width(name) + 18 for name in fields]
        places = flowed(widths, width - 2 * _MARGIN, 6)
        top = height - _ROW * (places[-1][1] + 3) - 6
        self.box = Box(0, top, width, height)

        def button(left: int, row: int, length: int) -> Box:
            return Box(left, top + 9 + row * _ROW, left + length, top + 9 + row * _ROW + _BUTTON)

        self.play = button(_MARGIN, 0, 60)
        self.more = button(width - _MARGIN - _BUTTON, 0, _BUTTON)
        self.less = button(self.more.left - 150 - _BUTTON, 0, _BUTTON)
        self.slider = button(self.play.right + 20, 0, self.less.left - self.play.right - 44)
        self.fields = {
            name: button(_MARGIN + left, row + 1, length)
            for name, length, (left, row) in zip(fields, widths, places, strict=True)
        }

    def share_at(self, x: float) -> float:
        """How far along the slider a pixel is, from 0 to 1."""
        return min(1.0, max(0.0, (x - self.slider.left) / self.slider.width))

    def draw(
        self, image: Image.Image, playing: bool, share: float, field: str, exaggeration: float, status: str
    ) -> None:
        """Draw the bar on a picture of the whole window."""
        canvas, pen, slider = Canvas(image), ImageDraw.Draw(image), self.slider
        canvas.fill(*self.box, _BACKGROUND)
        buttons = [(self.play, "Pause" if playing else "Play", True), (self.less, "−", False)]
        buttons += [
            (self.more, "+", False),
            *((box, name, name == field) for name, box in self.fields.items()),
        ]
        for box, label, chosen in buttons:
            pen.rounded_rectangle(box, 4, BLUE if chosen else "white", BLUE if chosen else FAINT)
            canvas.text(box.left + box.width / 2, box.top + 17, label, _CHOSEN if chosen else _PLAIN, "ms")
        middle, knob = slider.top + _BUTTON / 2, slider.left + share * slider.width
        canvas.fill(slider.left, middle - 2, slider.right, middle + 2, FAINT)
        canvas.fill(slider.left, middle - 2, knob, middle + 2, BLUE)
        pen.rounded_rectangle((knob - 4, slider.top + 2, knob + 4, slider.bottom - 2), 3, BLUE)
        between = (self.less.right + self.more.left) / 2
        canvas.text(between, slider.top + 17, f"exaggerate × {exaggeration:g}", _PLAIN, "ms")
        canvas.text(_MARGIN, self.box.bottom - 10, status, SMALL, room=self.box.width - 2 * _MARGIN)
