"""Mesh the ground with several settings until one gives good zones."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from lagrangian.arrays import Floats, Ints
from lagrangian.mesh.blunting import blunt
from lagrangian.mesh.borders import trace_borders
from lagrangian.mesh.boundary import outline_loops
from lagrangian.mesh.cells import form_cells
from lagrangian.mesh.ground import Ground
from lagrangian.mesh.lattice import weave
from lagrangian.mesh.mesh import Mesh
from lagrangian.mesh.parity import Halving
from lagrangian.mesh.quality import corner_shares, step_quality
from lagrangian.mesh.smoothing import smooth

GOOD_STEP = 0.3
GOOD_SHARE = 0.15
AREA_TOLERANCE = 0.01
# Further settings are tried only while the zones drafted so far number less than this.
PATIENCE = 60_000


@dataclass(frozen=True)
class Settings:
    """`stretch` scales the zone size; `gap` and `detail` are the smallest features kept, in zone sizes."""

    stretch: float = 1.0
    gap: float = 0.22
    detail: float = 0.05
    follow_lines: bool = True
    halve_all: bool = False


ATTEMPTS = (
    Settings(),
    Settings(1.07, 0.25),
    Settings(0.93, 0.25, 0.1),
    Settings(1.14, 0.2),
    Settings(1.0, 0.28, follow_lines=False),
    Settings(0.86, 0.28),
    Settings(1.21, 0.17, 0.02),
    Settings(1.04, 0.15, 0.02, follow_lines=False),
)
LAST_RESORTS = (
    Settings(0.9, 0.08, 0.005, follow_lines=False),
    Settings(2.0, 0.08, 0.002, follow_lines=False, halve_all=True),
    Settings(1.0, 0.01, 1e-4, follow_lines=False, halve_all=True),
)


@dataclass(frozen=True)
class Draft:
    """A valid mesh without groups, the soil of each zone, and the places where borders were blunted."""

    mesh: Mesh
    soils: Ints
    blunted: Floats
    step: float
    share: float
    area_error: float

    @property
    def sound(self) -> bool:
        """Whether the soils have their areas and no corner is nearly straight."""
        return self.area_error <= AREA_TOLERANCE and self.share >= 0.05

    def merit(self, wanted_step: float) -> float:
        """1 for a mesh that is good in every way, and less for its worst fault."""
        areas = AREA_TOLERANCE / max(self.area_error, AREA_TOLERANCE)
        return min(self.step / wanted_step, (self.share / GOOD_SHARE) ** 0.5, areas)


def best_draft(ground: Ground, lines: Sequence[Floats], size: float) -> Draft | None:
    """The first good draft, or else the best."""
    # No setting can help a soil that is thin all over.
    thickness = (
        2 * ground.areas[ground.soils] / np.bincount(ground.soils, shapely.length(ground.faces))[ground.soils]
    )
    wanted = min(GOOD_STEP, 1.2 * float(thickness.min()) / size)
    best: Draft | None = None
    for count, settings in enumerate(ATTEMPTS + LAST_RESORTS):
        if best is not None and best.sound:
            weary = count * len(best.soils) > PATIENCE and best.merit(wanted) > 0.7
            if best.merit(wanted) >= 1 or weary or settings in LAST_RESORTS:
                break
        draft = _draft(ground, lines if settings.follow_lines else (), size, settings)
        drafts = [each for each in (best, draft) if each is not None]
        best = max(drafts, key=lambda each: (each.sound, each.merit(wanted)), default=None)
    return best


def _draft(ground: Ground, lines: Sequence[Floats], zone_size: float, settings: Settings) -> Draft | None:
    size = zone_size * settings.stretch
    borders, guides = trace_borders(ground, lines, size, settings.detail)
    borders, blunted = blunt(borders, ground, size, settings.gap)
    edges, outer = borders.edges()
    if not shapely.multilinestrings(borders.points[edges]).is_simple:
        return None
    body = shapely.build_area(shapely.multilinestrings(borders.points[edges[outer]]))
    shapely.prepare(body)
    lattice = weave(borders, guides, lines, body)
    on_side = np.isin(lattice.points[:, 0], ground.outline.bounds[::2])
    tied = np.flatnonzero(on_side & ground.equal_sides)
    cells = form_cells(lattice, body, size)
    halving = Halving(lattice.points, cells, lattice.held, tied, size)
    if settings.halve_all:
        halving.halve_all()
    elif not halving.choose():
        return None
    points, zones, held = halving.quadrilaterals()
    tied = np.flatnonzero(np.isin(points[:, 0], ground.outline.bounds[::2]) & ground.equal_sides)
    mesh = _in_order(smooth(points, zones, held, tied, zone_size), zones)
    if mesh.areas.min() <= 0 or corner_shares(mesh).min() <= 0 or len(outline_loops(mesh)) != 1:
        return None
    soils = np.full(len(zones), -1)
    for soil in np.unique(borders.sides[:, 2]):
        soils[shapely.contains_xy(borders.polygon(soil), *mesh.centroids.T)] = soil
    if soils.min() < 0:
        return None
    present = ground.areas > 0
    areas = np.bincount(soils, mesh.areas, len(present))
    error = np.abs(areas[present] / ground.areas[present] - 1).max()
    step = step_quality(mesh, zone_size).min()
    return Draft(mesh, soils, blunted, float(step), float(corner_shares(mesh).min()), float(error))


def _in_order(points: Floats, zones: Ints) -> Mesh:
    """Number nodes and zones up each column from the left; start each zone at its lower left corner."""
    used = np.unique(zones)
    used = used[np.lexsort(points[used].T[::-1])]
    numbers = np.zeros(len(points), dtype=np.int64)
    numbers[used] = np.arange(len(used))
    first = points[zones].sum(axis=2).argmin(axis=1)
    zones = np.take_along_axis(zones, (first[:, None] + np.arange(4)) % 4, axis=1)
    centres = points[zones].mean(axis=1).round(7)
    return Mesh(points[used], numbers[zones[np.lexsort(centres.T[::-1])]])
