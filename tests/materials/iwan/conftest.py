import numpy as np
import pytest

from lagrangian.device import Device
from lagrangian.lab import Specimen
from lagrangian_materials.iwan import MultiAngleIwan
from lagrangian_scenarios.torishima.soils import SOILS


@pytest.fixture
def sand():
    """Makes the sand under the dike, with changes. A key that is set to None is left out."""

    def make(kind=MultiAngleIwan, number=12, **changes):
        values = SOILS[number].parameters() | changes
        return kind(**{key: value for key, value in values.items() if value is not None})

    return make


@pytest.fixture
def kernel():
    """The solver's sxx, syy and sxy, and ru, for increments of exx, eyy and gxy."""

    def run(soil, increments, stress=None, precision="f64"):
        sxx, syy, sxy = stress or (-soil.reference_stress, -soil.reference_stress, 0.0)
        specimen = Specimen(soil, (sxx, syy, sxy, sxx), device=Device(precision=precision))
        answer = specimen.apply(np.pad(increments, ((0, 0), (0, 1))))
        return answer.stress[:, 0, :3], answer.ru[:, 0]

    return run


@pytest.fixture
def random_path():
    """Seeded increments that curve smoothly, jump about, reverse and rest, at sizes from elastic to flowing."""

    def make(seed, size=4e-5):
        random = np.random.default_rng(seed)
        pieces = []
        for _ in range(24):
            steps, turning = random.integers(5, 80), random.choice([0.0, 0.02, 0.3, 3.0])
            angle = random.uniform(0, 2 * np.pi) + np.cumsum(random.normal(0, turning, steps))
            length = size * 10 ** random.uniform(-2, 0.7) * (random.random(steps) > 0.05)
            volume = random.normal(0, 0.01, steps)
            piece = np.column_stack([volume + np.cos(angle) / 2, volume - np.cos(angle) / 2, np.sin(angle)])
            pieces += [length[:, None] * piece, -0.7 * length[-9:, None] * piece[-9:]]
        return np.vstack(pieces)

    return make
