import math

import numpy as np
import pytest
from scipy import optimize, stats

from lagrangian import InputError
from lagrangian_gpu import fit_fragility

LEVELS = np.geomspace(0.1, 2, 12)


def simulated(seed, count, median=0.5, dispersion=0.4):
    random = np.random.default_rng(seed)
    intensity = np.exp(random.uniform(-2.5, 1, count))
    return intensity, intensity > median * np.exp(dispersion * random.normal(size=count))


def misfit(intensity, exceeded, median, dispersion):
    capacity = stats.lognorm(dispersion, scale=median)
    return -np.where(exceeded, capacity.logcdf(intensity), capacity.logsf(intensity)).sum()


@pytest.mark.parametrize(("median", "dispersion"), [(0.5, 0.4), (0.2, 0.15), (1.2, 0.8)])
def test_known_parameters_are_recovered(median, dispersion):
    fit = fit_fragility(*simulated(1, 6000, median, dispersion))
    assert fit.median == pytest.approx(median, rel=0.05)
    assert fit.dispersion == pytest.approx(dispersion, rel=0.07)
    assert fit.probability(fit.median * math.exp(fit.dispersion)) == pytest.approx(0.8413, abs=1e-4)


def test_the_fit_and_its_range_agree_with_a_general_optimiser():
    runs = simulated(2, 80)
    fit = fit_fragility(*runs)
    best = optimize.minimize(lambda p: misfit(*runs, *np.exp(p)), [0, 0], method="Nelder-Mead", tol=1e-7)
    assert (fit.median, fit.dispersion) == pytest.approx(np.exp(best.x), rel=1e-4)
    for end in fit.median_range:
        there = optimize.minimize_scalar(lambda d, end=end: misfit(*runs, end, d), bounds=(0.05, 3))
        assert 2 * (there.fun - best.fun) == pytest.approx(stats.chi2(1).ppf(0.9), rel=0.01)


@pytest.mark.slow
def test_the_band_holds_the_true_curve_nine_times_in_ten():
    places = np.array([0.3, 0.5, 0.8])
    truth = stats.lognorm(0.4, scale=0.5).cdf(places)
    bands = np.array([fit_fragility(*simulated(seed, 100)).band(places) for seed in range(400)])
    assert ((bands[:, 0] <= truth) & (truth <= bands[:, 1])).mean(axis=0) == pytest.approx(0.9, abs=0.05)


def test_repeating_each_record_does_not_narrow_the_band():
    intensity, exceeded = simulated(3, 150)
    repeated = np.tile(intensity, 9), np.tile(exceeded, 9)
    fits = [
        fit_fragility(intensity, exceeded),
        fit_fragility(*repeated, records=list(range(150)) * 9),
        fit_fragility(*repeated),
    ]
    once, named, unnamed = (np.ptp(np.log(fit.median_range)) for fit in fits)
    assert named == pytest.approx(once, rel=0.2)
    assert unnamed == pytest.approx(once / 3, rel=0.1)


@pytest.mark.parametrize(
    ("intensity", "exceeded", "kind"),
    [
        (LEVELS, LEVELS > 9, "none"),
        (LEVELS, LEVELS > 0, "all"),
        (LEVELS, LEVELS < 0.5, "no trend"),
        (2 + 1e-15 * np.arange(12), LEVELS > 0.5, "no trend"),
        ([], [], "none"),
    ],
)
def test_runs_that_hold_no_curve_give_none(intensity, exceeded, kind):
    fit = fit_fragility(intensity, exceeded)
    assert fit.kind == kind
    assert np.isnan([fit.median, fit.dispersion, fit.probability(1.0), *fit.band(1.0)]).all()


def test_separated_runs_give_a_gap_and_a_band_but_no_dispersion():
    fit = fit_fragility(LEVELS, LEVELS > 0.45)
    assert (fit.kind, fit.gap) == ("separated", (LEVELS[5], LEVELS[6]))
    assert fit.median_range[0] < LEVELS[5] < fit.median < LEVELS[6] < fit.median_range[1]
    assert math.isnan(fit.dispersion) and fit.dispersion_range[0] == 0
    low, high = fit.band([LEVELS[0], fit.median, LEVELS[-1]])
    assert high[0] < 0.05 and low[1] < 0.01 and high[1] > 0.99 and low[2] > 0.95


def test_a_few_runs_leave_the_median_unbounded():
    fit = fit_fragility([1, 2, 3, 4], [False, True, False, True])
    assert fit.kind == "fitted"
    assert (*fit.median_range, fit.dispersion_range[1]) == (0, math.inf, math.inf)


@pytest.mark.parametrize("intensity", [[0, 1], [1, np.nan], [1, 2, 3]])
def test_bad_intensities_are_refused(intensity):
    with pytest.raises(InputError):
        fit_fragility(intensity, [False, True])
