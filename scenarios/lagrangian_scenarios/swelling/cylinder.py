"""What both tests share: a cylinder of clay under no total stress, which is given water at one end."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from lagrangian import Hydraulics, Model, Scenario, Simulation
from lagrangian.device import Precision
from lagrangian.flow import Times, consolidate, pore_water
from lagrangian.mesh.structured import grid
from lagrangian.model import Condition
from lagrangian.model.quantities import Length, Number, Stress
from lagrangian_materials.cam_clay import CamClay
from lagrangian_scenarios.swelling.balances import Balances

DAY = 86400.0
Size = Annotated[Length, Field(ge=1e-3, le=100)]

_FRAMES_PER_DECADE = 15


class Cylinder(Scenario):
    """The saturated keys of `CamClay`, the sample's size, and the `times` at which there are results."""

    lambda_: Number = Field(alias="lambda")
    kappa: Number
    M: Number
    zeta: Number
    poisson: Number
    e_ref: Number
    p_ref: Stress
    height: Size
    radius: Size
    times: Times

    precision: ClassVar[Precision] = "f64"
    usual_clay: ClassVar[CamClay]
    """Gives the clay's keys that are not set."""

    @model_validator(mode="before")
    @classmethod
    def _with_the_usual_clay(cls, given: dict[str, Any]) -> dict[str, Any]:
        usual = {
            key: getattr(cls.usual_clay, key)
            for key in cls._clay_keys()
            if cls.model_fields[key].is_required()
        }
        return {key.removesuffix("_"): value for key, value in (*usual.items(), *given.items())}

    @classmethod
    def _clay_keys(cls) -> list[str]:
        # k0 is a conductivity here, and an earth pressure there.
        return [key for key in cls.model_fields if key in CamClay.model_fields and key != "k0"]

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        self.model()
        return self

    def clay(self) -> CamClay:
        """The material."""
        return self.usual_clay.replace(**{key: getattr(self, key) for key in self._clay_keys()})

    def cylinder(
        self, title: str, lines: tuple[ArrayLike, ArrayLike], pores: Hydraulics, conditions: list[Condition]
    ) -> Model:
        """The model on `lines` at shares of the radius and of the height."""
        levels = {"top": 1, "middle": 0.5, "base": 0}
        return Model(
            title=title,
            mesh=grid(self.radius * np.asarray(lines[0]), self.height * np.asarray(lines[1])),
            materials={"all": self.clay()},
            hydraulics={"all": pores},
            conditions=tuple(conditions),
            water_modulus=None,
            gravity=0,
            large_strain=False,
            axisymmetric=True,
            probes={name: (self.radius, share * self.height) for name, share in levels.items()},
            crest="top",
        )

    @abstractmethod
    def readings(self, simulation: Simulation) -> Mapping[str, float]:
        """What the apparatus shows now."""

    def soak(self, simulation: Simulation, suction: float, effective_stress: float) -> None:
        """Start from a suction and the effective stress that it makes, and follow the water.

        The tables `readings` and `balance` get a row for each step, and `findings` the readings at the `times`.
        """
        pore_water(simulation).set_pressure(simulation, -suction)
        simulation.set_stress(-effective_stress, -effective_stress, szz=-effective_stress)
        balances = Balances(simulation)
        simulation.findings |= {key: [] for key in self.readings(simulation)}

        def note(_: Simulation) -> None:
            readings = self.readings(simulation)
            for table, row in (("readings", readings), ("balance", balances.errors(simulation))):
                row = {"time_s": simulation.time, **row}
                simulation.tell_history(table, {key: [value] for key, value in row.items()})
            if simulation.time in self.times:
                for key, value in readings.items():
                    simulation.findings[key].append(value)

        consolidate(
            simulation,
            self.times,
            stage="swelling",
            frames_per_decade=_FRAMES_PER_DECADE,
            until=note,
        )
