"""The slope's script."""

import math
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from lagrangian import Model, Scenario, Simulation
from lagrangian.model import GRAVITY, KeyedError
from lagrangian.model.quantities import NOT_NEGATIVE, POSITIVE, Angle, Density, Length, Stress
from lagrangian.strength import factor_of_safety
from lagrangian_materials import MohrCoulomb
from lagrangian_scenarios.slope.geometry import slope_mesh


class Slope(Scenario):
    """A dry slope of one Mohr-Coulomb soil, on deep ground of the same.

    As in the classical charts, the flow is associated and there is no tension crack. The defaults are the
    slope of Dawson, Roth and Drescher, whose factor of safety is 1.
    """

    name: ClassVar[str] = "slope"

    height: Annotated[Length, Field(ge=0.01, le=1e4)] = 10.0
    angle: Annotated[Angle, Field(ge=2, le=90)] = 45.0
    density: Annotated[Density, POSITIVE] = 20e3 / GRAVITY
    cohesion: Annotated[Stress, NOT_NEGATIVE] = 12380.0
    friction: Annotated[Angle, Field(ge=0, le=70)] = 20.0

    @model_validator(mode="after")
    def _has_strength(self) -> Self:
        if self.cohesion == 0 and self.friction == 0:
            raise KeyedError("cohesion", "this soil has no strength; give it cohesion, friction or both")
        return self

    @property
    def _overburden(self) -> float:
        """γH, Pa."""
        return self.density * GRAVITY * self.height

    def model(self) -> Model:
        friction = self._overburden * math.tan(math.radians(self.friction))
        # The moduli do not enter the factor. With these, a trial soon shows whether the slope flows.
        soil = MohrCoulomb(
            density=self.density,
            shear_modulus=5 * self._overburden,
            bulk_modulus=5.5 * self._overburden,
            cohesion=self.cohesion,
            friction=self.friction,
            dilation=self.friction,
            tension=1e6 * self._overburden,
        )
        return Model(
            title=f"Slope of {self.height:g} m at {self.angle:g}°",
            mesh=slope_mesh(self.height, self.angle, friction / self.cohesion if self.cohesion else math.inf),
            materials={"all": soil},
            large_strain=False,
        )

    def prepare(self, simulation: Simulation) -> None:
        """No stage comes first, since the slope may not stand."""
        friction = math.tan(math.radians(self.friction)) / math.tan(math.radians(min(self.angle, 80)))
        cohesion = (7 - self.angle / 30) * self.cohesion / self._overburden
        rough = friction + cohesion + math.sqrt(friction * cohesion)
        factor_of_safety(simulation, guess=min(max(1.1 * rough, 0.01), 1000))
