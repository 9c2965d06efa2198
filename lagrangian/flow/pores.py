"""The hydraulics of some zones, as arrays."""

from typing import NamedTuple

import numpy as np

from lagrangian.arrays import Floats, Ints, Mask
from lagrangian.model import Model


class Wetness(NamedTuple):
    """Se, Sr and the share of the saturated conductivity, each at the zones' corners."""

    effective: Floats
    saturation: Floats
    conductivity: Floats

    def in_zones(self, shares: Floats) -> Floats:
        """Each zone's mean Se, which is exactly one where it is saturated."""
        return np.asarray(1 - (shares * (1 - self.effective)).sum(axis=1))


def major_compression(sxx: Floats, syy: Floats, sxy: Floats, szz: Floats) -> Floats:
    """The major principal stress, positive in compression."""
    return np.asarray(np.maximum(np.hypot(0.5 * (sxx - syy), sxy) - 0.5 * (sxx + syy), -szz))


class Pores:
    """For some zones that all have hydraulics. `critical_gradient` is None if all follow Darcy's law."""

    def __init__(self, model: Model, zones: Mask | Ints) -> None:
        entries = model.zone_hydraulics[zones]
        soils = list(model.hydraulics.values())
        self.soils = [(soils[entry], np.flatnonzero(entries == entry)) for entry in np.unique(entries)]
        self.first_void_ratio = np.array([soil.void_ratio for soil in soils])[entries]
        self.retains = np.array([soil.retention is not None for soil in soils], dtype=bool)[entries]
        critical = np.array([soil.critical_gradient or 0.0 for soil in soils])[entries]
        self.critical_gradient = critical if critical.any() else None
        self.follows_stress = any(soil.conductivity_law == "stress_power" for soil, _ in self.soils)
        self._directions = np.array([(1, 1 / soil.anisotropy) for soil in soils]).reshape(-1, 2)[entries]

    def conductivity(self, void_ratio: Floats, stresses: Floats | None) -> Floats:
        """The saturated kx and ky, (zones, 2), m/s. See `Hydraulics.saturated_conductivity`."""
        horizontal = np.empty(len(void_ratio))
        for soil, own in self.soils:
            horizontal[own] = soil.saturated_conductivity(
                void_ratio[own], None if stresses is None else stresses[:, own]
            )
        return np.asarray(horizontal[:, None] * self._directions)

    def wetness(self, pressure: Floats) -> Wetness:
        """At the corners' pore pressures, (zones, 4), Pa."""
        wetness = Wetness(*np.ones((3, *pressure.shape)))
        for soil, own in self.soils:
            if (curve := soil.retention) is not None:
                effective = wetness.effective[own] = curve.effective_saturation(-pressure[own])
                wetness.saturation[own] = curve.saturation(effective)
                wetness.conductivity[own] = curve.relative_conductivity(effective)
        return wetness
