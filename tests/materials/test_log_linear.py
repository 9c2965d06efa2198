import numpy as np
import pytest
from pytest import approx

from lagrangian import InputError
from lagrangian.lab import Specimen
from lagrangian_materials.log_linear import LogLinear

KEYS = {"density": 1800, "lambda": 0.17, "kappa": 0.03, "void_ratio": 1.125}
START = [-1e5 * 3 / 7, -1e5, 0, -1e5 * 3 / 7]


@pytest.mark.parametrize("steps", [1, 50])
def test_an_oedometer_follows_both_lines_in_any_steps(steps):
    specimen, void_ratio, yielded = Specimen(LogLinear(**KEYS, ocr=1.5), START), 1.125, 1.5e5
    for target in (4e5, 2e5, 3e5, 8e5):
        yielded = max(yielded, target)
        new = 1.125 - 0.03 * np.log(target / 1e5) - 0.14 * np.log(yielded / 1.5e5)
        strain, void_ratio = np.log((1 + new) / (1 + void_ratio)), new
        stress, _ = specimen.apply(np.tile([0, strain / steps, 0, 0], (steps, 1)))
        assert stress[-1, 0] == approx(np.multiply(START, target / 1e5), rel=1e-3)


def test_the_stress_does_not_jump_between_loading_and_unloading():
    specimen = Specimen(LogLinear(**KEYS), np.tile(START, (2, 1)))
    stress = specimen.trial([[1e-4, squeeze - 1e-4 * 3 / 7, 0, 0] for squeeze in (-1e-9, 1e-9)])
    assert stress[0] == approx(stress[1], abs=0.1)


def test_kappa_cannot_pass_lambda():
    with pytest.raises(InputError, match="kappa"):
        LogLinear(**KEYS | {"kappa": 0.2})
