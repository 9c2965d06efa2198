"""Saturated bentonite that swells freely, or into a gap."""

import math
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field, field_validator

from lagrangian import Drained, Fixed, Gap, Hydraulics, InputError, Model, Simulation
from lagrangian.flow import Times
from lagrangian.model import Condition
from lagrangian.model.quantities import NOT_NEGATIVE, POSITIVE, Length, Number, Speed, Stress
from lagrangian_materials.cam_clay import CamClay
from lagrangian_scenarios.swelling.clays import KUNIGEL_SAND
from lagrangian_scenarios.swelling.cylinder import DAY, Cylinder, Size

_RAMP = 60.0
# Of the height. With far less, Newton's difference quotients would straddle the contact.
_LID_GIVES = 1e-5
_MOST_FALL = 30.0


class Swelling(Cylinder):
    """Saturated bentonite in a smooth tube takes up water at its top, and swells freely or into a gap.

    It starts at `void_ratio` with an isotropic effective `initial_stress`, positive in compression, and a suction
    of that size, which falls to zero at the top in a minute. k = `k0`·(e/`e_k`)^`n_k`. A lid stands `gap` above it.
    """

    name: ClassVar[str] = "swelling"
    usual_clay: ClassVar[CamClay] = KUNIGEL_SAND
    rows: ClassVar[int] = 120

    k0: Annotated[Speed, POSITIVE] = 2.68e-13
    e_k: Annotated[Number, POSITIVE] = 0.539
    n_k: Annotated[Number, Field(ge=0, le=30)] = 2.15
    height: Size = 0.045
    radius: Size = 0.055
    void_ratio: Number = 0.539
    initial_stress: Stress = 1.29e6
    gap: Annotated[Length, NOT_NEGATIVE] | None = None
    times: Times = (10 * DAY, 90 * DAY, 360 * DAY)

    @field_validator("initial_stress")
    @classmethod
    def _is_compression(cls, stress: float) -> float:
        if stress <= 0:
            raise InputError(
                f'this is positive in compression, as in "1.29 MPa"; clay has no stiffness at {stress:g}'
            )
        return stress

    def _lid(self) -> Gap | None:
        """Its stiffness suits the pressure to come, which a wide gap lowers by many decades."""
        if self.gap is None:
            return None
        fall = (1 + self.void_ratio) * self.gap / self.height / self.lambda_
        pressure = self.initial_stress * math.exp(-min(fall, _MOST_FALL))
        return Gap(nodes="surface", width=self.gap, normal_stiffness=pressure / (_LID_GIVES * self.height))

    def model(self) -> Model:
        self.clay()  # its errors name the keys as they are here
        pores = Hydraulics(
            conductivity=self.k0,
            porosity=self.void_ratio / (1 + self.void_ratio),
            conductivity_law="void_ratio_power",
            exponent=self.n_k,
            reference_void_ratio=self.e_k,
        )
        conditions: list[Condition] = [Fixed(nodes="base"), Drained(nodes="surface", pressure=0, ramp=_RAMP)]
        conditions += [
            Fixed(nodes="left", y=False),
            Fixed(nodes="right", y=False),
            *filter(None, [self._lid()]),
        ]
        # The swelling starts as a thin skin, so the zones get thinner towards the top.
        levels = 1 - np.linspace(1, 0, self.rows + 1) ** 1.5
        title = "Bentonite swelling " + (
            "freely" if self.gap is None else f"into a gap of {1e3 * self.gap:g} mm"
        )
        return self.cylinder(title, ((0, 1), levels), pores, conditions)

    def prepare(self, simulation: Simulation) -> None:
        self.soak(simulation, self.initial_stress, self.initial_stress)

    def readings(self, simulation: Simulation) -> dict[str, float]:
        readings = {"heave_m": 0.0 - simulation.settlement("top")}
        if (lid := self._lid()) is not None:
            readings["axial_pressure_pa"] = lid.contact(simulation).pressure if simulation.time else 0.0
        return readings

    def results(self, simulation: Simulation) -> dict[str, Any]:
        """The heave at the `times`, when the gap closed if it did, and the last pressure on the lid."""
        lid = self._lid()
        contact = lid.contact(simulation) if lid is not None and simulation.time else None
        return {
            "heave_m": simulation.findings.get("heave_m", []),
            "closure_time_s": contact and contact.closed_at,
            "axial_pressure_pa": contact.pressure if contact else 0.0,
        }
