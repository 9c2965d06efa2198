"""The standard tests of a soil laboratory. Compression is positive, and stresses are effective and in Pa."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from lagrangian.arrays import Floats
from lagrangian.errors import InputError
from lagrangian.lab.loading import Cell, Drive, LoadingPath
from lagrangian.model import Material, Retention

MOST_LEGS = 100
_STEPS_FOR_LEG, _SHEARING_STEPS, _WETTING_STEPS = 50, 300, 100
_HELD = Drive(0.0, is_stress=False)


def _require_compression(name: str, *stresses: float) -> None:
    for stress in stresses:
        if not 0 <= stress < np.inf:
            raise InputError(f"{name} is positive in compression, so 0 Pa or more, not {stress:g}")


def _legs(stresses: Sequence[float]) -> Iterator[Drive]:
    """Even steps in ln σ from each stress to the next, or in σ to or from zero."""
    for start, end in itertools.pairwise(stresses):
        spaced = np.geomspace if start > 0 and end > 0 else np.linspace
        yield Drive(spaced(start, end, _STEPS_FOR_LEG + 1)[1:], is_stress=True)


def _first_of(stresses: Sequence[float]) -> float:
    if not 2 <= len(stresses) <= MOST_LEGS + 1:
        raise InputError(f"give the starting stress, and from 1 to {MOST_LEGS} more to go to in turn")
    _require_compression("a test's stress", *stresses)
    return stresses[0]


def isotropic(material: Material, stresses: Sequence[float], seconds: float = 0.0) -> LoadingPath:
    """Drained, from the first of `stresses` to each of the others in turn. Each leg lasts `seconds`."""
    cell = Cell(material, _first_of(stresses), stresses[0])
    for leg in _legs(stresses):
        cell.follow(leg, leg, seconds=seconds)
    return cell.path("Isotropic test")


def oedometer(
    material: Material, stresses: Sequence[float], lateral: float | None = None, seconds: float = 0.0
) -> LoadingPath:
    """Drained and with no lateral strain, from the first of the axial `stresses` to each of the others in turn.

    The first `lateral` stress is the axial one times the material's `k0`, or equal to it. Each leg lasts `seconds`.
    """
    axial = _first_of(stresses)
    lateral = axial * (material.k0 or 1) if lateral is None else lateral
    _require_compression("the lateral stress", lateral)
    cell = Cell(material, axial, lateral)
    for leg in _legs(stresses):
        cell.follow(leg, _HELD, seconds=seconds)
    return cell.path("Oedometer test")


def triaxial(
    material: Material, stress: float, strain: float = 0.3, *, drained: bool = True, seconds: float = 0.0
) -> LoadingPath:
    """From an isotropic `stress`, under that cell pressure, to an axial `strain`: negative for extension.

    Undrained, the volume is constant, and the pore pressure is what the lateral effective stress has lost.
    """
    _require_compression("the cell pressure", stress)
    if not 0 < abs(strain) < 1:
        raise InputError(
            f"the axial strain is a fraction, such as 0.2, or -0.2 for extension, not {strain:g}"
        )
    cell = Cell(material, stress, stress, sealed=not drained)
    axial = strain * np.linspace(0, 1, _SHEARING_STEPS + 1)[1:] ** 2  # closer at first, where a soil yields
    lateral = Drive(stress, True) if drained else Drive(-axial / (1 if cell.is_plane else 2), False)
    cell.follow(Drive(axial, is_stress=False), lateral, seconds=seconds)
    path = cell.path(f"{'Drained' if drained else 'Undrained'} triaxial test")
    return path if drained else replace(path, pore_pressure=stress - path.lateral_stress)


def wetting(
    material: Material, retention: Retention, suction: float, load: float | None = None
) -> LoadingPath:
    """Take a `suction` down to zero, with no lateral strain. Bishop's effective stress is σ + Se·suction.

    With no `load` the volume is constant and the total stress starts at zero, so `total_axial_stress` is the
    swelling pressure. Otherwise the total stress starts isotropic at `load`, and the axial one stays there.
    """
    if not 0 < suction < np.inf:
        raise InputError(f"wetting starts from a suction above 0 Pa, not {suction:g}")
    _require_compression("the load", load or 0.0)
    first = float(retention.effective_saturation(suction))
    # Closer towards the end, where the last of the suction goes and a lightly loaded clay swells most.
    saturation: Floats = 1 - (1 - first) * np.linspace(1, 0, _WETTING_STEPS + 1) ** 1.5
    suctions = retention.suction(saturation)
    stresses = (load or 0.0) + saturation * suctions
    cell = Cell(material, stresses[0], stresses[0], saturation[0])
    cell.follow(_HELD if load is None else Drive(stresses[1:], is_stress=True), _HELD, saturation[1:])
    path = cell.path(f"Wetting {'at constant volume' if load is None else 'under load'}")
    return replace(path, pore_pressure=0.0 - suctions)
