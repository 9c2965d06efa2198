"""Directions in the deviatoric plane, without the library functions that neither SIMD nor Vulkan's float64 has."""

import math
from functools import cache

import numpy as np

from lagrangian.device import Real, Vector, func, ti


@cache
def _coefficients(is_double: bool) -> tuple[float, ...]:
    """Of atan(t)/(π·t) as a polynomial in t², highest first: good to 3e-7 or to 1e-15 of a half turn."""

    def ratio(square: np.ndarray) -> np.ndarray:
        return np.asarray(np.arctan(np.sqrt(square)) / (math.pi * np.sqrt(square)))

    series = np.polynomial.Chebyshev.interpolate(ratio, 18 if is_double else 6, domain=(0, 1))
    return tuple(series.convert(kind=np.polynomial.Polynomial, domain=(-1, 1)).coef[::-1].tolist())


@func
def half_turns(direction: Vector, is_double: bool) -> Real:
    """atan2(y, x)/π, from −1 to 1; 0 for a zero vector or a NaN, so that it can always index an array."""
    x, y = ti.abs(direction[0]), ti.abs(direction[1])
    slope = ti.min(x, y) / ti.max(ti.max(x, y), 1e-30)
    slope = ti.select(slope <= 1, slope, 0.0)
    angle = 0.0
    for coefficient in ti.static(_coefficients(is_double)):
        angle = angle * (slope * slope) + coefficient
    angle *= slope
    angle = ti.select(y > x, 0.5 - angle, angle)
    angle = ti.select(direction[0] < 0, 1 - angle, angle)
    return ti.select(direction[1] < 0, -angle, angle)
