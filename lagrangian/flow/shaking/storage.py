"""What a zone does when water leaves it during shaking. ζ is the water that leaves, for unit volume.

Where K is the skeleton's, the water's stiffness is added: Δp = −(Kf/n)·(Δεv + Δζ).
Where K is the undrained soil's, it holds the water's already. The law then sees Δεv + Δζ, so the zone shrinks by
what it loses, and its excess pressure falls by ΔD = Δζ/mv.
"""

from lagrangian.device import Kernel, Real, Row, Rows, Site, func, ti
from lagrangian.flow.densification import LARGEST_SHEAR
from lagrangian.solver.part import Part
from lagrangian.solver.zones import points_at

# zone: its row in its part's table. steady: the pressure that makes no flow. lost: water since the host last looked.
# compressibility, softening: mv is the first, or the second times the largest shear strain if that is more.
STORAGE_COLUMNS = "zone steady volume lost compressibility softening"


@func
def excess_of(pores: Row, zone: Row) -> Real:
    """The pore pressure above the steady one."""
    return (zone.pore_pressure - pores.steady) + zone.excess


@func
def expel(pores: Row, zone: Row, water: Real) -> None:
    """Take a volume of water from the zone in the step that begins."""
    expelled = water / ti.max(pores.volume, 1e-30)
    shear = ti.min(ti.sqrt(zone.max_shear_squared), LARGEST_SHEAR)
    is_undrained = zone.water_bulk == 0
    fall = ti.select(is_undrained, expelled / ti.max(pores.compressibility, pores.softening * shear), 0.0)
    pores.lost = pores.lost + water
    zone.expelled = expelled
    zone.drained = zone.drained + fall
    # A law that makes pore pressure writes this afresh from `drained`.
    zone.excess = zone.excess - fall


@func
def _strain_by(points: Rows, zone: Row, sign: float) -> None:
    half = ti.select(zone.water_bulk == 0, 0.5 * sign * zone.expelled, 0.0)
    points.assign("dexx", points.dexx + half)
    points.assign("deyy", points.deyy + half)


@func
def _before_law(site: Site) -> None:
    zone, points = site.zones.at(site.block, site.lane), points_at(site, "points")
    swelling = points.share.dot(points.dexx + points.deyy + points.dezz)
    rise = -zone.water_bulk * (swelling + zone.expelled)
    zone.pore_pressure = zone.pore_pressure + rise
    # The zone's account takes the pressure at the step's end, where the mean is due.
    zone.stress_work = zone.stress_work + 0.5 * rise * zone.volume * swelling
    _strain_by(points, zone, 1.0)


@func
def _after_law(site: Site) -> None:
    _strain_by(points_at(site, "points"), site.zones.at(site.block, site.lane), -1.0)


def before_law(part: Part) -> list[Kernel]:
    """The water's pressure, or the strain that the law is to see."""
    return [Kernel(_before_law, {"zones": part.main, "points": part.tables["points"]})]


def after_law(part: Part) -> list[Kernel]:
    """The true strain again, for the energy balance."""
    return [Kernel(_after_law, {"zones": part.main, "points": part.tables["points"]})]
