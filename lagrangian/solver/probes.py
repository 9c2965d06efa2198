"""The histories of named places."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from lagrangian.arrays import Floats, Ints
from lagrangian.solver.assembly import Assembly
from lagrangian.solver.body import Body
from lagrangian.solver.fields import pressure_ratio
from lagrangian.solver.gauges import NODE_READING, ZONE_READING, Gauge

_MOTION = NODE_READING.width
COLUMNS = ("ux", "uy", "vx", "vy", "ax", "ay", "ru", "dx", "dy", *ZONE_READING.places)


def probe_places(body: Body, probes: Mapping[str, tuple[float, float]]) -> tuple[Ints, Ints]:
    """The nearest node and the nearest zone to each probe, among those in place."""
    mesh, zones = body.mesh, np.flatnonzero(body.active)
    nodes = np.unique(mesh.zones[zones])

    def nearest(points: Floats) -> list[int]:
        return [int(np.argmin(((points - place) ** 2).sum(axis=1))) for place in probes.values()]

    return nodes[nearest(mesh.nodes[nodes])], zones[nearest(mesh.centroids[zones])]


def probe_row(
    body: Body,
    probes: Mapping[str, tuple[float, float]],
    nodes: Mapping[str, Floats],
    zones: Mapping[str, Floats],
) -> dict[str, list[float]]:
    """The probes' columns from a frame's fields. Pore pressure is the node's, where nodes have one."""
    row: dict[str, list[float]] = {}
    on_zones = {"ru": np.zeros(len(body.soil)), "gxy": body.mean("strain_xy"), **zones}
    for name, node, zone in zip(probes, *probe_places(body, probes), strict=True):
        (ux, uy), (vx, vy) = nodes["displacement"][node], nodes["velocity"][node]
        values = {"ux": ux, "uy": uy, "vx": vx, "vy": vy, "ax": 0, "ay": 0, "dx": ux, "dy": uy}
        if "pore_pressure" in nodes:
            values["pore_pressure"] = nodes["pore_pressure"][node]
        row |= {
            f"{name}.{key}": [float(values[key] if key in values else on_zones[key][zone])] for key in COLUMNS
        }
    return row


class Probes:
    """Samples every step's readings at the multiples of an interval. `base` is the node that `dx` is from."""

    def __init__(
        self, assembly: Assembly, probes: Mapping[str, tuple[float, float]], base: int | None
    ) -> None:
        body = assembly.bodies[0]
        self._names = [f"{name}.{column}" for name in probes for column in COLUMNS]
        self.nodes, zones = probe_places(body, probes)
        self._body, self._zones = body, zones
        self._has_base = base is not None
        self._node_gauge = Gauge.of_nodes(assembly, np.append(self.nodes, base or 0))
        self._zone_gauges = [
            (inside, Gauge.of_zones(assembly, part, part.rows_of(zones[inside])))
            for part in body.parts
            if (inside := np.isin(zones, part.numbers)).any()
        ]
        assembly.pieces += [self._node_gauge, *(gauge for _, gauge in self._zone_gauges)]
        self.last = np.zeros((1, len(zones) + 1, _MOTION + ZONE_READING.width))

    @cached_property
    def _references(self) -> tuple[Floats, Floats]:
        return self._body.steady_pressure[self._zones], self._body.mean("ru_stress")[self._zones]

    def take(self, steps: int, start: float, end: float, interval: float) -> tuple[Floats, Floats]:
        """The sampling times in the last run, from `start` to `end`, and the readings at them."""
        readings = np.zeros((steps + 1, *self.last.shape[1:]))
        readings[:1] = self.last
        readings[1:, :, :_MOTION] = self._node_gauge.readings(steps)
        for inside, gauge in self._zone_gauges:
            readings[1:, :-1, _MOTION:][:, inside] = gauge.readings(steps)
        self.last = readings[-1:]
        if end == 0:
            return np.zeros(1), self.last
        times: Any = interval * np.arange(
            math.floor(start / interval + 1e-6) + 1, math.floor(end / interval + 1e-6) + 1
        )
        place = np.clip((times - start) / (end - start) * steps, 0, steps)
        before = np.minimum(place.astype(np.int64), steps - 1)
        share = (place - before)[:, None, None]
        return times, readings[before] * (1 - share) + readings[before + 1] * share

    def columns(self, readings: Floats, ground: Floats, displacement: Floats) -> dict[str, Floats]:
        """Readings by name. `ground` is its u, v and a, (samples, 6), and `displacement` the stage's first."""
        motion, zone = readings[:, :-1, :_MOTION].copy(), readings[:, :-1, _MOTION:]
        motion[..., :2] += displacement[self.nodes]
        relative = motion[..., :2] - self._has_base * readings[:, -1:, :2]
        steady, ru_stress = self._references
        ru = pressure_ratio(zone[..., -1] - steady, ru_stress)
        values = np.concatenate([motion + ground[:, None], ru[..., None], relative, zone], axis=2)
        return dict(zip(self._names, values.reshape(len(values), len(self._names)).T, strict=True))
