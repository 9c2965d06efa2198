"""A layer of clay under a sudden load, drained at the top."""

from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from lagrangian import Drained, Earthquake, Hydraulics, Material, Model, Pressure, Scenario, Simulation
from lagrangian.device import Precision
from lagrangian.flow import Method, Times, consolidate, pore_water
from lagrangian.mesh.structured import rectangle
from lagrangian.model import KeyedError
from lagrangian.model.hydraulics import UNIT_WEIGHT, WATER_MODULUS
from lagrangian.model.quantities import NOT_NEGATIVE, POSITIVE, Length, Number, Speed, Stress
from lagrangian_materials.creep import Creep, Viscosity
from lagrangian_materials.elastic import Elastic

_TIME_FACTORS = (0.01, 0.03, 0.1, 0.3, 1.0, 3.0)
_STRESS_FOR_POWER_LAW = 160e3
_FRAMES_PER_DECADE = 20
_DENSITY = 1800.0


class Consolidation(Scenario):
    """A weightless clay layer on a sealed base consolidates under a sudden load.

    Creep and non-Darcy flow are off unless their keys are set. `times` default to time factors from 0.01 to 3.
    `initial_stress` is the vertical effective stress before the load: none, or 160 kPa for the stress power law.
    """

    name: ClassVar[str] = "consolidation"
    precision: ClassVar[Precision] = "f64"

    height: Annotated[Length, Field(ge=1e-4, le=1e4)] = 10.0
    load: Annotated[Stress, Field(ge=-1e10, le=1e10)] = 1e5
    bulk_modulus: Annotated[Stress, POSITIVE] = 5e6
    shear_modulus: Annotated[Stress, POSITIVE] = 3.75e6
    conductivity: Annotated[Speed, POSITIVE] = 1e-8
    porosity: Annotated[Number, Field(gt=0, lt=1)] = 0.4
    large_strain: bool = False
    conductivity_law: Literal["constant", "void_ratio_squared", "stress_power"] = "constant"
    creep_a: Annotated[Number, POSITIVE] | None = None
    creep_lambda0: Annotated[Viscosity, POSITIVE] | None = None
    critical_gradient: Annotated[Number, POSITIVE] | None = None
    times: Times | None = None
    initial_stress: Annotated[Stress, NOT_NEGATIVE] | None = None
    conductivity_exponent: Annotated[Number, NOT_NEGATIVE] = 0.8
    water_modulus: Annotated[Stress, POSITIVE] = WATER_MODULUS
    zones: Annotated[int, Field(ge=2, le=2000)] = 40
    steps_per_decade: Annotated[Number, Field(ge=2, le=1000)] = 40
    method: Method = "newton"

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.creep_a is None) != (self.creep_lambda0 is None):
            missing = "creep_a" if self.creep_a is None else "creep_lambda0"
            raise KeyedError(missing, "creep needs both creep_a and creep_lambda0 (Pa·s); set this too")
        if self.conductivity_law == "stress_power" and self.initial_stress == 0:
            raise KeyedError(
                "initial_stress", "the stress power law needs a stress to start from, such as 160e3"
            )
        if not self.large_strain and self.load >= self.constrained_modulus:
            raise KeyedError("load", "this would press the layer flat; check the moduli, which are in Pa")
        return self

    @property
    def constrained_modulus(self) -> float:
        """M = K + 4G/3, Pa."""
        return self.bulk_modulus + 4 / 3 * self.shear_modulus

    @property
    def output_times(self) -> tuple[float, ...]:
        """The `times`, or the default ones, s."""
        scale = self.height**2 * UNIT_WEIGHT / (self.conductivity * self.constrained_modulus)
        return self.times or tuple(float(f"{factor * scale:.1e}") for factor in _TIME_FACTORS)

    def material(self) -> Material:
        """The clay's skeleton."""
        elastic: dict[str, Any] = {"bulk_modulus": self.bulk_modulus, "shear_modulus": self.shear_modulus}
        if self.creep_a is None or self.creep_lambda0 is None:
            return Elastic(density=_DENSITY, **elastic)
        return Creep(density=_DENSITY, a=self.creep_a, lambda0=self.creep_lambda0, **elastic)

    def model(self) -> Model:
        width = self.height / self.zones
        pores = Hydraulics(
            conductivity=self.conductivity,
            porosity=self.porosity,
            conductivity_law=self.conductivity_law,
            exponent=self.conductivity_exponent if self.conductivity_law == "stress_power" else None,
            critical_gradient=self.critical_gradient,
        )
        mesh = rectangle(width, self.height, 1, self.zones)
        return Model(
            title="Consolidation of a clay layer",
            mesh=replace(mesh, groups={"clay": mesh.groups["all"]}),
            materials={"clay": self.material()},
            hydraulics={"clay": pores},
            water_modulus=self.water_modulus,
            conditions=(Drained(nodes="surface"),),
            gravity=0,
            large_strain=self.large_strain,
            probes={"surface": (0, self.height), "middle": (0, self.height / 2), "base": (0, 0)},
            crest="surface",
        )

    def prepare(self, simulation: Simulation) -> None:
        stress = self.initial_stress
        if stress is None:
            stress = _STRESS_FOR_POWER_LAW if self.conductivity_law == "stress_power" else 0.0
        lateral = stress * (1 - 2 * self.shear_modulus / self.constrained_modulus)
        simulation.set_stress(-lateral, -stress, szz=-lateral)
        simulation.conditions.append(Pressure(nodes="surface", pressure=stress + self.load))
        base = simulation.model.mesh.node_groups["base"][0]
        found: dict[str, list[float]] = {"times_s": [], "settlement_m": [], "base_pore_pressure_pa": []}
        simulation.findings |= found
        waiting = list(self.output_times)

        # Noted as the stage goes, so that a run which stops early keeps what it has.
        def note(simulation: Simulation) -> None:
            if waiting and simulation.time >= waiting[0]:
                found["times_s"].append(waiting.pop(0))
                found["settlement_m"].append(simulation.settlement("surface"))
                found["base_pore_pressure_pa"].append(float(pore_water(simulation).pressure[base]))

        consolidate(
            simulation, self.output_times, method=self.method, steps_per_decade=self.steps_per_decade,
            frames_per_decade=_FRAMES_PER_DECADE, until=note,
        )  # fmt: skip

    def advice(self, model: Model, earthquake: Earthquake | None) -> list[str]:
        strain = abs(self.load) / self.constrained_modulus
        if self.large_strain or strain < 0.1:
            return []
        return [f"the final strain is {strain:.0%}, too much for small strain; set large_strain=true"]

    def results(self, simulation: Simulation) -> dict[str, Any]:
        return dict(simulation.findings)
