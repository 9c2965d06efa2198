"""A picture of a ground motion: its three histories and its response spectrum."""

import warnings
from pathlib import Path

import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from lagrangian.errors import InputError
from lagrangian.motion import Motion, response_spectrum
from lagrangian.view.fonts import JAPANESE_FONTS

_PERIODS = np.geomspace(0.02, 10, 150)
_SUFFIXES = (".png", ".pdf", ".svg")
_HISTORIES = {"acceleration": "m/s²", "velocity": "m/s", "displacement": "m"}
_INK, _FAINT = "#1f4e79", "#b4b4b4"


def plot_motion(motion: Motion, path: str | Path, title: str = "", original: Motion | None = None) -> None:
    """Save the picture as PNG, PDF or SVG. `original`, the motion before processing, is drawn in grey."""
    target = Path(path)
    if target.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path}: end the plot's name with {', '.join(_SUFFIXES[:-1])} or {_SUFFIXES[-1]}")
    figure = Figure(figsize=(12, 6), layout="constrained")
    panels = figure.subplot_mosaic([[name, "spectrum"] for name in _HISTORIES], width_ratios=[2, 1])
    if original is not None:
        _draw(panels, original, _FAINT, "as read")
    _draw(panels, motion, _INK, "processed")
    _label(panels, motion)
    if original is not None:
        panels["spectrum"].legend(frameon=False)
    figure.suptitle(title or motion.name, parse_math=False, fontfamily=_fonts(), fontsize=12)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure.savefig(target, dpi=120)
    except OSError as error:
        raise InputError(f"{path}: the plot cannot be written ({error.strerror}); choose another") from None


def _draw(panels: dict[str, Axes], motion: Motion, colour: str, label: str) -> None:
    for name in _HISTORIES:
        panels[name].plot(motion.times, getattr(motion, name), color=colour, linewidth=0.8)
    panels["spectrum"].semilogx(_PERIODS, response_spectrum(motion, _PERIODS), color=colour, label=label)


def _label(panels: dict[str, Axes], motion: Motion) -> None:
    for (name, unit), peak in zip(_HISTORIES.items(), (motion.pga, motion.pgv, motion.pgd), strict=True):
        panels[name].set(ylabel=f"{name.capitalize()} ({unit})", xlim=(0, motion.duration))
        panels[name].set_title(f"peak {peak:.3g} {unit}", loc="right", fontsize=9)
        panels[name].tick_params(labelbottom=name == "displacement")
    panels["displacement"].set_xlabel("Time (s)")
    panels["acceleration"].set_title(
        f"Arias intensity {motion.arias_intensity:.3g} m/s, 5–95 % in {motion.significant_duration:.3g} s",
        loc="left",
        fontsize=9,
    )
    spectrum = panels["spectrum"]
    spectrum.set(xlabel="Period (s)", ylabel="Pseudo-acceleration (m/s²)", xlim=_PERIODS[[0, -1]])
    spectrum.set_ylim(bottom=0)
    spectrum.set_title("Response spectrum, 5 % damping", loc="left", fontsize=9)
    spectrum.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    for panel in panels.values():
        panel.grid(color="#e8e8e8", which="both")
        panel.spines[["top", "right"]].set_visible(False)


def _fonts() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in JAPANESE_FONTS if name in installed)]
