"""Reading a few nodes and zones after every step."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from lagrangian.arrays import Floats, Ints
from lagrangian.device import LANES, Device, Kernel, Layout, Row, Rows, Site, Table, func, ti
from lagrangian.device.table import padded
from lagrangian.model.law import POINTS
from lagrangian.solver.part import Part
from lagrangian.solver.piece import GAUGES, Job, Piece
from lagrangian.solver.schedule import STRIDE, step_at

if TYPE_CHECKING:
    from lagrangian.solver.assembly import Assembly

_TARGET = Layout.of("target")
NODE_READING = Layout.of("dx dy vx vy ax ay", lanes=1)
ZONE_READING = Layout.of("sxx syy sxy gxy pore_pressure", lanes=1)


def _reading_at(site: Site) -> Row:
    return site.readings.row((site.block * LANES + site.lane) * STRIDE + site.step)


@func
def _read_node(site: Site) -> None:
    target = site.targets.at(site.block, site.lane).target
    if target >= 0:
        node, reading, half = site.nodes.row(target), _reading_at(site), 0.5 * step_at(site).dt
        reading.dx, reading.dy = node.ux, node.uy
        reading.vx, reading.vy = node.vx - half * node.ax, node.vy - half * node.ay
        reading.ax, reading.ay = node.ax, node.ay


@func
def _read_zone(site: Site) -> None:
    target = ti.cast(site.targets.at(site.block, site.lane).target, ti.i32)
    if target >= 0:
        block, lane, reading = target // LANES, target % LANES, _reading_at(site)
        zone = site.zones.at(block, lane)
        points = Rows([site.points.at(block * POINTS + k, lane) for k in ti.static(range(POINTS))])
        sxx, syy, sxy = (
            points.share.dot(points.sxx),
            points.share.dot(points.syy),
            points.share.dot(points.sxy),
        )
        centre, local = 0.5 * (sxx + syy) + zone.excess, 0.5 * (sxx - syy)
        stretch = zone.cosine * local - zone.sine * sxy
        reading.sxx, reading.syy = centre + stretch, centre - stretch
        reading.sxy, reading.gxy = zone.cosine * sxy + zone.sine * local, zone.strain_xy
        reading.pore_pressure = zone.pore_pressure + zone.excess


class Gauge(Piece):
    """Readings of some `rows` of the first of the `watched` tables, each of which is at a row of the `nodes`."""

    def __init__(
        self,
        key: str,
        body: Callable[[Site], None],
        reading: Layout,
        watched: dict[str, Table],
        rows: Ints,
        nodes: Ints,
        device: Device,
    ) -> None:
        self.key, self._body, self._watched, self._rows = key, body, watched, rows
        targets = device.table(_TARGET, len(rows))
        self._around = padded(nodes)[:, None]
        self.tables = {"targets": targets, "readings": device.table(reading, targets.rows * STRIDE)}

    @classmethod
    def of_nodes(cls, assembly: "Assembly", nodes: Ints) -> "Gauge":
        """Relative to the ground, and from the stage's start."""
        watched, rows = {"nodes": assembly.nodes.table}, assembly.nodes.rows[nodes]
        return cls("node gauge", _read_node, NODE_READING, watched, rows, rows, assembly.device)

    @classmethod
    def of_zones(cls, assembly: "Assembly", part: Part, rows: Ints) -> "Gauge":
        """Means over the zone, in fixed axes."""
        watched = {name: part.tables[name] for name in ("zones", "points")}
        corners = assembly.nodes.rows[part.nodes[rows, 0]]
        return cls(f"gauge of {part.key}", _read_zone, ZONE_READING, watched, rows, corners, part.device)

    def link(self, assembly: "Assembly") -> None:
        targets = self.tables["targets"]
        targets["target"] = -1
        targets.put(
            "target", slice(len(self._rows)), self._rows + next(iter(self._watched.values())).first_row
        )

    def jobs(self, assembly: "Assembly") -> list[Job]:
        tables = self.tables | self._watched | {"schedule": assembly.schedule}
        return [
            Job(GAUGES, [Kernel(self._body, tables, simd=False)], self.tables["targets"], around=self._around)
        ]

    def readings(self, steps: int) -> Floats:
        """Those of the last run, (steps, rows, columns)."""
        table = self.tables["readings"]
        return np.asarray(
            table.matrix().reshape(-1, STRIDE, table.layout.width)[: len(self._rows), :steps].swapaxes(0, 1)
        )
