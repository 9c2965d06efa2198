"""The creep material's parameters from one load stage of an oedometer test."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lagrangian.arrays import Floats
from lagrangian.errors import InputError
from lagrangian.model.hydraulics import UNIT_WEIGHT
from lagrangian_materials.creep import Creep

# Taylor's construction: at 90 % consolidation Tv = 0.848, and √t is 1.15 times that of the early straight line.
_T90, _TAYLOR = 0.848, 1.15


@dataclass(frozen=True)
class CreepFit:
    """`secondary_compression` is Cα, strain for a decade of time. M is in Pa, `lambda0` in Pa·s and `t90` in s."""

    secondary_compression: float
    a: float
    lambda0: float
    constrained_modulus: float
    t90: float

    def material(self, density: float, poisson: float = 0.3) -> Creep:
        """The soil."""
        shear = self.constrained_modulus * (0.5 - poisson) / (1 - poisson)
        moduli = {"shear_modulus": shear, "poisson": poisson}
        return Creep.model_validate({"density": density, "a": self.a, "lambda0": self.lambda0, **moduli})

    def conductivity(self, drainage_length: float) -> float:
        """k in m/s, for a specimen whose water travels at most so many metres: half its height if both faces drain."""
        return _T90 * drainage_length**2 / self.t90 * UNIT_WEIGHT / self.constrained_modulus


def _ninety_per_cent(times: Floats, strains: Floats, primary: float) -> tuple[float, float]:
    """Taylor's t90, s, and the strain then."""
    early, roots = strains < 0.5 * primary, np.sqrt(times)
    if early.sum() < 2:
        raise InputError("the curve needs two readings in the first half of primary consolidation")
    slope, offset = np.polyfit(roots[early], strains[early], 1)
    above = strains - (offset + slope / _TAYLOR * roots)
    crossed = np.flatnonzero(~early[1:] & (above[1:] < 0) & (above[:-1] >= 0))
    if len(crossed) == 0:
        raise InputError(
            "the curve shows no end of primary consolidation; give readings that go on for longer"
        )
    pair = [crossed[0] + 1, crossed[0]]
    root = float(np.interp(0, above[pair], roots[pair]))
    return root**2, float(offset + slope / _TAYLOR * root)


def _creep_curve(times: Floats, creep: Floats, slope: float) -> tuple[float, float]:
    """The a and t0 of εc = ln(1 + t/t0)/a, by least squares from the straight line in ln t."""
    from scipy.optimize import least_squares

    def misfit(logs: Floats) -> Floats:
        return np.asarray((np.logaddexp(0, np.log(times) - logs[1]) / np.exp(logs[0]) - creep) / slope)

    a, onset = np.exp(least_squares(misfit, [-math.log(slope), math.log(times[0]) - creep[0] / slope]).x)
    return float(a), float(onset)


def fit_creep(
    times: ArrayLike,
    strains: ArrayLike,
    load: float,
    *,
    constrained_modulus: float | None = None,
    drained_at: float = 6000.0,
) -> CreepFit:
    """Fit the compressive `strains` at `times`, s, under an added `load`, Pa.

    From `drained_at` on, when primary consolidation has to be over, the strain less load/M is fitted with
    εc = ln(1 + a·load·t/λ0)/a. Without a `constrained_modulus`, M comes from Taylor's root-time construction,
    which counts the creep before t90 as primary.
    """
    t, strain = np.asarray(times, dtype=np.float64), np.asarray(strains, dtype=np.float64)
    if (
        t.ndim != 1
        or t.shape != strain.shape
        or not np.isfinite([t, strain]).all()
        or (np.diff(t) <= 0).any()
    ):
        raise InputError("give rising times in seconds, and one strain for each")
    if not (load > 0 and drained_at > 0 and (constrained_modulus is None or constrained_modulus > 0)):
        raise InputError("the load, the modulus and drained_at must be above zero")
    if np.abs(strain).max(initial=0) >= 1:
        raise InputError("strains are fractions: divide per cents by 100, or settlements by the height")
    t, strain = t[t > 0], strain[t > 0]
    late = t >= drained_at
    if late.sum() < 2 or t[-1] < 3 * t[late][0]:
        raise InputError(
            f"the curve needs readings from {drained_at:g} s to three times that; or lower drained_at"
        )
    slope, drained = map(float, np.polyfit(np.log(t[late] / drained_at), strain[late], 1))
    if not 2e-3 * drained < slope < drained:
        raise InputError("the late readings show no creep; strains must be positive in compression, and grow")
    t90, strain90 = _ninety_per_cent(t, strain, drained)
    if t90 > drained_at:
        raise InputError(f"primary consolidation lasts beyond {t90:.3g} s; give a later drained_at")
    primary = load / constrained_modulus if constrained_modulus else strain90 / 0.9
    if primary >= drained:
        raise InputError(
            f"load/M = {primary:.3g} leaves no creep in the strain of {drained:.3g}; give a larger M"
        )
    # The effective stress arrives H²/3cv late, on average.
    a, onset = _creep_curve(t[late] - t90 / (3 * _T90), strain[late] - primary, slope)
    return CreepFit(math.log(10) / a, a, a * load * onset, load / primary, t90)
