"""The return to the yield surface, against a search over every set of active planes."""

import itertools
import math

import numpy as np
import pytest

from lagrangian import Device, InputError, Mesh, Model, Simulation, Velocity
from lagrangian_materials import MohrCoulomb

ELASTIC = {"density": 2000, "shear_modulus": 1e7}
SOILS = [
    MohrCoulomb(**ELASTIC, poisson=poisson, cohesion=c, friction=phi, dilation=psi, tension=tension)
    for poisson, c, phi, psi, tension in [
        (0.3, 2e4, 30, 10, 5e3),
        (0.3, 2e4, 30, 0, 1e9),
        (0.45, 2e4, 40, 40, 1e9),
        (0.1, 0, 35, 0, 0),
        (-0.3, 3e4, 0, 0, 1e4),
        (0.49, 3e4, 0, 0, 1e9),
    ]
]
TRIALS = 120


def koiter_return(soil, trial):
    """Principal stresses that break none of the nine planes, with no negative multiplier."""
    n_phi, n_psi = (math.tan(math.radians(45 + angle / 2)) ** 2 for angle in (soil.friction, soil.dilation))
    axes, pairs = np.eye(3), list(itertools.permutations(range(3), 2))
    normals = np.array([*(n_phi * axes[i] - axes[j] for i, j in pairs), *axes])
    flows = np.array([*(n_psi * axes[i] - axes[j] for i, j in pairs), *axes])
    apex = soil.cohesion / max(math.tan(math.radians(soil.friction)), 1e-30)
    limits = np.array([2 * soil.cohesion * math.sqrt(n_phi)] * 6 + [min(soil.tension, apex)] * 3)
    rates = flows @ (soil.bulk_modulus / soil.shear_modulus - 2 / 3 + 2 * axes)
    for count in range(4):
        for active in map(list, itertools.combinations(range(9), count)):
            matrix = normals[active] @ rates[active].T
            if abs(np.linalg.det(matrix)) > 1e-6:
                multipliers = np.linalg.solve(matrix, normals[active] @ trial - limits[active])
                stress = trial - multipliers @ rates[active]
                if (multipliers > -1e-6).all() and (normals @ stress < limits + 1e-4).all():
                    return stress
    raise AssertionError(f"no return from {trial}")


def components(principal, angle):
    centre, radius = (principal[:, 0] + principal[:, 1]) / 2, (principal[:, 0] - principal[:, 1]) / 2
    stretch = radius * np.cos(2 * angle)
    return np.array([centre + stretch, centre - stretch, radius * np.sin(2 * angle), principal[:, 2]])


def strip(count, groups):
    """A row of unit squares."""
    nodes = np.array([(x + 1, y) for y in (0, 1) for x in range(count + 1)], dtype=float)
    zones = np.arange(count)[:, None] + [0, 1, count + 2, count + 1]
    return Mesh(nodes, zones, groups)


@pytest.fixture(scope="module")
def returns():
    random = np.random.default_rng(1)
    trial = (
        random.normal(size=(len(SOILS) * TRIALS, 3)) * 5e4
        + random.normal(size=(len(SOILS) * TRIALS, 1)) * 6e4
    )
    trial[::10, 1], trial[5::10, 2] = trial[::10, 0], trial[5::10, 0]
    trial[::TRIALS] = 0
    returned = np.array([koiter_return(SOILS[row // TRIALS], stress) for row, stress in enumerate(trial)])
    angle = random.uniform(0, np.pi, len(trial))
    return components(trial, angle), components(returned, angle)


def device_for(arch, precision):
    try:
        return Device(arch, precision)
    except InputError as error:
        pytest.skip(str(error))


@pytest.mark.parametrize(
    ("arch", "precision", "tolerance"),
    [("cpu", "f64", 1e-4), ("cpu", "f32", 1.0), ("vulkan", "f32", 1.0)],
)
def test_faces_edges_corners_and_apex(returns, arch, precision, tolerance):
    trial, expected = returns
    groups = {str(number): number * TRIALS + np.arange(TRIALS) for number in range(len(SOILS))}
    mesh = strip(trial.shape[1], groups)
    held = Velocity(nodes=np.arange(len(mesh.nodes)), x=0, y=0)
    model = Model(mesh=mesh, materials=dict(zip(groups, SOILS, strict=True)), conditions=[held])
    simulation = Simulation(model, device_for(arch, precision))
    simulation.set_stress(*trial)
    simulation.cycle(1)
    computed = [simulation.field(name) for name in ("sxx", "syy", "sxy", "szz")]
    np.testing.assert_allclose(computed, expected, atol=tolerance)
    yielded = np.abs(trial - expected).max(axis=0) > 1e-3
    assert 0.5 < yielded.mean() < 0.95
    assert (simulation.field("plastic_strain")[~yielded] == 0).all()
    assert (simulation.field("plastic_strain")[yielded] > 0).mean() > 0.9


@pytest.mark.parametrize(
    ("change", "key"),
    [({}, "cohesion"), ({"friction": 20, "dilation": 25}, "dilation"), ({"friction": 90}, "friction")],
)
def test_impossible_soils_are_refused(change, key):
    with pytest.raises(InputError, match=key):
        MohrCoulomb(**ELASTIC, poisson=0.3, **change)


def test_weakening_divides_cohesion_and_the_tangent_of_friction():
    soil = MohrCoulomb(**ELASTIC, poisson=0.3, cohesion="10 kPa", friction=45, dilation=45, tension=2e3)
    weak = soil.weakened(1 / math.sqrt(3), 0.5)
    assert (weak.friction, weak.dilation) == pytest.approx((30, 30))
    assert (weak.cohesion, weak.tension) == pytest.approx((1e4 / math.sqrt(3), 2e3 / math.sqrt(3)))
    assert (weak.shear_modulus, weak.bulk_modulus) == (5e6, soil.bulk_modulus)
