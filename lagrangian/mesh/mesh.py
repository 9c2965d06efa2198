"""Nodes, zones and named groups."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from lagrangian.arrays import Floats, Ints, Mask
from lagrangian.errors import InputError, unknown_name

MAX_ZONES = 250_000


@dataclass(frozen=True, eq=False)
class Mesh:
    """A plane mesh of quadrilateral zones.

    `nodes` is (n, 2) in metres, y up. `zones` is (m, 4) node numbers, anticlockwise; a triangle repeats its
    third node. `groups` maps a name to zone numbers, and `node_groups` a name to node numbers. `notes` tell
    the user what was changed in making or reading the mesh.
    """

    nodes: Floats
    zones: Ints
    groups: Mapping[str, Ints] = field(default_factory=dict)
    node_groups: Mapping[str, Ints] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @cached_property
    def areas(self) -> Floats:
        """Area of each zone, m²."""
        corners = self.nodes[self.zones]
        first, second = corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]
        return np.asarray(0.5 * (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]))

    @cached_property
    def centroids(self) -> Floats:
        """Centre of area of each zone, (m, 2)."""
        origin = self.nodes[self.zones[:, 0]]
        here = self.nodes[self.zones] - origin[:, None]
        ahead = np.roll(here, -1, axis=1)
        cross = here[..., 0] * ahead[..., 1] - here[..., 1] * ahead[..., 0]
        moment = ((here + ahead) * cross[..., None]).sum(axis=1)
        return np.asarray(origin + moment / (6 * self.areas[:, None]))

    @property
    def triangles(self) -> Mask:
        """Which zones are triangles."""
        return np.asarray(self.zones[:, 2] == self.zones[:, 3])

    def group(self, name: str) -> Ints:
        """The zone numbers of a group."""
        if name not in self.groups:
            raise InputError(unknown_name("group", name, self.groups))
        return self.groups[name]

    def outline(self, among: Mask | None = None) -> tuple[Ints, Ints]:
        """The outer edges, (k, 2) with the soil on their left, and the zone of each.

        `among` limits the mesh to some of its zones.
        """
        numbers = np.arange(len(self.zones)) if among is None else np.flatnonzero(among)
        zones = self.zones[numbers]
        edges = np.stack([zones, np.roll(zones, -1, axis=1)], axis=2).reshape(-1, 2)
        keys = edges.min(axis=1) * len(self.nodes) + edges.max(axis=1)
        _, first, counts = np.unique(keys, return_index=True, return_counts=True)
        outer = first[(counts == 1) & (edges[first, 0] != edges[first, 1])]
        return edges[outer], numbers[outer // 4]

    def place_of(self, zone: int) -> str:
        """A zone's number and its centroid, for messages."""
        x, y = self.centroids[zone].round(9) + 0.0
        # Survey coordinates need more figures.
        figures = 4 if max(abs(x), abs(y)) < 1000 else len(f"{max(abs(x), abs(y)):.0f}") + 1
        return f"zone {zone} at ({x:.{figures}g}, {y:.{figures}g})"

    def nearest_node(self, x: float, y: float) -> int:
        """The node nearest to a point."""
        return int(np.argmin(((self.nodes - (x, y)) ** 2).sum(axis=1)))

    def nearest_zone(self, x: float, y: float) -> int:
        """The zone whose centroid is nearest to a point."""
        return int(np.argmin(((self.centroids - (x, y)) ** 2).sum(axis=1)))
