"""Zones that share one law: their tables and kernels."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lagrangian.arrays import Floats, Ints, Mask
from lagrangian.device import LANES, Device, Kernel, Layout, Row, Site, Table, func, ti
from lagrangian.errors import InputError, unknown_name
from lagrangian.model import Law
from lagrangian.model.law import POINTS
from lagrangian.solver.forces import push_corners
from lagrangian.solver.piece import Element, Job
from lagrangian.solver.schedule import step_at
from lagrangian.solver.strain import strain_zone
from lagrangian.solver.zones import CELLS, POINT, ZONE, points_at

if TYPE_CHECKING:
    from lagrangian.solver.assembly import Assembly

_ZONE_TABLES, _POINT_TABLES = ("zones", "own_zones"), ("points", "own_points", "store")


def _as_law_sees(row: Row, site: Site) -> Row:
    return row.with_options(site.options[0])


def _zone_for_law(site: Site) -> Row:
    zone = site.zones.at(site.block, site.lane) | site.own_zones.at(site.block, site.lane)
    return _as_law_sees(zone | site.constants.row(0) | step_at(site), site)


def _point_for_law(site: Site) -> Row:
    first, second, third = (
        getattr(site, name).at(site.block * POINTS + site.repeat, site.lane) for name in _POINT_TABLES
    )
    return _as_law_sees(first | second | third, site)


@func
def _each_point(site: Site) -> None:
    body = ti.static(site.options[1])
    body(_point_for_law(site), _zone_for_law(site))


@func
def _each_zone(site: Site) -> None:
    body = ti.static(site.options[1])
    body(_zone_for_law(site), points_at(site, "points", "own_points"))


def layouts_of(law: Law) -> dict[str, Layout]:
    """The tables of a law's zones."""
    taken = {*ZONE.places, *POINT.places}
    store = law.store or Layout.of(lanes=1)
    if doubled := taken & {*law.zone.places, *law.point.places, *store.places}:
        raise InputError(f"a law's column '{min(doubled)}' has the name of one of the engine's; rename it")
    return {"zones": ZONE, "own_zones": law.zone, "points": POINT, "own_points": law.point, "store": store}


def bytes_for_zone(law: Law, device: Device) -> int:
    """The size of one zone's rows."""
    numbers = sum(
        layout.width * (POINTS if name in _POINT_TABLES else 1) for name, layout in layouts_of(law).items()
    )
    return numbers * np.dtype(device.dtype).itemsize


class Part(Element):
    """The zones `numbers` of a mesh, which have the corner `nodes`.

    `part[name]` is a column of the engine or the law: (zones,) for the zone, or (zones, 4) for its points.
    """

    def __init__(self, law: Law, numbers: Ints, nodes: Ints, device: Device) -> None:
        super().__init__(nodes, device)
        self.law, self.numbers, self.device, self.key = law, numbers, device, law.key
        rows = len(self.padding)
        self.tables = {
            name: device.table(layout, rows * (POINTS if name in _POINT_TABLES else 1))
            for name, layout in layouts_of(law).items()
        }
        constants = device.table(Layout.of(arrays={name: len(v) for name, v in law.constants}, lanes=1), 1)
        for name, values in law.constants:
            constants.put(name, slice(1), values)
        self.tables["constants"] = constants
        block, lane = np.divmod(np.arange(rows)[:, None], LANES)
        self._point_rows = ((block * POINTS + np.arange(POINTS)) * LANES + lane).astype(np.int32)
        self._homes = {column: name for name, layout in layouts_of(law).items() for column in layout.places}

    def __contains__(self, name: str) -> bool:
        return name in self._homes

    def _home(self, name: str) -> tuple[Table, bool]:
        if name not in self._homes:
            raise InputError(unknown_name("column", name, self._homes))
        return self.tables[self._homes[name]], self._homes[name] in _POINT_TABLES

    def __getitem__(self, name: str) -> NDArray[Any]:
        table, on_points = self._home(name)
        return table[name][self._point_rows[: self.count]] if on_points else table[name][: self.count]

    def __setitem__(self, name: str, values: ArrayLike) -> None:
        self.put(name, np.ones(self.count, dtype=bool), values)

    def put(self, name: str, zones: Mask, values: ArrayLike) -> None:
        """Write a column for some of the part's zones."""
        table, on_points = self._home(name)
        length = table.layout.places[name][1]
        shape = (int(zones.sum()), *[POINTS] * on_points, *[length] * (length > 0))
        rows = np.flatnonzero(zones[self.padding])
        if np.ndim(values):
            values = np.broadcast_to(values, shape)[np.minimum(np.arange(len(rows)), shape[0] - 1)]
        table.put(name, self._point_rows[rows] if on_points else rows, values)

    def mean(self, name: str) -> Floats:
        """A scalar column for each zone, averaged over its points if it is theirs."""
        table, on_points = self._home(name)
        if not on_points:
            return self[name].astype(np.float64)
        shares = self.tables["points"].blocks("share").reshape(-1, POINTS, LANES)
        means = np.einsum("bkl,bkl->bl", table[name].reshape(shares.shape), shares, dtype=np.float64)
        return np.asarray(means.ravel()[: self.count])

    def rows_of(self, zones: Ints) -> Ints:
        """The rows of some of the part's zones, by their numbers in the mesh."""
        rising = np.argsort(self.numbers)
        return np.asarray(rising[np.searchsorted(self.numbers, zones, sorter=rising)])

    def only(self, kept: Mask) -> "Part":
        """A part of some of these zones, with their state."""
        part = Part(self.law, self.numbers[kept], self.nodes[kept], self.device)
        for name in self._homes:
            part[name] = self[name][kept]
        return part

    def law_kernels(self, schedule: Table) -> Iterator[Kernel]:
        """The stress update, for whatever strain increments the points hold."""
        law = self.law
        tables = {name: self.tables[name] for name in (*_ZONE_TABLES, *_POINT_TABLES, "constants")}
        tables["schedule"] = schedule
        for body, simd in ((law.update, True), *law.passes):
            yield Kernel(_each_point, tables, (law.options, body), POINTS, simd)
        if law.finish is not None:
            yield Kernel(_each_zone, tables, (law.options, law.finish))

    def use_cells(self, wanted: bool) -> None:
        """Add or drop the state of Maxwell damping."""
        self.key = (
            self.law.key + " with cells" * wanted
        )  # in a pack, every table has to line up with the zones
        if not wanted:
            self.tables.pop("cells", None)
        elif "cells" not in self.tables:
            self.tables["cells"] = self.device.table(CELLS, len(self.padding) * POINTS)

    def jobs(self, assembly: "Assembly") -> list[Job]:
        common = {"zones": self.main, "points": self.tables["points"], "schedule": assembly.schedule}
        cells = {"cells": self.tables["cells"]} if "cells" in self.tables else {}
        forcing = assembly.scheme._replace(maxwell=bool(cells), shares_pressure=self.law.shares_pressure)
        strain = Kernel(strain_zone, common | {"nodes": assembly.nodes.table}, assembly.scheme)
        forces = Kernel(push_corners, common | {"forces": self.forces} | cells, forcing)
        before, after = (
            [k for of in added for k in of(self)] for added in (assembly.before_law, assembly.after_law)
        )
        return [self.job([strain, *before, *self.law_kernels(assembly.schedule), *after, forces], assembly)]
