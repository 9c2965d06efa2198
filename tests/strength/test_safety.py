"""Strength reduction and the flow method on a block under pressure, whose limit is exact, and on a slope."""

import math
import re
from pathlib import Path

import numpy as np
import pytest

from lagrangian import (
    Fixed,
    Force,
    InputError,
    Model,
    Motion,
    Observer,
    Pressure,
    Results,
    Shaking,
    Simulation,
)
from lagrangian.mesh import rectangle
from lagrangian.strength import factor_of_safety, flow_to_equilibrium
from lagrangian_materials import Elastic, MohrCoulomb, MultiAngleIwan, VectorIwan

MODULI = {"density": 2000, "shear_modulus": 2e7, "poisson": 0.3}
ROLLERS = (Fixed(nodes="base", x=False), Fixed(nodes="left", y=False))
SAND = {**MODULI, "shear_strength": 5e4, "alpha": 0.02, "beta": 0.15}


def block(soil, axial=1e5, cell=0.0, **settings):
    loads = (Pressure(nodes="surface", pressure=axial), Pressure(nodes="right", pressure=cell))
    model = Model(mesh=rectangle(1, 1, 2, 2), materials={"all": soil}, conditions=ROLLERS + loads, gravity=0)
    return Simulation(model.replace(**settings))


@pytest.mark.parametrize("factor", [0.05, 0.9, 1.4, 30])
def test_clay_fails_when_the_shear_stress_is_its_strength(factor):
    safety = factor_of_safety(block(MohrCoulomb(**MODULI, cohesion=factor * 5e4)))
    assert safety.stable <= factor <= safety.unstable <= 1.01 * safety.stable


def test_sand_fails_when_its_friction_is_all_used():
    safety = factor_of_safety(block(MohrCoulomb(**MODULI, friction=40), 3e5, 1e5), tolerance=0.002)
    assert safety.factor == pytest.approx(math.tan(math.radians(40)) / math.tan(math.radians(30)), rel=0.002)


@pytest.mark.parametrize("kind", [VectorIwan, MultiAngleIwan])
def test_an_iwan_soil_fails_at_its_shear_strength(kind):
    assert factor_of_safety(block(kind(**MODULI, shear_strength=8e4))).factor == pytest.approx(1.6, rel=0.02)


def test_the_simulation_stays_as_it_was_and_its_observers_see_the_mechanism():
    class Frames(Observer):
        def frame(self, simulation):
            seen.append((simulation.stage, simulation.field("shear_strain").max()))

    simulation, seen = block(MohrCoulomb(**MODULI, cohesion=8e4)), []
    simulation.relax()
    twin = simulation.copy()
    simulation.observers.append(Frames())
    safety = factor_of_safety(simulation)
    stages, strains = zip(*seen, strict=True)
    assert set(stages) == {"failure"} and (np.diff(strains) > 0).all()
    assert simulation.findings == {"factor_of_safety": safety.factor}
    for either in (simulation, twin):
        either.conditions.append(Pressure(nodes="surface", pressure=5e4))
        either.relax()
    for name in ("displacement", "sxx", "shear_strain", "mobilised_strength"):
        np.testing.assert_array_equal(simulation.field(name), twin.field(name))


def test_a_factor_beyond_the_search_is_given_as_its_end_with_a_warning():
    for cohesion, factor, words in ((1e9, 1000, "over 1000"), (100, 0, "under 0.01")):
        simulation = block(MohrCoulomb(**MODULI, cohesion=cohesion))
        assert factor_of_safety(simulation).factor == factor
        assert words in simulation.warnings[0]


def test_liquefied_zones_carry_their_residual_strength():
    simulation = block(VectorIwan(**SAND, residual_strength_ratio=0.1), 1e5, 6e4)
    safety = factor_of_safety(simulation, liquefied="all")
    assert safety.factor == pytest.approx(0.1 * 1e5 / 2e4, rel=0.02)
    assert simulation.findings == {"residual_factor_of_safety": safety.factor}


def test_after_shaking_the_zones_that_liquefied_are_found():
    """A shear force on a tied column, which only the sand's residual strength resists."""
    sand = VectorIwan(**SAND | {"alpha": 2.0, "beta": 0.0, "residual_strength": 600, "k0": 1})
    held = (Fixed(nodes="base"), Fixed(nodes="surface", x=False))
    model = Model(mesh=rectangle(1, 1, 1, 1), materials={"all": sand}, water_table=1, conditions=held)
    simulation = Simulation(model.replace(large_strain=False))
    simulation.set_stress(-5e3, -5e3, 0, -5e3)
    simulation.shake(Motion(5 * np.sin(np.arange(200) * 0.3), 0.01), Shaking(sides="tied"))
    assert simulation.field("max_ru")[0] > 0.9
    simulation.conditions = [*held, Force(nodes="surface", x=200)]
    assert factor_of_safety(simulation, liquefied=True).factor == pytest.approx(600 / 400, rel=0.05)


@pytest.mark.parametrize(
    ("soil", "options", "message"),
    [
        (Elastic(**MODULI), {}, "no soil of this model has a strength"),
        (MohrCoulomb(**MODULI, cohesion=1e5), {"liquefied": True}, "needs a shaken simulation"),
        (MohrCoulomb(**MODULI, cohesion=1e5), {"tolerance": 0}, "tolerance"),
    ],
)
def test_questions_with_no_answer_are_refused(soil, options, message):
    with pytest.raises(InputError, match=message):
        factor_of_safety(block(soil), **options)


def test_flow_gives_the_strain_of_the_softened_soil():
    simulation = block(VectorIwan(**SAND), 1e5, 9.5e4)
    simulation.relax()
    flow_to_equilibrium(simulation, "all", strength=0.1, stiffness=0.1, steps=5, tolerance=1e-5)
    # Half of the strength that is left is used, which the backbone reaches at 10/11 of τf/G.
    assert simulation.field("shear_strain") == pytest.approx(10 / 11 * 5e3 / 2e6, rel=0.05)


def test_a_block_that_flows_spreads_until_it_carries_its_weight():
    """A slab of height h that is free to spread stands while ρ·g·h is about twice its strength."""
    clay = MohrCoulomb(**MODULI, cohesion=2e4, tension=1e9)
    simulation = Simulation(Model(mesh=rectangle(4, 1, 8, 1), materials={"all": clay}, conditions=ROLLERS))
    flow_to_equilibrium(simulation, "all", strength=0.15, steps=15)
    height = simulation.positions[simulation.model.mesh.node_groups["surface"], 1].mean()
    # With one zone over the height, it is the mean stress ρ·g·h/2 that yields.
    assert height == pytest.approx(4 * 3000 / (2000 * 9.80665), rel=0.05)


def test_flow_needs_soil_that_softens():
    with pytest.raises(InputError, match="none of these zones liquefies"):
        flow_to_equilibrium(block(MohrCoulomb(**MODULI, cohesion=1e5)))


def test_a_slope_that_cannot_stand_gets_its_factor_and_its_mechanism(command, tmp_path):
    settings = ["--set", "angle=20", "--set", "cohesion=0", "--set", "friction=10"]
    done = command("run", "slope", *settings, "--no-movie", "--out", tmp_path / "run")
    assert done.returncode == 0, done.stderr
    results = Results(tmp_path / "run")
    expected = math.tan(math.radians(10)) / math.tan(math.radians(20))
    assert results.summary.results == {"factor_of_safety": pytest.approx(expected, rel=0.02)}
    x, y = results.header.mesh.centroids[results.field("shear_strain").argmax()]
    assert 0 < y < 10 and x * math.tan(math.radians(20)) - y < 1


@pytest.mark.slow
def test_the_manuals_flow_script_agrees_with_the_strong_shaking(capsys):
    page = (Path(__file__).parents[2] / "docs" / "stability.md").read_text(encoding="utf-8")
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[-1], {})
    stated = float(re.search(r"the crest sinks ([\d.]+) m", page)[1])
    assert float(capsys.readouterr().out.split()[0]) == pytest.approx(stated, rel=0.3)
