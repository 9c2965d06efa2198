import numpy as np
import pytest

from lagrangian.device import Layout, Row, func
from lagrangian.errors import InputError
from lagrangian.lab import Specimen
from lagrangian.model import Law, Solid
from lagrangian_materials.elastic import Elastic
from lagrangian_materials.iwan import VectorIwan

ELASTIC = Elastic(density=2000, shear_modulus=3e7, bulk_modulus=8e7)


@func
def _listen(point: Row, zone: Row) -> None:
    point.sxx = point.sxx + zone.physical_dt
    point.syy = zone.saturation


class Listener(Solid):
    """Answers with the time that has passed, and the saturation."""

    model: str = "test_listener"

    def law(self):
        return Law(_listen, zone=Layout.of())

    def start(self, start):
        return {}


def test_each_zone_follows_hookes_law_from_its_own_stress_over_several_strides():
    random = np.random.default_rng(1)
    first, increments = random.normal(0, 1e5, (21, 4)), random.normal(0, 1e-4, (1100, 21, 4))
    specimen = Specimen(ELASTIC, first)
    stress, ru = specimen.apply(increments)
    strain = increments.cumsum(axis=0)
    volume = strain[..., [0, 1, 3]].sum(axis=2, keepdims=True)
    hooke = first + 6e7 * volume * [1, 1, 0, 1] + 3e7 * strain * [2, 2, 1, 2]
    np.testing.assert_allclose(stress, hooke, atol=1e-6)
    np.testing.assert_allclose(specimen.strain, strain[-1], atol=1e-15)
    np.testing.assert_array_equal(specimen.stress, stress[-1])
    assert not ru.any()


def test_the_law_is_told_the_time_and_the_saturation():
    specimen = Specimen(Listener(density=1, shear_modulus=1, bulk_modulus=1), saturation=0.3)
    assert specimen.stress[0, 1] == 0.3
    stress, _ = specimen.apply(np.zeros((3, 4)), seconds=[1, 2, 4], saturation=[0.4, 0.5, 0.9])
    assert stress[:, 0, :2].tolist() == [[1, 0.4], [3, 0.5], [7, 0.9]]
    assert specimen.apply([0, 0, 0, 0], seconds=3).stress[0, 0, :2].tolist() == [10, 0.9]
    assert specimen.time == 10


def test_trials_leave_no_trace():
    sand = VectorIwan(
        density=1900, shear_modulus=5e7, bulk_modulus=5e8, shear_strength=8e4, alpha=0.02, beta=0.15
    )
    tried, plain = (Specimen(sand, (-1e5, -1e5, 0, -1e5)) for _ in range(2))
    for specimen in (tried, plain):
        specimen.apply([0, 0, 2e-3, 0])
    tried.commit()
    tried.trial([0.01, -0.01, 0.03, 0], seconds=5)
    answer = plain.apply([0, 0, -1e-3, 0])
    np.testing.assert_array_equal(tried.trial([0, 0, -1e-3, 0]), answer.stress[0])
    np.testing.assert_array_equal(tried.strain, plain.strain)
    assert tried.time == 0
    assert answer.ru[0, 0] > 0


def test_wrong_shapes_are_refused():
    with pytest.raises(InputError, match="four numbers for each zone"):
        Specimen(ELASTIC, (0, 0, 0))
    with pytest.raises(InputError, match="four numbers for each step"):
        Specimen(ELASTIC).apply([[0, 0, 0]])
