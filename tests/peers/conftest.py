import numpy as np
import pytest

from lagrangian import Motion, Simulation
from lagrangian.motion import response_spectrum
from lagrangian_scenarios.verification.layered import level_ground
from lagrangian_scenarios.verification.measures import Histories


@pytest.fixture
def shake_column():
    """Gives the surface's motion and the simulation of a weightless column, as site-response programs take it."""

    def shake(strata, motion, shaking):
        simulation = Simulation(level_ground(strata, width=5, gravity=0, large_strain=False))
        probes = Histories(simulation)
        simulation.shake(motion, shaking.replace(sides="tied", frame_interval=1))
        return Motion(probes["surface.ax"], motion.dt), simulation

    return shake


@pytest.fixture
def spectral_difference():
    """Gives the largest difference of two 5 % spectra from `shortest` to 5 s, as a share of the second."""

    def difference(ours, theirs, shortest=0.05):
        periods = np.geomspace(0.05, 5, 50)
        periods = periods[periods >= shortest]
        shares = response_spectrum(ours, periods) / response_spectrum(theirs, periods) - 1
        worst = np.abs(shares).argmax()
        print(f"from {shortest} s the spectra differ most at {periods[worst]:.2f} s, by {shares[worst]:+.1%}")
        return abs(shares[worst])

    return difference
