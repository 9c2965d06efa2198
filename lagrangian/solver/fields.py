"""The zone fields that go into the results."""

import numpy as np

from lagrangian.arrays import Floats
from lagrangian.solver.body import Body
from lagrangian.solver.zones import STRESSES


def pressure_ratio(excess: Floats, ru_stress: Floats) -> Floats:
    """ru: excess pore pressure over σ′v0, and zero in soil that makes none."""
    return np.asarray(excess * (ru_stress > 0) / np.where(ru_stress > 0, ru_stress, 1))


def zone_fields(body: Body) -> dict[str, Floats]:
    """A value for each zone; zero where a zone is absent or its law has no such output."""
    pressure = (body.pore_pressure + body.mean("excess")) * body.active
    fields = dict(zip(STRESSES, body.mean_stress(), strict=True))
    fields["pore_pressure"] = pressure
    ru_stress = body.mean("ru_stress")
    if ru_stress.any():
        fields["ru"] = pressure_ratio(pressure - body.steady_pressure, ru_stress)
        fields["liquefiable"] = (ru_stress > 0).astype(np.float64)
    fields["shear_strain"] = np.hypot(body.mean("strain_x"), body.mean("strain_xy"))
    fields["max_shear_strain"] = np.sqrt(body.mean("max_shear_squared"))
    fields["volume_strain"] = body.mean("strain_volume")
    fields["active"] = body.active.astype(np.float64)
    for name in dict.fromkeys(name for part in body.parts for name in part.law.outputs):
        fields[name] = body.mean(name)
    return fields
