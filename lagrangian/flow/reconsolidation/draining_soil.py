"""The law that soils with undrained moduli follow while they reconsolidate.

It is Hooke's, with the skeleton's moduli. The deviator s = ((σxx − σyy)/2, σxy) is held to r·τf, where
r = r0 − (p − p0)/σ′v0 goes on from the shaking: draining gives strength back, and rising water takes it away.
A twentieth of G acts beside that limit, so that ground which gives way still has an equilibrium to report.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from lagrangian.arrays import Floats, Mask
from lagrangian.device import Layout, Row, Rows, clamp, func, ti
from lagrangian.flow.densification import has_undrained_moduli
from lagrangian.model import Law, hooke
from lagrangian.solver.body import Body
from lagrangian.solver.part import Part
from lagrangian.solver.zones import POINT, ZONE

_HARDENING = 0.05
_NO_LIMIT = 1e15


@func
def _update(point: Row, zone: Row) -> None:
    hooke(point, zone)
    strain = ti.Vector([point.dexx - point.deyy, point.dgxy])
    beside = ti.Vector([point.beside_x, point.beside_y]) + _HARDENING * zone.shear_modulus * strain
    deviator = ti.Vector([0.5 * (point.sxx - point.syy), point.sxy]) - beside
    ratio = zone.first_ratio - (zone.pore_pressure - zone.first_pressure) * zone.weakening
    limit = zone.strength * clamp(ratio, zone.least_ratio, ti.max(zone.first_ratio, 1))
    shed = deviator * (1 - limit / ti.max(ti.sqrt(deviator.dot(deviator)), limit))
    point.sxx, point.syy, point.sxy = point.sxx - shed[0], point.syy + shed[0], point.sxy - shed[1]
    point.beside_x, point.beside_y = beside[0], beside[1]
    point.slip = point.slip + ti.sqrt(shed.dot(shed)) / zone.shear_modulus


@func
def _note_pressure(zone: Row, points: Rows) -> None:
    ru = 1 - zone.first_ratio + (zone.pore_pressure - zone.first_pressure) * zone.weakening
    zone.max_ru = ti.max(zone.max_ru, ti.min(ru, 1))


_LAW = Law(
    _update,
    zone=Layout.of(
        "bulk_modulus shear_modulus strength first_ratio least_ratio first_pressure weakening max_ru"
    ),
    point=Layout.of("beside_x beside_y slip"),
    finish=_note_pressure,
    outputs=("max_ru",),
)


def replaced_zones(body: Body) -> Mask:
    """Those whose own law knows only undrained shaking."""
    return np.asarray(
        body.active & ~body.pending & (has_undrained_moduli(body) | (body.mean("ru_stress") > 0))
    )


def _take_over(body: Body, old: Part) -> None:
    """Give a part's zones the law, with all the engine's columns: their axes and hourglass stresses too."""
    new = body.add_part(_LAW, old.numbers)
    for name in (*ZONE.places, *POINT.places):
        new[name] = old[name]


def fold_excess(body: Body) -> None:
    """Move the pore pressure of the laws' own making out of their stress, and into `body.pore_pressure`."""
    excess = body.mean("excess")
    shift_stress(body, excess)
    body.pore_pressure = body.pore_pressure + excess
    body.put("excess", 0 * excess)


def shift_stress(body: Body, by: Floats) -> None:
    """Add a tension in Pa to each zone's normal stresses."""
    for part in body.parts:
        for name in ("sxx", "syy", "szz"):
            part[name] = part[name] + by[part.numbers, None]


@contextmanager
def draining(body: Body, zones: Mask) -> Iterator[None]:
    """Inside, `zones` follow this law, once `set_moduli` has been called. Then their own laws start afresh."""
    ru_stress = body.mean("ru_stress")
    least = np.maximum(body.mean("least_ratio", 1), body.mean("least_carried"))
    columns = {
        "strength": body.mean("strength", _NO_LIMIT),
        "first_ratio": 1 - body.mean("excess") * (ru_stress > 0) / np.maximum(ru_stress, 1),
        "least_ratio": least,
        "weakening": (ru_stress > 0) / np.maximum(ru_stress, 1),
        "max_ru": body.mean("max_ru"),
    }
    taken = [part.only(zones[part.numbers]) for part in body.parts if zones[part.numbers].any()]
    active = body.active
    body.remove(zones)
    body.active = active
    for part in taken:
        _take_over(body, part)
    _put(body, columns)
    fold_excess(body)
    try:
        yield
    finally:
        body.set_state(zones, body.stress())


def _put(body: Body, columns: dict[str, Floats]) -> None:
    for part in body.parts:
        if part.law == _LAW:
            for name, values in columns.items():
                part[name] = values[part.numbers]


def set_moduli(body: Body, bulk: Floats, shear: Floats) -> None:
    """Give the zones that follow this law their K and G in Pa, and count pressures from the present ones."""
    moduli = {"bulk_modulus": bulk, "shear_modulus": shear, "stiffest_bulk": bulk, "stiffest_shear": shear}
    _put(body, moduli | {"first_pressure": body.pore_pressure})
