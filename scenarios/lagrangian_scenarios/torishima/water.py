"""The dike's water. None of these values is published."""

from typing import Annotated, Any

from pydantic import Field

from lagrangian import Drain, Hydraulics, Simulation
from lagrangian.model import Parameters
from lagrangian.model.quantities import NOT_NEGATIVE, POSITIVE, Length, Number, Speed
from lagrangian.model.water import WATER_DENSITY
from lagrangian_scenarios.torishima import geometry
from lagrangian_scenarios.torishima.soils import SOILS

GRAIN_DENSITY = 2650.0
_Level = Annotated[Length, Field(gt=geometry.LEVELS[0], le=geometry.CREST)]


class Conductivities(Parameters):
    """m/s, horizontal."""

    sand: Annotated[Speed, NOT_NEGATIVE] = 5e-5
    fill: Annotated[Speed, NOT_NEGATIVE] = 1e-5
    clay: Annotated[Speed, NOT_NEGATIVE] = 1e-9


class ToeDrains(Parameters):
    """A wall of gravel under each toe, `depth` below the water table."""

    conductivity: Annotated[Speed, POSITIVE] = 0.1
    width: Annotated[Length, POSITIVE] = 1.0
    depth: Annotated[Length, Field(ge=1, le=-geometry.LEVELS[0])] = 10.0


class Water(Parameters):
    """`river_level` and `land_level` are in m. Without `flow_while_shaking` the sands are undrained until the end."""

    reconsolidate: bool = False
    flow_while_shaking: bool = False
    river_level: _Level = 0.0
    land_level: _Level = 0.0
    conductivity: Conductivities = Field(default_factory=Conductivities)
    anisotropy: Annotated[Number, POSITIVE] = 1.0
    relative_density: Annotated[Number, Field(gt=0, le=1)] = 0.5
    toe_drains: ToeDrains | None = None

    @property
    def water_flows(self) -> bool:
        """Whether any stage needs more than still water."""
        return self.reconsolidate or self.flow_while_shaking or (self.river_level, self.land_level) != (0, 0)

    def water_keys(self) -> dict[str, Any]:
        """The model's `hydraulics` and `conditions`, if it needs them."""
        if not self.water_flows:
            return {}
        hydraulics = {
            geometry.name_of(number): Hydraulics(
                conductivity=getattr(self.conductivity, soil.kind),
                porosity=(GRAIN_DENSITY - 1000 * soil.density) / (GRAIN_DENSITY - WATER_DENSITY),
                anisotropy=self.anisotropy,
                relative_density=self.relative_density,
            )
            for number, soil in SOILS.items()
        }
        if (gravel := self.toe_drains) is None:
            return {"hydraulics": hydraulics}
        drains = [
            Drain(line=[toe, (toe[0], -gravel.depth)], conductivity=gravel.conductivity, width=gravel.width)
            for toe in (geometry.PROBES["land_toe"], geometry.PROBES["river_toe"])
        ]
        return {"hydraulics": hydraulics, "conditions": drains}

    def let_water_in(self, simulation: Simulation) -> None:
        """Find the steady seepage, and arrange for flow during the shaking."""
        from lagrangian import flow

        seepage = flow.seep(simulation, self.land_level, self.river_level)
        simulation.findings["seepage_discharge_m2_s"] = seepage.discharge
        if self.flow_while_shaking:
            # The table's K is the undrained soil's, whichever model takes it.
            flow.flow_while_shaking(simulation, undrained_moduli=True)
