"""What lasts of a contact between stages."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from lagrangian.arrays import Floats, Ints

# What an edge takes with it from one stage to the next.
_KEPT = ("normal", "area", "usual_stiffness", "approach", "normal_stress", "shear_stress")


@dataclass(frozen=True)
class Contact:
    """The outer `edges` that face a wall, with the soil on their left. Arrays are (edges, 2), one for each end.

    `approach` is how far an end has moved towards the wall, m. `normal_stress` is a total stress, positive in
    compression, and `shear_stress` is positive where the soil drags the wall along the edge; both in Pa. `area` is
    in m² for a metre or a radian. `normal` points out of the soil, as x and y. `closed_at` is the time of the first
    touch, s. `usual_stiffness`, one for each edge, stands in for stiffnesses that are not given, Pa/m.
    """

    edges: Ints
    normal: Floats
    area: Floats
    usual_stiffness: Floats
    approach: Floats
    normal_stress: Floats
    shear_stress: Floats
    closed_at: float | None = None

    @property
    def pressure(self) -> float:
        """The normal force over the whole area, Pa."""
        return float(np.average(self.normal_stress, weights=self.area))

    @property
    def force(self) -> Floats:
        """What the wall puts on the soil, as x and y: N for a metre or a radian."""
        along = self.normal[:, ::-1] * (-1, 1)
        pushed, dragged = (
            (self.area * stress).sum(axis=1) for stress in (self.normal_stress, self.shear_stress)
        )
        return np.asarray(-(pushed @ self.normal + dragged @ along))

    def continuing(self, earlier: "Contact") -> Self:
        """This, with the wall and the state of `earlier` on the edges that they share."""
        now, before = (contact.edges @ (1 << 31, 1) for contact in (self, earlier))
        _, own, theirs = np.intersect1d(now, before, return_indices=True)
        arrays = {name: getattr(self, name).copy() for name in _KEPT}
        for name, values in arrays.items():
            values[own] = getattr(earlier, name)[theirs]
        return replace(self, closed_at=earlier.closed_at, **arrays)
