"""What the sands must do, seen through the solver's kernels."""

import numpy as np
import pytest

from lagrangian import Observer, Simulation, load_scenario
from lagrangian.lab import Specimen, cyclic_test
from lagrangian_materials.iwan import MultiAngleIwan, VectorIwan
from lagrangian_materials.iwan.program import follow
from lagrangian_scenarios.torishima.soils import SOILS, TONNE_FORCE

BOTH = pytest.mark.parametrize("kind", [MultiAngleIwan, VectorIwan])


def turned(values, degrees, shear_factor):
    """Rows of xx, yy and xy in turned axes. Strains have twice the tensor's shear."""
    xx, yy, xy = np.transpose(values)
    deviator = (0.5 * (xx - yy) + 1j * xy / shear_factor) * np.exp(2j * np.radians(degrees))
    mean = 0.5 * (xx + yy)
    return np.column_stack([mean + deviator.real, mean - deviator.real, shear_factor * deviator.imag])


@pytest.mark.parametrize(
    ("kind", "degrees"), [(MultiAngleIwan, 37), (MultiAngleIwan, 100), (VectorIwan, 12.5)]
)
def test_rotating_a_path_rotates_the_answer(kind, degrees, sand, kernel, random_path):
    soil, path = sand(kind), random_path(5)
    stress, ru = kernel(soil, path)
    other_stress, other_ru = kernel(soil, turned(path, degrees, 2))
    np.testing.assert_allclose(other_stress, turned(stress, degrees, 1), rtol=0, atol=1e-4)
    np.testing.assert_allclose(other_ru, ru, rtol=0, atol=1e-9)


def test_a_rotation_between_two_springs_errs_in_proportion_to_their_spacing(sand, random_path):
    def error(angles):
        soil, degrees, start = sand(angles=angles), 45 / angles, (-1e5, -1e5, 0)
        pairs = [
            [follow(soil, path, start).stress for path in (one, turned(one, degrees, 2))] for one in paths
        ]
        return np.mean([abs(second - turned(first, degrees, 1)).mean() for first, second in pairs]) / 1e5

    paths = [random_path(seed) for seed in range(6)]
    assert error(30) > 2 * error(90) > 4 * error(270)


def test_the_two_models_are_one_in_proportional_loading_and_only_there(sand, kernel, random_path):
    shear = np.diff(0.035 * np.linspace(0, 1, 3001) ** 3 * np.sin(np.linspace(0, 40, 3001)))
    path = turned(np.outer(shear, [0, 0, 1]), 20, 2)
    multi_angle, vector = kernel(sand(), path), kernel(sand(VectorIwan), path)
    np.testing.assert_allclose(multi_angle[0], vector[0], rtol=0, atol=1e-3)
    np.testing.assert_allclose(multi_angle[1], vector[1], rtol=0, atol=1e-8)
    assert vector[1].max() == pytest.approx(0.99)
    assert abs(kernel(sand(), random_path(5))[1] - kernel(sand(VectorIwan), random_path(5))[1]).max() > 0.01


@BOTH
def test_confinement_scales_stress_and_strain_and_leaves_ru_alone(kind, sand, kernel, random_path):
    soil, path, q = sand(kind), random_path(2), 0.16
    stress, ru = kernel(soil, path)
    shallow = -q * soil.reference_stress
    other_stress, other_ru = kernel(soil, path * q**0.5, (shallow, shallow, 0))
    np.testing.assert_allclose(other_stress, q * stress, rtol=0, atol=1e-4)
    np.testing.assert_allclose(other_ru, ru, rtol=0, atol=1e-9)


def test_cycles_to_a_pore_pressure_do_not_depend_on_depth(sand):
    tests = [cyclic_test(sand(), 0.241, stress=stress) for stress in (4e4, 4e5)]
    assert [test.clock[np.argmax(test.ru >= 0.95)] for test in tests] == pytest.approx([13, 13], abs=0.25)


@BOTH
@pytest.mark.parametrize(
    ("changes", "floor"),
    [
        ({}, 0.01 * 8.71 / 13.41),
        ({"residual_strength_ratio": 0.12}, 0.12),
        ({"residual_strength": "2.682 tf/m2"}, 0.2),
    ],
)
def test_one_way_shear_ends_at_the_floor(kind, changes, floor, sand, kernel):
    """The prototype carried 0.58 of σ′v0 early on, and 0.007 at the floor."""
    soil = sand(kind, **changes)
    stress, ru = kernel(soil, np.tile([0, 0, 1e-4], (2500, 1)))
    ratio = stress[:, 2] / soil.reference_stress
    assert ratio[99] == pytest.approx(0.58, abs=0.005)
    assert (ratio[-1], ru[-1]) == pytest.approx((floor, 0.99))


@BOTH
def test_a_measured_curve_is_followed_and_dry_sand_makes_no_pressure(kind, sand):
    curve = np.array([[1e-6, 1.0], [1e-5, 0.96], [1e-4, 0.75], [1e-3, 0.3], [1e-2, 0.06]])
    form = "total" if kind is MultiAngleIwan else "incremental"
    soil = sand(kind, shear_strength=None, modulus_reduction=curve.tolist(), sliders=8, stress_form=form)
    specimen = Specimen(soil, np.multiply(-soil.reference_stress, (1, 1, 0, 1)), submerged=False)
    stress, ru = specimen.apply(np.outer(np.diff(curve[:, 0], prepend=0), [0, 0, 1, 0]))
    np.testing.assert_allclose(stress[:, 0, 2] / (soil.shear_modulus * curve[:, 0]), curve[:, 1], rtol=1e-9)
    assert not ru.any()


class ShearHistory(Observer):
    def __init__(self):
        self.rows = []

    def history(self, table, columns):
        if table == "probes":
            self.rows.append(
                np.column_stack([columns[f"sand_{at}.sxy"] for at in ("under_dike", "land_side")])
            )


def test_linear_springs_give_the_elastic_dikes_shear_history():
    """Ogawa and Mori's check. With τf this high no slider slips."""
    elastic = {"density": 1600, "shear_modulus": 2373 * TONNE_FORCE, "bulk_modulus": 118700 * TONNE_FORCE}
    springs = elastic | {"shear_strength": 2e7, "reference_stress": None, "alpha": 0}
    histories = []
    for sand, keys in (("elastic", elastic), ("multi_angle_iwan", springs)):
        soils = {str(number): keys for number, soil in SOILS.items() if soil.kind == "sand"}
        dike = load_scenario("torishima", {"sand": sand, "soils": soils, "zone_size": 8, "duration": 4})
        simulation, history = Simulation(dike.model()), ShearHistory()
        dike.prepare(simulation)
        simulation.observers.append(history)
        simulation.begin_shaking(dike.earthquake())
        simulation.go_on()
        histories.append(np.vstack(history.rows))
    swing = np.ptp(histories[0], axis=0)
    assert (swing > 1e4).all()
    assert (abs(histories[1] - histories[0]) < 1e-3 * swing).all()
