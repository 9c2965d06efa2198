"""How a soil holds water and lets it through."""

from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from lagrangian.arrays import Floats
from lagrangian.model.parameters import KeyedError, Parameters
from lagrangian.model.quantities import NOT_NEGATIVE, POSITIVE, Density, Number, Speed, Stress

WATER_MODULUS = 2.2e9
UNIT_WEIGHT = 9810.0
"""The γw that turns a conductivity into a flow for a pressure gradient, N/m³, whatever the model's gravity."""

LEAST_STRESS = 100.0
"""The stress power law has no value at zero stress, so it takes no less than this, Pa."""

_VISCOSITY, _SHAPE_FACTOR, _LEAST_VOIDS = 1e-3, 5.0, 1e-6

ConductivityLaw = Literal[
    "constant", "void_ratio_squared", "stress_power", "void_ratio_power", "kozeny_carman"
]

# For each law, the keys that it needs and those that it may take.
_KEYS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "constant": (("conductivity",), ()),
    "void_ratio_squared": (("conductivity",), ("reference_void_ratio",)),
    "void_ratio_power": (("conductivity", "exponent"), ("reference_void_ratio",)),
    "stress_power": (("conductivity", "exponent"), ("unloading_exponent", "reference_stress")),
    "kozeny_carman": (("grain_density", "montmorillonite"), ()),
}


class Retention(Parameters):
    """Se = 1/(1 + s^b·exp a) at a suction of s MPa, and Sr = residual + (1 − residual)·Se. `m` is Mualem's."""

    a: Annotated[Number, Field(ge=-50, le=50)]
    b: Annotated[Number, POSITIVE] = 1.0
    residual: Annotated[Number, Field(ge=0, lt=1)] = 0.0
    m: Annotated[Number, Field(gt=0, le=1)] = 1.0

    def effective_saturation(self, suction: ArrayLike) -> Floats:
        """Se at a suction in Pa; one where there is none."""
        return np.asarray(1 / (1 + (np.maximum(suction, 0) / 1e6) ** self.b * np.exp(self.a)))

    def suction(self, effective: ArrayLike) -> Floats:
        """The suction at Se, Pa."""
        return np.asarray(1e6 * ((1 / np.asarray(effective) - 1) / np.exp(self.a)) ** (1 / self.b))

    def saturation(self, effective: ArrayLike) -> Floats:
        """Sr at Se."""
        return np.asarray(self.residual + (1 - self.residual) * np.asarray(effective))

    def relative_conductivity(self, effective: Floats) -> Floats:
        """Mualem's √Se·[1 − (1 − Se^(1/m))^m]²."""
        return np.asarray(np.sqrt(effective) * (1 - (1 - effective ** (1 / self.m)) ** self.m) ** 2)


class Hydraulics(Parameters):
    """A soil's pores. `conductivity` is the horizontal k0 in m/s, and `anisotropy` is horizontal over vertical.

    | `conductivity_law` | k |
    |---|---|
    | constant | k0 |
    | void_ratio_squared | k0·((1 + e)/(1 + er))² |
    | void_ratio_power | k0·(e/er)^exponent |
    | stress_power | k0·(σy/σr)^−exponent·(σ′/σy)^−unloading_exponent, with σy the largest σ′ so far |
    | kozeny_carman | of the voids between and outside the layers of a bentonite, in series |

    The references er and σr are the first state unless given. σ′ is the major principal effective stress.
    Under the `critical_gradient` ic, k falls to k·i/ic. Without a `retention` curve the soil stays saturated.
    `relative_density` and `montmorillonite` are fractions.
    """

    conductivity: Annotated[Speed, NOT_NEGATIVE] | None = None
    porosity: Annotated[Number, Field(gt=0, lt=1)]
    anisotropy: Annotated[Number, POSITIVE] = 1.0
    conductivity_law: ConductivityLaw = "constant"
    exponent: Annotated[Number, NOT_NEGATIVE] | None = None
    unloading_exponent: Annotated[Number, NOT_NEGATIVE] | None = None
    reference_void_ratio: Annotated[Number, POSITIVE] | None = None
    reference_stress: Annotated[Stress, POSITIVE] | None = None
    grain_density: Annotated[Density, POSITIVE] | None = None
    montmorillonite: Annotated[Number, Field(gt=0, le=1)] | None = None
    critical_gradient: Annotated[Number, POSITIVE] | None = None
    relative_density: Annotated[Number, Field(gt=0, le=1)] | None = None
    retention: Retention | None = None

    @model_validator(mode="after")
    def _suits_its_law(self) -> Self:
        law = self.conductivity_law
        needed, allowed = _KEYS[law]
        for key in dict.fromkeys(key for keys in _KEYS.values() for key in (*keys[0], *keys[1])):
            if getattr(self, key) is None and key in needed:
                raise KeyedError(key, f"the conductivity law '{law}' needs this value; add it")
            if getattr(self, key) is not None and key not in needed + allowed:
                raise KeyedError(key, f"the conductivity law '{law}' has no use for this; remove it")
        if law == "kozeny_carman" and self._interlayer(np.array(self.void_ratio))[0] >= self.void_ratio:
            raise KeyedError(
                "porosity", "the clay's layers would fill all the voids; check it and grain_density"
            )
        return self

    @property
    def void_ratio(self) -> float:
        """The first e."""
        return self.porosity / (1 - self.porosity)

    def saturated_conductivity(self, void_ratio: Floats, stresses: Floats | None = None) -> Floats:
        """The horizontal k, m/s. The stress law needs the present, the largest and the first σ′, (3, ...), Pa."""
        e, reference = np.maximum(void_ratio, _LEAST_VOIDS), self.reference_void_ratio or self.void_ratio
        first, exponent = self.conductivity or 0.0, self.exponent or 0.0
        if self.conductivity_law == "void_ratio_squared":
            return np.asarray(first * ((1 + e) / (1 + reference)) ** 2)
        if self.conductivity_law == "void_ratio_power":
            return np.asarray(first * (e / reference) ** exponent)
        if self.conductivity_law == "kozeny_carman":
            return self._two_voids(e)
        if self.conductivity_law == "stress_power" and stresses is not None:
            present, largest, start = np.maximum(stresses, LEAST_STRESS)
            largest = np.maximum(largest, present)
            unloading = exponent if self.unloading_exponent is None else self.unloading_exponent
            loaded = (largest / (self.reference_stress or start)) ** -exponent
            return np.asarray(first * loaded * (present / largest) ** -unloading)
        return np.full(np.shape(e), first)

    def _interlayer(self, e: Floats) -> tuple[Floats, Floats]:
        """The void ratio between the layers, and the specific surface in 1/m."""
        gravity = (self.grain_density or 0.0) / 1000
        dry = gravity / (1 + e)
        content = (self.montmorillonite or 0.0) / (0.052 + 10**-5.42 * dry**12.1)
        return content / 100 * gravity, 36e6 * content * dry

    def _two_voids(self, e: Floats) -> Floats:
        inner, surface = self._interlayer(e)
        voids = np.array([inner, np.maximum(e - inner, _LEAST_VOIDS)])
        resistances = (
            _SHAPE_FACTOR * _VISCOSITY * surface**2 * (voids / e) ** (4 / 3) * (1 + voids) / voids**3
        )
        return np.asarray(UNIT_WEIGHT / resistances.sum(axis=0))
