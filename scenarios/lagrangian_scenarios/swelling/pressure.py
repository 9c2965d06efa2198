"""Unsaturated bentonite that is wetted at constant volume, in a cell with a rough wall."""

import math
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field, field_validator

from lagrangian import Drained, Fixed, Hydraulics, Joint, Model, Simulation
from lagrangian.flow import Times, pore_water
from lagrangian.model import Condition, KeyedError, Retention
from lagrangian.model.quantities import Angle, Density, Number
from lagrangian.solver.contact import Stiffness
from lagrangian_materials.cam_clay import CamClay, Compacted
from lagrangian_scenarios.swelling.clays import KUNIGEL, KUNIGEL_GRAIN_DENSITY, LOOSE_RETENTION
from lagrangian_scenarios.swelling.cylinder import DAY, Cylinder, Size

_NORMAL_STIFFNESS = 1e15


class SwellingPressure(Cylinder):
    """Compacted bentonite takes up water at its base, between smooth fixed ends and inside a rough wall.

    The sample has a `dry_density` and a `water_content`, a fraction, and no total stress. Its conductivity is
    Kozeny and Carman's for its share of `montmorillonite`. The wall is a `Joint` of `friction` and
    `shear_stiffness`. With no friction, one column of zones is enough.
    """

    name: ClassVar[str] = "swelling-pressure"
    usual_clay: ClassVar[CamClay] = KUNIGEL.replace(alpha=11.68, theta=0.66, l=3.79)

    alpha: Number
    theta: Number
    l: Number  # noqa: E741
    grain_density: Density = KUNIGEL_GRAIN_DENSITY
    montmorillonite: Number = 0.507
    retention: Retention = LOOSE_RETENTION
    dry_density: Density = 1600.0
    water_content: Number = 0.0953
    friction: Angle = math.degrees(math.atan(0.3))
    shear_stiffness: Stiffness = 1e11
    height: Size = 0.02
    radius: Size = 0.03
    rows: Annotated[int, Field(ge=2, le=200)] = 24
    columns: Annotated[int, Field(ge=1, le=50)] = 6
    times: Times = (0.1 * DAY, DAY, 2 * DAY, 15 * DAY)

    @field_validator("retention", mode="before")
    @classmethod
    def _keeps_the_keys_that_are_not_set(cls, given: Any) -> Any:
        return LOOSE_RETENTION.plain() | given if isinstance(given, dict) else given

    def sample(self) -> Compacted:
        """The clay before it is wetted."""
        return Compacted(**{key: getattr(self, key) for key in Compacted.model_fields})

    def clay(self) -> CamClay:
        return super().clay().replace(void_ratio=self.sample().void_ratio)

    def wall(self) -> Joint:
        """The side of the cell."""
        stiffnesses = {"normal_stiffness": _NORMAL_STIFFNESS, "shear_stiffness": self.shear_stiffness}
        return Joint(nodes="right", friction=self.friction, **stiffnesses)

    def model(self) -> Model:
        void_ratio = self.sample().void_ratio
        try:
            pores = Hydraulics(
                porosity=void_ratio / (1 + void_ratio),
                conductivity_law="kozeny_carman",
                grain_density=self.grain_density,
                montmorillonite=self.montmorillonite,
                retention=self.retention,
            )
        except KeyedError as error:
            raise KeyedError("dry_density" if error.key == "porosity" else error.key, error.problem) from None
        conditions: list[Condition] = [Fixed(nodes="base", x=False), Fixed(nodes="surface", x=False)]
        conditions += [Fixed(nodes="left", y=False), self.wall(), Drained(nodes="base", pressure=0)]
        # Finer at the wall, which shears the clay, and at the base, where the wetting front is steepest.
        radii = 1 - np.linspace(1, 0, (self.columns if self.friction else 1) + 1) ** 1.5
        levels = np.linspace(0, 1, self.rows + 1) ** 1.5
        return self.cylinder("Swelling-pressure test of bentonite", (radii, levels), pores, conditions)

    def prepare(self, simulation: Simulation) -> None:
        self.soak(simulation, self.sample().suction, self.sample().effective_stress)

    def readings(self, simulation: Simulation) -> dict[str, float]:
        groups, area = simulation.model.mesh.node_groups, 0.5 * self.radius**2
        return {
            "water_uptake_m": 0.0 - pore_water(simulation).outflow / area,
            "base_pressure_pa": float(simulation.reactions[groups["base"], 1].sum()) / area,
            "top_pressure_pa": 0.0 - float(simulation.reactions[groups["surface"], 1].sum()) / area,
        }

    def results(self, simulation: Simulation) -> dict[str, Any]:
        """At the `times`: the total pressures on the two ends, and the water taken up for unit area."""
        return dict(reversed(simulation.findings.items()))
