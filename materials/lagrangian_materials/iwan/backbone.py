"""The backbone curve of one spring, with stress in units of τf and strain in units of τf/G."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lagrangian.arrays import Floats
from lagrangian.errors import InputError


class Backbone(NamedTuple):
    """Corners at strains y_j and stresses F_j, with F_n = 1. Segment j, before corner j, has the slope k_j.

    In parallel form, element j has the stiffness f_j = k_j − k_(j+1) and slips at the force g_j = f_j·y_j.
    """

    strain: tuple[float, ...]
    stress: tuple[float, ...]
    compliance: tuple[float, ...]
    stiffness: tuple[float, ...]
    force: tuple[float, ...]

    @classmethod
    def through(cls, strain: Floats, stress: Floats) -> "Backbone":
        """From the corners of a rising, concave curve."""
        slope = np.diff(stress, prepend=0) / np.diff(strain, prepend=0)
        stiffness = np.maximum(slope - np.append(slope[1:], 0), 0)
        return cls(*(tuple(v.tolist()) for v in (strain, stress, 1 / slope, stiffness, stiffness * strain)))

    def stored_at(self, stress: Floats) -> Floats:
        """E_p = ½·Σ f_j·x_j² after loading straight to each stress."""
        strain = np.interp(stress, (0, *self.stress), (0, *self.strain))
        return np.asarray(0.5 * np.minimum(strain[..., None], self.strain) ** 2 @ self.stiffness)


def hardin_drnevich(sliders: int) -> Backbone:
    """Close to τ = γ/(1 + γ): f_j = 2(1 − z_j)/n and g_j = 2·z_j/n with z_j = j/(n + 1), so that F_j = j/n."""
    j = np.arange(1.0, sliders + 1)
    return Backbone.through(j / (sliders + 1 - j), j / sliders)


def from_modulus_reduction(curve: Sequence[tuple[float, float]], sliders: int) -> tuple[Backbone, float]:
    """The backbone of points (γ, G/G0), and its strength τf/G0.

    Points are added, or left out, evenly in log γ until there is one for each slider. Springs cannot soften or
    stiffen, so the curve ends at its peak and is bridged where it is hollow.
    """
    strain, ratio = np.transpose(curve)
    if (strain <= 0).any() or (np.diff(strain) <= 0).any() or strain[-1] > 1:
        raise InputError(
            "the strains must rise, from above 0 to at most 1; give them as fractions, not per cent"
        )
    if (ratio <= 0).any() or (ratio > 1.001).any():
        raise InputError("each G/G0 must be above 0 and at most 1")
    stress = strain * ratio
    marks = list(np.log(strain[: int(np.argmax(stress >= stress.max() * (1 - 1e-9))) + 1]))
    if len(marks) < 2:
        raise InputError("the stress γ·G/G0 must rise over at least two points")
    while len(marks) < sliders:
        widest = int(np.argmax(np.diff(marks)))
        marks.insert(widest + 1, 0.5 * (marks[widest] + marks[widest + 1]))
    corners = np.array(marks)[np.linspace(0, len(marks) - 1, sliders).round().astype(int)]
    stress = np.exp(np.interp(corners, np.log(strain), np.log(stress)))
    strain = np.exp(corners)
    stress = _bridged(strain, stress)
    strength = float(stress[-1])
    return Backbone.through(strain / strength, stress / strength), strength


def _bridged(strain: Floats, stress: Floats) -> Floats:
    """The least concave curve from the origin that is nowhere below the points."""
    x, y = np.append(0, strain), np.append(0, stress)
    hull = [0]
    while (last := hull[-1]) < len(strain):
        hull.append(last + 1 + int(np.argmax((y[last + 1 :] - y[last]) / (x[last + 1 :] - x[last]))))
    return np.asarray(np.interp(strain, x[hull], y[hull]))
