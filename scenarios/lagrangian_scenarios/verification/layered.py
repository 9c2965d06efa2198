"""Level ground of elastic layers, and its exact response to waves that travel vertically."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lagrangian import Damping, Material, Mesh, Model, Motion, Shaking
from lagrangian.arrays import Floats
from lagrangian.mesh import mapped
from lagrangian.solver import maxwell_cells

Complexes = NDArray[np.complex128]


class Stratum(NamedTuple):
    """A layer `thickness` metres thick, in so many `rows` of zones. Lists of them go from the top down."""

    thickness: float
    rows: int
    material: Material


def level_ground(strata: Sequence[Stratum], columns: int = 1, width: float = 1.0, **options: Any) -> Model:
    """`columns` of zones, each `width` metres wide, with the surface at y = 0 and the probe `surface` mid-way."""
    heights = np.concatenate([np.full(s.rows, s.thickness / s.rows) for s in strata])
    levels = -np.append(0, np.cumsum(heights))[::-1]
    plain = mapped(np.stack(np.meshgrid(width * (np.arange(columns + 1) - columns // 2), levels), axis=2))
    layer = np.repeat(np.arange(len(strata)), [columns * s.rows for s in strata])[::-1]
    groups = {f"layer {n + 1}": np.flatnonzero(layer == n) for n in range(len(strata))}
    return Model(
        mesh=Mesh(plain.nodes, plain.zones, groups, plain.node_groups),
        materials={name: stratum.material for name, stratum in zip(groups, strata, strict=True)},
        probes={"surface": (0, 0), **options.pop("probes", {})},
        **options,
    )


def modulus_factor(damping: Damping, s: Complexes) -> Complexes:
    """What damping multiplies a modulus by, in motion that goes as exp(s·t)."""
    if damping.kind == "rayleigh":
        return 1 + s * damping.ratio / (2 * math.pi * damping.frequency)
    if damping.kind == "maxwell":
        shares, times = maxwell_cells(damping.ratio, damping.band)
        return np.asarray(1 + (shares * s[:, None] * times / (1 + s[:, None] * times)).sum(axis=1))
    return np.ones_like(s)


def _transfer(strata: Sequence[Stratum], shaking: Shaking, s: Complexes, vertical: bool) -> Complexes:
    """The surface's motion over the ground's.

    Relative to the ground, ρ·(s² + a·s)·u + ρ·s²·u_g = (M·u′)′, where a is Rayleigh's factor on the mass. So u is
    a uniform part plus waves, whose displacement and stress are carried from the free surface to the base.
    """
    damping = shaking.damping
    drag = 2 * math.pi * damping.frequency * damping.ratio * (damping.kind == "rayleigh")
    uniform, moved, stress = -s / (s + drag), np.ones_like(s), np.zeros_like(s)
    for thickness, _, material in strata:
        bulk, shear = map(np.asarray, material.elastic_moduli())
        modulus = (bulk + 4 * shear / 3 if vertical else shear) * modulus_factor(damping, s)
        k = np.sqrt(material.density * s * (s + drag) / modulus)
        cosh, sinh = np.cosh(k * thickness), np.sinh(k * thickness)
        moved, stress = (
            moved * cosh - stress * sinh / (modulus * k),
            stress * cosh - moved * modulus * k * sinh,
        )
    if shaking.base == "compliant" and shaking.half_space is not None:
        moved = moved - stress / (s * shaking.half_space.impedances[vertical])
    return np.asarray(1 + uniform * (1 - 1 / moved))


def exact_surface_velocity(
    strata: Sequence[Stratum], shaking: Shaking, motion: Motion, vertical: bool = False
) -> Floats:
    """m/s, at the motion's times. An exponential window keeps the ringing from wrapping round in the transform."""
    count = 4 * len(motion.acceleration)
    decay = 10 / (count * motion.dt)
    s = np.asarray(decay + 2j * np.pi * np.fft.rfftfreq(count, motion.dt), dtype=np.complex128)
    window = np.exp(-decay * motion.times)
    spectrum = np.fft.rfft(motion.acceleration * window, count) * _transfer(strata, shaking, s, vertical) / s
    return np.asarray(np.fft.irfft(spectrum, count)[: len(window)] / window)
