import numpy as np
import pytest

from lagrangian import Damping
from lagrangian_scenarios.verification.layered import modulus_factor


@pytest.mark.parametrize("ratio", [0.005, 0.03, 0.1])
@pytest.mark.parametrize("span", [4, 6, 10, 15, 30, 100])
def test_the_ratio_is_flat_over_narrow_and_wide_bands(ratio, span):
    band = (0.5, 0.5 * span)
    damping = Damping(kind="maxwell", ratio=ratio, band=band)
    modulus = modulus_factor(damping, 2j * np.pi * np.geomspace(*band, 100))
    assert modulus.imag / modulus.real / 2 == pytest.approx(np.full(100, ratio), rel=0.1)
