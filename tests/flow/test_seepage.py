import numpy as np
import pytest

import lagrangian as lg
from lagrangian.flow import consolidate, seep
from lagrangian.mesh import Layer, Region, mesh_section, rectangle

SOIL = {"model": "elastic", "density": 2000, "shear_modulus": 1e7, "bulk_modulus": 3e7}


def ground(mesh, conductivities, **keys):
    hydraulics = {name: {"conductivity": k, "porosity": 0.4} for name, k in conductivities.items()}
    materials = dict.fromkeys(mesh.groups, SOIL)
    return lg.Simulation(lg.Model(mesh=mesh, materials=materials, hydraulics=hydraulics, **keys))


@pytest.fixture(scope="module")
def dike():
    surface = [[-40, 0], [-20, 0], [-3, 8], [3, 8], [20, 0], [40, 0]]
    core = Region("core", [[-3, 0], [3, 0], [1.5, 8], [-1.5, 8]])
    return mesh_section(surface, [Layer("fill", 0), Layer("ground", -8)], 2, regions=[core])


EVEN = {"fill": 1e-5, "core": 1e-5, "ground": 1e-5}


def test_equal_levels_are_still_water_to_the_bit(dike):
    seeping, still = ground(dike, EVEN | {"core": 1e-9}), ground(dike, EVEN, water_table=3.3)
    assert seep(seeping, 3.3, 3.3).discharge == 0
    np.testing.assert_array_equal(seeping.body.steady_pressure, still.body.steady_pressure)


def test_the_river_stands_on_the_ground_and_the_state_is_steady(dike):
    simulation = ground(dike, EVEN)
    found = seep(simulation, 7, 0)
    simulation.settle()
    assert np.interp([-30, 30], *np.transpose(found.water_table)) == pytest.approx([7, 0])
    zone = dike.nearest_zone(-38, -5)
    depth, pressure = -dike.centroids[zone, 1], simulation.field("pore_pressure")[zone]
    assert pressure == pytest.approx(9806.65 * (7 + depth), rel=0.02)
    assert pressure - simulation.field("syy")[zone] == pytest.approx(
        9.80665 * (7000 + 2000 * depth), rel=0.02
    )
    assert 0.2 < found.exit_gradient < 1
    consolidate(simulation, 1e7, steps_per_decade=2, first_step=1e4)
    assert abs(simulation.displacement).max() < 1e-4


def test_a_tight_core_takes_the_whole_head(dike):
    found = seep(ground(dike, {"fill": 1e-3, "core": 1e-8, "ground": 1e-10}), 7, 0)
    assert np.interp([-5, 5], *np.transpose(found.water_table)) == pytest.approx([7, 0], abs=0.1)
    # Dupuit's discharge for the core's widest and narrowest wet section.
    assert 1e-8 * 49 / (2 * 6) < found.discharge < 1e-8 * 49 / (2 * 3.4)


def test_a_lining_lessens_the_discharge_and_a_drain_adds_to_it(dike):
    x, y = dike.nodes.T
    plain, lined, drained = (
        seep(ground(dike, EVEN, conditions=conditions), 7, 0).discharge
        for conditions in (
            None,
            [lg.Sealed(nodes=(x < 0) & (y > -0.01))],
            [lg.Drain(line=[[5, 0], [20, 0]], conductivity=1e-2, width=1)],
        )
    )
    assert lined < 0.7 * plain < plain < 0.9 * drained


@pytest.mark.parametrize(
    ("levels", "conductivity", "message"),
    [
        ((None, None), 1e-5, "no water reaches"),
        ((-1, -2), 1e-5, "no water reaches"),
        ((np.nan, 1), 1e-5, "finite"),
        ((3, 1, 99), 1e-5, "divide: 99 is outside"),
        ((3, 1), 0, "conductivity above zero"),
    ],
)
def test_bad_input_is_refused(levels, conductivity, message):
    with pytest.raises(lg.InputError, match=message):
        seep(ground(rectangle(4, 4, 2, 2), {"all": conductivity}), *levels)
