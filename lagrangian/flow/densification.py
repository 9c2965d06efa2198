"""How much a soil shrinks as the pore pressure of an earthquake drains away."""

import numpy as np

from lagrangian.arrays import Floats, Mask
from lagrangian.model import Model
from lagrangian.model.elasticity import bulk_over_shear
from lagrangian.solver.body import Body

LARGEST_SHEAR = 0.08
"""More shear strain than this adds no volume strain."""
_USUAL_DENSITY = 0.5
_DRAINED_BULK_OVER_SHEAR = bulk_over_shear(0.3)


def densification(model: Model) -> Floats:
    """εv/γmax = 1.5·exp(−2.5·Dr) for each zone: Ishihara and Yoshimine's curves, as Yoshimine and others fit them."""
    densities = [soil.relative_density or _USUAL_DENSITY for soil in model.hydraulics.values()]
    return np.asarray(1.5 * np.exp(-2.5 * np.array([*densities, _USUAL_DENSITY])[model.zone_hydraulics]))


def elastic_moduli(body: Body) -> Floats:
    """Each zone's small-strain K and G at its σ′v0, (2, zones), Pa."""
    moduli = np.empty((2, len(body.soil)))
    for soil in np.unique(body.soil):
        own = body.soil == soil
        vertical = body.vertical[own]
        moduli[0, own], moduli[1, own] = body.materials[soil].elastic_moduli(
            vertical if vertical.any() else None
        )
    return moduli


def has_undrained_moduli(body: Body) -> Mask:
    """The zones whose K holds the water's stiffness."""
    return np.asarray(np.array([material.has_undrained_moduli for material in body.materials])[body.soil])


def drained_bulk(bulk: Floats, shear: Floats) -> Floats:
    """The skeleton's K, Pa, from the undrained soil's moduli: its Poisson's ratio is at most 0.3."""
    return np.minimum(bulk, _DRAINED_BULK_OVER_SHEAR * shear)
