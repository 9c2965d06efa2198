"""The section, in metres, with the land on the left. The levels are published; the widths are assumed."""

from dataclasses import replace

import numpy as np

from lagrangian.mesh import Mesh
from lagrangian.mesh.structured import divided, grid
from lagrangian_scenarios.torishima.soils import SOILS

CREST, LAND = 6.2, 1.0
LEVELS = (-32.0, -27.0, -10.0, -5.0, 0.0)
HALF_CREST, SLOPE = 4.0, 2.0
LAND_TOE, RIVER_TOE = -HALF_CREST - SLOPE * (CREST - LAND), HALF_CREST + SLOPE * CREST
PROBES = {
    "crest": (0.0, CREST),
    "land_toe": (LAND_TOE, LAND),
    "river_toe": (RIVER_TOE, 0.0),
    "sand_under_dike": (0.0, -2.5),
    "sand_land_side": (LAND_TOE - 20, -2.5),
    "sand_river_side": (RIVER_TOE + 20, -2.5),
    "base": (0.0, LEVELS[0]),
}
# The upper sands, where the flow is, get flatter zones.
_HEIGHTS = np.array([1, 1, 2 / 3, 2 / 3])


def name_of(number: int) -> str:
    """A soil's group."""
    return f"{SOILS[number].kind} {number}"


def zone_count(zone_size: float, ground_width: float) -> float:
    """About how many zones `section_mesh` makes."""
    rows = float((np.diff(LEVELS) / _HEIGHTS).sum())
    return (rows + 2) * (2 * ground_width + RIVER_TOE - LAND_TOE) / zone_size / zone_size


def section_mesh(zone_size: float, ground_width: float) -> Mesh:
    """Rectangles, with the slopes along their diagonals, so that no thin zone sets the time step."""
    left, right = LAND_TOE - ground_width, RIVER_TOE + ground_width
    xs = divided(
        [left, LAND_TOE, -HALF_CREST, HALF_CREST, RIVER_TOE - SLOPE * LAND, RIVER_TOE, right], zone_size
    )
    ys = divided([*LEVELS, LAND, CREST], zone_size * np.append(_HEIGHTS, [1 / SLOPE] * 2))
    dike = [(LAND_TOE, LAND), (-HALF_CREST, CREST), (HALF_CREST, CREST), (RIVER_TOE, 0)]
    mesh = grid(xs, ys, dike)
    x, y = mesh.centroids.T
    side = np.select([x < LAND_TOE, x > RIVER_TOE], ["land", "river"], "dike")
    groups = {
        name_of(number): np.flatnonzero(
            (side == soil.side) & (np.digitize(y, LEVELS) == np.digitize(soil.level, LEVELS))
        )
        for number, soil in SOILS.items()
    }
    return replace(mesh, groups=groups)
