"""The kernels, with their lazy refit, against the stand-alone program, which refits every spring in every step."""

import numpy as np
import pytest

from lagrangian_materials.iwan import MultiAngleIwan, VectorIwan
from lagrangian_materials.iwan.program import follow

CURVE = [[1e-6, 1.0], [1e-5, 0.96], [1e-4, 0.75], [1e-3, 0.3], [1e-2, 0.06]]
ISOTROPIC = (-1.2e5, -1.2e5, 0.0)
SHEARED = (-0.5e5, -0.9e5, 1.7e4)
PAST_THE_STRENGTH = (-0.4e5, -0.9e5, -9e4)

FORMS = {
    "usual": (MultiAngleIwan, {}),
    "residual strength": (
        MultiAngleIwan,
        {"alpha": 0.3, "residual_strength_ratio": 0.1, "largest_ratio": 1.05},
    ),
    "no reference stress": (MultiAngleIwan, {"reference_stress": None, "residual_strength": 6e4}),
    "no pore pressure": (MultiAngleIwan, {"alpha": 0.0}),
    "active, incremental, few springs": (
        MultiAngleIwan,
        {"stored_energy": "active", "stress_form": "incremental", "angles": 7, "sliders": 5},
    ),
    "measured curve": (MultiAngleIwan, {"shear_strength": None, "modulus_reduction": CURVE, "sliders": 8}),
    "vector": (VectorIwan, {}),
    "vector, incremental, measured curve": (
        VectorIwan,
        {"shear_strength": None, "modulus_reduction": CURVE, "sliders": 8, "stress_form": "incremental"}
        | {"alpha": 0.5, "residual_strength": 1e4},
    ),
}


@pytest.mark.parametrize("start", [ISOTROPIC, SHEARED, PAST_THE_STRENGTH], ids=["level", "sheared", "shed"])
@pytest.mark.parametrize("form", FORMS)
def test_float64_agrees_to_rounding(form, start, sand, kernel, random_path):
    kind, changes = FORMS[form]
    soil = sand(kind, **changes)
    for seed, size in enumerate((1e-5, 4e-5, 3e-4)):
        path = random_path(seed, size)
        stress, ru = kernel(soil, path, start)
        eager = follow(soil, path, start)
        np.testing.assert_allclose(stress, eager.stress, rtol=0, atol=1e-3)
        np.testing.assert_allclose(ru, eager.ru, rtol=0, atol=1e-8)
    assert (ru.max() > 0.4) == (soil.alpha > 0)


@pytest.mark.parametrize("kind", [MultiAngleIwan, VectorIwan])
def test_float32_agrees_within_a_thousandth(kind, sand, kernel, random_path):
    soil = sand(kind)
    for seed in range(4):
        path = random_path(seed)
        stress, ru = kernel(soil, path, SHEARED, "f32")
        eager = follow(soil, path, SHEARED)
        np.testing.assert_allclose(stress, eager.stress, rtol=0, atol=1e-3 * 0.9e5)
        np.testing.assert_allclose(ru, eager.ru, rtol=0, atol=1e-3)
