import numpy as np
import pytest
from pytest import approx

from lagrangian import AnalysisError, InputError, Observer, Results, load_scenario, run

SMALL = {"zones": 10, "steps_per_decade": 8}


def test_a_run_gives_arrays_at_its_times(tmp_path):
    summary = run(load_scenario("consolidation", SMALL | {"times": [0, 3e6, "10 years"]}), tmp_path / "run")
    assert summary.results["settlement_m"] == approx([0.00018, 0.06189, 0.1], rel=0.02)
    assert summary.results["base_pore_pressure_pa"] == approx([99818, 59800, 0], abs=2000)
    assert np.isin([0, 3e6], Results(tmp_path / "run").times).all()


def test_a_run_that_stops_keeps_the_times_that_it_reached(tmp_path):
    class Stop(Observer):
        def progress(self, simulation, stage, done):
            if simulation.time > 2e6:
                raise AnalysisError("enough")

    with pytest.raises(AnalysisError):
        run(
            load_scenario("consolidation", SMALL | {"times": [1e6, 1e7]}),
            tmp_path / "run",
            observers=[Stop()],
        )
    assert Results(tmp_path / "run").summary.results["times_s"] == [1e6]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"creep_a": 1250}, "creep_lambda0"),
        ({"conductivity_law": "stress_power", "initial_stress": 0}, "initial_stress"),
        ({"bulk_modulus": 5, "shear_modulus": 3}, "press the layer flat"),
        ({"times": [-1]}, "times"),
        ({"conductivity": 0}, "conductivity"),
    ],
)
def test_bad_settings_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        load_scenario("consolidation", settings)
