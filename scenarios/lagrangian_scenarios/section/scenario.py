"""The analysis that a section file describes."""

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

from lagrangian import Earthquake, InputError, Model, Motion, MotionSource, Shaking, Simulation
from lagrangian.model import KeyedError
from lagrangian_scenarios.section.description import Description
from lagrangian_scenarios.section.meshing import crest_of, has_upright_sides, mesh_of
from lagrangian_scenarios.section.stages import Load, Stage, absent_groups, rehearse

CREST = "crest"


class Section(Description):
    """Your own cross-section, from a TOML file; `lagrangian new` writes a starter."""

    name: ClassVar[str] = "section"

    @property
    def is_shaken(self) -> bool:
        """Without a motion, a vertical one or a `[shaking]` table, the run is static."""
        return any(table is not None for table in (self.motion, self.vertical, self.shaking))

    def model(self) -> Model:
        with self.naming_file():
            mesh = mesh_of(self)
            probes = {probe.name: probe.at for probe in self.probes}
            materials = {soil.name: self.material_of(soil) for soil in self.soils if soil.name in mesh.groups}
            return Model(
                title=self.title,
                mesh=mesh,
                materials={name: material for name, material in materials.items() if material is not None},
                water_table=self.section.water_table,
                absent=absent_groups(self.stages),
                large_strain=self.section.large_strain,
                probes={CREST: crest_of(mesh, rehearse(self.stages, mesh))} | probes,
                crest=CREST,
                design_water_level=self.section.design_water_level,
            )

    def prepare(self, simulation: Simulation) -> None:
        """Gravity and the stages. A section that is shaken keeps its drawn shape until then."""
        simulation.settle()
        for number, stage in enumerate(self.edits(simulation), 1):
            simulation.relax(
                large_strain=self.section.large_strain and not self.is_shaken,
                stage=stage.name or f"stage {number}",
            )
        if self.stages and self.is_shaken:
            simulation.zero_displacements()
            simulation.tell_frame("gravity")

    def edits(self, simulation: Simulation) -> Iterator[Stage]:
        """Make each stage's changes, and give the stage for the caller to bring to equilibrium."""
        loads: Sequence[Load] = ()
        for stage in self.stages:
            loads = loads if stage.loads is None else stage.loads
            stage.edit(simulation, self.materials, loads)
            yield stage

    def earthquake(self) -> Earthquake | None:
        if not self.is_shaken:
            return None
        with self.naming_file():
            shaking = self.shaking or Shaking()
            is_vertical_only = self.motion is None and self.vertical is not None
            motion = None if is_vertical_only else _loaded("motion", self.motion or MotionSource())
            vertical = None if self.vertical is None else _loaded("vertical", self.vertical)
            mesh = mesh_of(self)
            if not has_upright_sides(mesh, rehearse(self.stages, mesh)):
                shaking = shaking.replace(sides="unchanged")
            earthquake = Earthquake(motion, shaking, vertical)
            try:
                earthquake.check()
            except KeyedError as error:
                raise KeyedError(f"shaking.{error.key}", error.problem) from None
            return earthquake

    def advice(self, model: Model, earthquake: Earthquake | None) -> list[str]:
        doubts = super().advice(model, earthquake)
        if earthquake is not None and earthquake.shaking.sides != (self.shaking or Shaking()).sides:
            doubts.append(
                "the section does not end in upright ground on both sides, so it has no free field: "
                "its ends move with the base"
            )
        return doubts

    def results(self, simulation: Simulation) -> dict[str, Any]:
        results = super().results(simulation)
        results.setdefault("max_ru", 0.0)
        mesh, level = simulation.model.mesh, simulation.model.probes[CREST][1]
        settlement = results["crest_settlement_m"]
        if self.section.design_water_level is not None:
            results["freeboard_m"] = level - settlement - self.section.design_water_level
        height = level - mesh.nodes[mesh.node_groups["surface"], 1].min()
        if height > 0 and settlement > 0.75 * height:
            simulation.warn("the dike lost over three quarters of its height, more than any is known to have")
        return results


def _loaded(key: str, source: MotionSource) -> Motion:
    try:
        return source.load(vertical=key == "vertical")
    except InputError as error:
        raise KeyedError(key, str(error)) from None
