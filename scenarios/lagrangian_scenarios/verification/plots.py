"""Small pictures of computed curves over their references."""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from PIL import Image

from lagrangian.view.colours import FAINT, GRID, SERIES
from lagrangian_scenarios.verification.checks import Plot

_MOST_DOTS = 25


def _draw(panel: Axes, plot: Plot) -> None:
    x = np.asarray(plot.x)
    for number, (label, y) in enumerate(plot.references.items()):
        colour = SERIES[number % len(SERIES)] + "50" if len(plot.references) > 1 else FAINT
        panel.plot(x, y, color=colour, linewidth=3.5, label=label)
    for number, (label, y) in enumerate(plot.computed.items()):
        style = "-" if len(x) > _MOST_DOTS else "o" if plot.references else "o-"
        panel.plot(x, y, style, color=SERIES[number % len(SERIES)], linewidth=1, markersize=3.5, label=label)
    panel.set(xlabel=plot.x_label, ylabel=plot.y_label)
    if plot.x_log:
        panel.set_xscale("log")
        if x.max() < 100 * x.min():
            panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        panel.tick_params(axis="x", which="minor", labelbottom=False)
        panel.xaxis.set_major_formatter("{x:g}")
    if plot.y_log:
        panel.set_yscale("log")
    panel.grid(color=GRID)
    panel.spines[["top", "right"]].set_visible(False)
    panel.legend(frameon=False, loc="lower left", bbox_to_anchor=(0, 1), ncols=2, fontsize=9, borderaxespad=0)


def save_plots(plots: Sequence[Plot], path: Path) -> None:
    """A PNG with the plots two to a row."""
    columns, rows = min(len(plots), 2), (len(plots) + 1) // 2
    figure = Figure(figsize=(2.4 + 3.8 * columns, 3 * rows), layout="constrained")
    for number, plot in enumerate(plots):
        _draw(figure.add_subplot(rows, columns, number + 1), plot)
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=90)
    path.parent.mkdir(parents=True, exist_ok=True)
    # A palette makes the file a third of the size.
    Image.open(drawn).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
