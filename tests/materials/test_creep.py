import numpy as np
import pytest
from pytest import approx

from lagrangian import InputError
from lagrangian.lab import Specimen
from lagrangian_materials.creep import Creep
from lagrangian_materials.creep_calibration import fit_creep
from lagrangian_scenarios.verification.cases.consolidation import solved
from lagrangian_scenarios.verification.cases.consolidation_clays import creeping_column

CLAY = Creep(density=1800, bulk_modulus=5e6, shear_modulus=3.75e6, a=1250, lambda0="8.2e7 kPa*s")
START = [-5e4, -1e5, 0, -5e4]
TIMES = np.geomspace(10, 6e5, 40)


def test_held_strain_relaxes_as_the_dashpot_says():
    from scipy.integrate import solve_ivp

    specimen = Specimen(CLAY, START)
    specimen.apply([0, -0.008, 0, 0])
    times = np.geomspace(0.1, 1e6, 500)
    stress, _ = specimen.apply(np.zeros((500, 4)), np.diff(times, prepend=0))
    rate = lambda _, creep: 1e7 * (0.008 - creep) / (8.2e10 * np.exp(1250 * creep))  # noqa: E731
    creep = solve_ivp(rate, (0, 1e6), [0], "LSODA", rtol=1e-8, atol=1e-12).y[0, -1]
    assert -stress[-1, 0, 1] - 1e5 == approx(1e7 * (0.008 - creep), rel=0.005)


@pytest.mark.parametrize("strain", [[0, 0, 0, 0], [0, 0.004, 0, 0], [0, 0, 0.004, 0]])
def test_no_creep_unless_the_mean_stress_has_risen(strain):
    specimen = Specimen(CLAY, START)
    before, _ = specimen.apply(strain)
    after, _ = specimen.apply([0, 0, 0, 0], 1e8)
    assert after == approx(before, abs=0.01)


@pytest.fixture(scope="module")
def strains():
    return solved(creeping_column(80, 0.01, times=TIMES, zones=20, steps_per_decade=10))[0] / 0.01


def test_the_fit_returns_the_parameters_of_a_curve(strains):
    fit = fit_creep(TIMES, strains, 8e4, constrained_modulus=1e3 / 1.1e-4)
    assert fit.a == approx(1250, rel=0.02)
    assert fit.lambda0 == approx(8.2e10, rel=0.1)
    assert fit.conductivity(0.01) == approx(6.5e-11, rel=0.15, abs=0)


def test_the_fit_without_a_modulus_gives_the_curve_back(strains):
    fit = fit_creep(TIMES, strains, 8e4)
    keys = fit.material(1800).plain()
    again = creeping_column(80, 0.01, times=TIMES, zones=20, steps_per_decade=10).replace(
        bulk_modulus=keys["bulk_modulus"], shear_modulus=keys["shear_modulus"], creep_a=fit.a,
        creep_lambda0=fit.lambda0, conductivity=fit.conductivity(0.01),
    )  # fmt: skip
    assert solved(again)[0] / 0.01 == approx(strains, abs=0.02 * strains[-1])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda t, e: (t, 100 * e), "fractions"),
        (lambda t, e: (t, -e), "no creep"),
        (lambda t, e: (t[:20], e[:20]), "needs readings"),
        (lambda t, e: (t[20:], e[20:]), "first half"),
        (lambda t, e: (t[::-1], e), "rising"),
    ],
)
def test_a_curve_that_cannot_be_fitted_is_refused(strains, change, words):
    with pytest.raises(InputError, match=words):
        fit_creep(*change(TIMES, strains), 8e4)
