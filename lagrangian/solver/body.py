"""A mesh's zones: their soils, and the parts that hold their state."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lagrangian.arrays import Floats, Ints, Mask
from lagrangian.device import Device
from lagrangian.mesh import Mesh
from lagrangian.model import HOOKE, Columns, Law, Material, Start
from lagrangian.model.elasticity import bulk_over_shear
from lagrangian.model.law import POINTS
from lagrangian.solver import geometry
from lagrangian.solver.part import Part
from lagrangian.solver.zones import STRESSES

# What a zone keeps when its law changes.
_CARRIED = ("strain_x", "strain_xy", "strain_volume", "max_shear_squared", "saturation", "ru_stress")
# Elasticity cannot give K0 ≥ 1, and is slow near it. A higher one is imposed on the stress afterwards.
_LARGEST_ELASTIC_K0 = 0.9


class Body:
    """`soil` indexes `materials` for each zone. `active` zones are in place; `pending` ones follow Hooke's law
    until their state is set from their stress.

    `pore_pressure` acts on the zones, and `steady_pressure` is what it is with no excess; both in Pa.
    `vertical` is σ′v0. `moved` is how far earlier shakings took a free-field column's nodes, m.
    The parts number their nodes from `first_node` on.
    """

    def __init__(
        self,
        mesh: Mesh,
        materials: Sequence[Material],
        soil: Ints,
        device: Device,
        axisymmetric: bool = False,
        first_node: int = 0,
    ) -> None:
        self.mesh, self.device, self.axisymmetric, self.first_node = mesh, device, axisymmetric, first_node
        self.materials, self.soil = list(materials), soil.copy()
        self.density = np.array([material.density for material in materials])[soil]
        self.active, self.pending = np.zeros((2, len(soil)), dtype=bool)
        self.pore_pressure, self.steady_pressure, self.vertical = np.zeros((3, len(soil)))
        self.parts: list[Part] = []
        self.moved = np.zeros(mesh.nodes.shape)
        corners = geometry.as_points(mesh.nodes)[mesh.zones]
        self.least_shares = geometry.least_shares(corners)
        self.volumes = geometry.triangle_volumes(corners, self.least_shares, axisymmetric)

    def node_masses(self) -> Floats:
        """Lumped masses, kg for a metre or a radian."""
        shares = geometry.corner_volumes(self.volumes, self.mesh.nodes[self.mesh.zones, 0], self.axisymmetric)
        corners = shares * (self.density * self.active)[:, None]
        return np.asarray(np.bincount(self.mesh.zones.ravel(), corners.ravel(), len(self.mesh.nodes)))

    def mean(self, name: str, otherwise: float = 0.0) -> Floats:
        """A column for every zone of the mesh, averaged over its points."""
        values = np.full(len(self.soil), otherwise, dtype=np.float64)
        for part in self.parts:
            if name in part:
                values[part.numbers] = part.mean(name)
        return values

    def put(self, name: str, values: NDArray[Any]) -> None:
        """Write a column, from values for every zone of the mesh, wherever a part has it."""
        for part in self.parts:
            if name in part:
                part[name] = values[part.numbers]

    def _in_fixed_axes(self, stress: Floats) -> Floats:
        """From the zones' axes, with their own excess pore pressure taken out; (4, ..., zones)."""
        sxx, syy, sxy, szz = stress
        cosine, sine, excess = self.mean("cosine"), self.mean("sine"), self.mean("excess")
        centre, local = 0.5 * (sxx + syy) + excess, 0.5 * (sxx - syy)
        stretch = cosine * local - sine * sxy
        return np.array([centre + stretch, centre - stretch, cosine * sxy + sine * local, szz + excess])

    def mean_stress(self) -> Floats:
        """Effective sxx, syy, sxy and szz of each zone, (4, zones), Pa."""
        return self._in_fixed_axes(np.array([self.mean(name) for name in STRESSES]))

    def stress(self) -> Floats:
        """Effective sxx, syy, sxy and szz of each point, (4, zones, 4), Pa."""
        local = np.zeros((len(STRESSES), POINTS, len(self.soil)))
        for part in self.parts:
            for component, name in zip(local, STRESSES, strict=True):
                component[:, part.numbers] = part[name].T
        return self._in_fixed_axes(local).swapaxes(1, 2)

    def remove(self, zones: Mask) -> None:
        """Take zones away with their state."""
        kept = [(part, ~zones[part.numbers]) for part in self.parts]
        self.parts = [part if stay.all() else part.only(stay) for part, stay in kept if stay.any()]
        self.active = self.active & ~zones
        self.pending = self.pending & ~zones

    def make_elastic(self, zones: Mask) -> None:
        """Put zones in place, or keep them there, under Hooke's law and with the stress that they have."""
        self.restart(zones, self.stress(), elastic=True)

    def set_state(self, zones: Mask, stress: Floats | None = None) -> list[tuple[str, Mask]]:
        """Start zones' own laws from a stress, which sets their σ′v0. Gives the materials' doubts."""
        if stress is None:
            stress = self.stress()
            k0 = np.array([material.k0 or 0 for material in self.materials])[self.soil, None]
            stress[[0, 3]] = np.where(k0 > _LARGEST_ELASTIC_K0, k0 * stress[1], stress[[0, 3]])
        vertical = -(stress[1] * self.volumes).sum(axis=1) / self.volumes.sum(axis=1)
        self.vertical = np.where(zones, vertical, self.vertical)
        return self.restart(zones, stress)

    def restart(self, zones: Mask, stress: Floats, elastic: bool = False) -> list[tuple[str, Mask]]:
        """Give zones new parts at an effective stress, (4, zones, 4). Excess pore pressure stays as it is."""
        if not zones.any():
            return []
        carried = {name: self.mean(name, float(name == "saturation")) for name in _CARRIED}
        self.pore_pressure = self.pore_pressure + zones * self.mean("excess")
        self.remove(zones)
        self.active, self.pending = self.active | zones, self.pending | (zones & elastic)
        soils: dict[Law, list[int]] = {}
        for soil in np.unique(self.soil[zones]):
            soils.setdefault(HOOKE if elastic else self.materials[soil].law(), []).append(soil)
        doubts, order = [], geometry.lengthwise(self.mesh.centroids, self.mesh.nodes)
        for law, numbers in soils.items():
            part = self.add_part(law, order[(zones & np.isin(self.soil, numbers))[order]])
            for name, values in (*carried.items(), *zip(STRESSES, stress, strict=True)):
                part[name] = values[part.numbers]
            for soil in numbers:
                rows = np.flatnonzero(self.soil[part.numbers] == soil)
                for first in range(0, len(rows), geometry.ZONES_AT_ONCE):
                    doubts += self._start_soil(
                        part, rows[first : first + geometry.ZONES_AT_ONCE], stress, elastic
                    )
        return doubts

    def add_part(self, law: Law, numbers: Ints) -> Part:
        """A new part, with its geometry but no state."""
        part = Part(law, numbers, self.mesh.zones[numbers] + self.first_node, self.device)
        volumes = self.volumes[numbers]
        part["cosine"], part["least_share"] = 1.0, self.least_shares[numbers]
        part["share"] = volumes / volumes.sum(axis=1, keepdims=True)
        self.parts.append(part)
        return part

    def _start_soil(self, part: Part, rows: Ints, stress: Floats, elastic: bool) -> list[tuple[str, Mask]]:
        own, numbers = np.isin(np.arange(part.count), rows), part.numbers[rows]
        material = self.materials[self.soil[numbers[0]]]
        sxx, syy, sxy, szz = stress[:, numbers]
        submerged, saturation = self.steady_pressure[numbers] > 0, part["saturation"][own].astype(np.float64)
        start = Start(sxx, syy, sxy, szz, self.vertical[numbers], submerged, [], saturation)
        is_loaded = not elastic or bool((start.vertical > 0).all())
        bulk, shear = material.elastic_moduli(start.vertical if is_loaded else None)
        columns: Columns
        if elastic:
            bulk = _bulk_for_k0(material.k0, bulk, shear)
            columns = {"bulk_modulus": bulk, "shear_modulus": shear}
        else:
            columns = material.start(start)
        for name, values in {"stiffest_bulk": bulk, "stiffest_shear": shear, **columns}.items():
            part.put(name, own, values)
        return [(text, np.isin(np.arange(len(self.soil)), numbers[zones])) for text, zones in start.doubts]

    def place(self, positions: Floats) -> None:
        """Start a stage with the nodes at `positions`."""
        for part in self.parts:
            corners = geometry.as_points(positions)[self.mesh.zones[part.numbers]]
            edges = geometry.edges_of(corners)
            part["edge_x"], part["edge_y"], part["radius"] = edges.real, edges.imag, corners.real
            part["pore_pressure"] = self.pore_pressure[part.numbers]
            for name in ("moved_x", "moved_y", "stress_work", "hourglass_work", "damping_work"):
                part.main[name] = 0
            part.main["broken_at"] = -1
            part.use_cells(False)


def _bulk_for_k0(k0: float | None, bulk: ArrayLike, shear: ArrayLike) -> ArrayLike:
    if k0 is None:
        return bulk
    k0 = min(k0, _LARGEST_ELASTIC_K0)
    return np.asarray(np.multiply(shear, bulk_over_shear(k0 / (1 + k0))))
