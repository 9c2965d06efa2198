"""FLAC2D grids (.f2grid) saved as text."""

import re
from collections import Counter, defaultdict

from lagrangian.errors import InputError
from lagrangian.mesh.readers.listing import CUT, SOLID, Listing, bad_line, look_up

_GROUP = re.compile(r"""([ZFG])GROUP\s+(["']?)(.+?)\2(?:\s+SLOT\s+(["']?)(.+?)\4)?""", re.IGNORECASE)
# FLAC numbers a quadrilateral's corners in a Z, not around it.
_AROUND = {"Q4": (0, 1, 3, 2), "T3": (0, 1, 2)}
_SOLIDS = {"B8", "W6", "P5", "T4", "DB7"}


def read_flac(text: str) -> Listing:
    """Zone groups stay zone groups; face and gridpoint groups become node groups."""
    grid = _Grid()
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line and line[0] not in "*;":
            try:
                grid.read(line)
            except (ValueError, IndexError) as error:
                raise bad_line(number, line, error, "a whole gridpoint, zone, face or group") from None
    listing = grid.listing
    if not grid.members and listing.unused_share() > 0:
        raise InputError(f"some gridpoints have no zone, so {CUT}")
    uses = Counter((kind == "Z", name) for kind, _, name in grid.members)
    for (kind, slot, name), members in grid.members.items():
        plain = slot.casefold() == "default" or uses[kind == "Z", name] == 1
        (listing.groups if kind == "Z" else listing.node_groups)[name if plain else f"{slot}={name}"] += (
            members
        )
    return listing


class _Grid:
    def __init__(self) -> None:
        self.listing = Listing()
        self.points: dict[int, int] = {}
        self.zones: dict[int, int] = {}
        self.faces: dict[int, int] = {}
        self.face_nodes: list[list[int]] = []
        self.members: dict[tuple[str, str, str], list[int]] = defaultdict(list)
        self.group = ("", "", "")

    def read(self, line: str) -> None:
        key, *words = line.upper().replace(", ", " ").split()
        if key == "G":
            self._gridpoint(words)
        elif key == "Z":
            self._zone(words)
        elif key == "F":
            self.faces[int(words[1])] = len(self.face_nodes)
            self.face_nodes.append(look_up(map(int, words[2:]), self.points, "gridpoint"))
        elif heading := _GROUP.fullmatch(line):
            self.group = heading[1].upper(), heading[5] or "Default", heading[3]
        else:
            self.members[self.group] += self._members([int(word) for word in (key, *words)])

    def _gridpoint(self, words: list[str]) -> None:
        if int(words[0]) in self.points:
            raise InputError(f"gridpoint {words[0]} is defined twice; give each its own number")
        x, y, z = map(float, words[1:] if len(words) == 4 else [*words[1:], "0"])
        self.points[int(words[0])] = len(self.listing.points)
        self.listing.points.append((x, y, z))

    def _zone(self, words: list[str]) -> None:
        if words[0] in _SOLIDS:
            raise InputError(SOLID)
        nodes = look_up(map(int, words[2:]), self.points, "gridpoint")
        order = _AROUND.get(words[0])
        if order is None or len(order) != len(nodes):
            raise ValueError(words[0])
        self.zones[int(words[1])] = self.listing.add_zone([nodes[k] for k in order], len(order))

    def _members(self, labels: list[int]) -> list[int]:
        if self.group[0] == "Z":
            return look_up(labels, self.zones, "zone")
        if self.group[0] == "F":
            return [node for face in look_up(labels, self.faces, "face") for node in self.face_nodes[face]]
        if self.group[0] == "G":
            return look_up(labels, self.points, "gridpoint")
        raise ValueError("numbers outside any group")
