"""Published parameters of three bentonites. Their density is only a typical one."""

from lagrangian.model import Retention
from lagrangian_materials.cam_clay import CamClay

_SATURATED = ("lambda", "kappa", "M", "zeta", "poisson", "e_ref", "p_ref")


def _clay(*values: float) -> CamClay:
    return CamClay.model_validate({"density": 2000, **dict(zip(_SATURATED, values, strict=True))})


MX80 = _clay(0.15, 0.015, 0.34, 0.55, 0.41, 1.3, 0.4e6)
KUNIGEL_SAND = _clay(0.14, 0.028, 0.63, 0.45, 0.40, 0.64, 0.84e6)
"""Kunigel V1 with 30 % of sand."""
KUNIGEL = _clay(0.115, 0.03, 0.491, 0.95, 0.40, 0.65, 3.70e6).replace(alpha=13.8, theta=0.676, l=3.15)
"""Kunigel V1, with the wetting parameters that were fitted to element tests."""

KUNIGEL_GRAIN_DENSITY = 2744.0
LOOSE_RETENTION = Retention(a=-3.10, residual=0.1)
"""Of Kunigel V1 at a dry density near 1,600 kg/m³."""
DENSE_RETENTION = Retention(a=-3.95, residual=0.1)
"""Near 1,800 kg/m³."""

MX80_SWELLING = {
    **{key: value for key, value in MX80.plain().items() if key in _SATURATED},
    **{"k0": 4.48e-15, "e_k": 0.669, "n_k": 10, "height": 0.04, "radius": 0.05},
    **{"void_ratio": 0.669, "initial_stress": 10e6},
}
"""The keys of the scenario `swelling` for a published test on MX-80."""
