"""Where the water goes: boundaries, drains, weight and suction."""

import json

import numpy as np
import pytest
from pytest import approx

from lagrangian import Drain, Drained, Fixed, Flux, Hydraulics, InputError, Model, Sealed, Velocity
from lagrangian.flow import PoreWater, consolidate, pore_water
from lagrangian.model import Retention

QUICK = {"steps_per_decade": 6}


@pytest.mark.parametrize("axisymmetric", [False, True])
def test_a_flux_meets_the_vertical_conductivity(layer, axisymmetric):
    conditions = [Drained(nodes="surface"), Flux(nodes="base", inflow=1e-4)]
    simulation = layer(
        pores={"anisotropy": 4}, load=0, columns=2, conditions=conditions, axisymmetric=axisymmetric
    )
    states, water = consolidate(simulation, [0.5, 100], **QUICK), pore_water(simulation)
    assert states.pore_pressure[0, :3] == approx(states.pore_pressure[0, 0], rel=1e-4)
    assert water.pressure[:3] == approx(1e-4 * 9810 / (9.81e-4 / 4), rel=1e-4)
    area = 0.5 if axisymmetric else 1
    assert water.inflow == approx(1e-2 * area)
    assert water.inflow - water.outflow == approx(-simulation.settlement("top") * area, rel=0.005)


def test_slow_flow_needs_a_steeper_gradient(layer):
    conditions = [Drained(nodes="surface"), Flux(nodes="base", inflow=9.81e-4)]
    simulation = layer(pores={"critical_gradient": 9}, load=0, conditions=conditions)
    assert consolidate(simulation, 100, **QUICK).pore_pressure[0, 0] == approx(3 * 9810, rel=1e-3)


def test_a_drain_carries_what_its_section_allows(layer):
    drain = Drain(line=[[0.1, 0], [0.1, 1]], conductivity=9.81, width=1e-4)
    fed = [Drained(nodes="surface"), Flux(nodes="base", inflow=1e-4), drain]
    simulation = layer(pores={"anisotropy": 1e4, "conductivity": 9.81}, load=0, conditions=fed)
    assert consolidate(simulation, 100, **QUICK).pore_pressure[0, 0] == approx(500, rel=1e-3)


def test_an_ideal_drain_is_a_drained_line(layer):
    ends = [
        consolidate(layer(columns=4, conditions=[condition]), 0.1, **QUICK).pore_pressure
        for condition in (Drained(nodes="left"), Drain(line=[[0.1, -5], [0.1, 5]]))
    ]
    assert ends[0].max() > 5e4
    assert ends[1] == approx(ends[0])


def test_a_drained_pressure_follows_its_ramp(layer):
    simulation = layer(load=0, conditions=[Drained(nodes="surface", pressure=-6e3, ramp=600)])
    states = consolidate(simulation, [300, 900], **QUICK)
    assert states.pore_pressure[:, -1] == approx([-3e3, -6e3])
    assert states.pore_pressure[0, 0] == approx(-3e3 + 10 / 2, abs=0.2)  # it lags by rate·H²/2cv


def test_a_constant_rate_of_strain(layer):
    simulation = layer(load=0)
    simulation.conditions.append(Velocity(nodes="surface", y=-1e-4))
    assert consolidate(simulation, 20, **QUICK).pore_pressure[0, 0] == approx(1e-4 * 1e7 / 2, rel=1e-3)
    assert simulation.settlement("top") == approx(2e-3)


def test_a_water_level_at_the_base_sets_up_seepage(layer):
    simulation = layer(load=0, gravity=10, water_table=1, conditions=[Drained(nodes="base", level=1.5)])
    pressure = consolidate(simulation, 100, **QUICK).pore_pressure[0]
    assert pressure == approx(1.5e4 * (1 - simulation.positions[:, 1]), abs=1)


def test_sealed_ground_keeps_its_pressure(layer):
    simulation = layer(gravity=10, water_table=1, conditions=[Sealed(nodes="surface")])
    consolidate(simulation, 100, **QUICK)
    assert simulation.field("excess_pore_pressure") == approx(1e5, rel=1e-3)


@pytest.mark.parametrize("table", [1, 3])
def test_large_strain_ends_hydrostatic_under_the_buoyant_weight(layer, table):
    soft = {"bulk_modulus": 2.5e5, "shear_modulus": 1.875e5}
    simulation = layer(soft, gravity=10, water_table=table, conditions=None, large_strain=True)
    before = simulation.field("syy")
    consolidate(simulation, 2000, **QUICK)
    heights = simulation.positions[:, 1]
    assert heights.max() == approx(np.exp(-0.2), rel=1e-3)
    assert simulation.field("syy") == approx(before - 1e5, rel=1e-3)
    surface = table if table > 1 else heights.max()
    assert pore_water(simulation).pressure == approx(1e4 * (surface - heights), abs=20)
    simulation.move_water_table(table)
    assert pore_water(simulation).pressure == approx(1e4 * (surface - heights), abs=20)


def test_an_unsaturated_soil_takes_up_what_its_pores_lack(layer):
    curve = Retention(a=2.0, residual=0.1)
    simulation = layer(pores={"retention": curve}, load=0, conditions=[Drained(nodes="base")])
    simulation.conditions.append(Fixed(nodes="surface"))
    water = pore_water(simulation)
    water.set_pressure(simulation, -curve.suction(0.5))
    assert simulation.field("saturation") == approx(0.5)
    assert simulation.field("pore_pressure") == approx(-0.5e6 * np.exp(-2))
    simulation.set_stress(*[simulation.field("pore_pressure")] * 2)
    consolidate(simulation, 1e4, **QUICK)
    assert simulation.field("saturation") == approx(1, abs=1e-4)
    assert -water.outflow == approx(0.4 * (1 - 0.55), rel=0.005)


def test_the_state_and_the_model_survive_as_plain_data(layer):
    conditions = [
        Drained(nodes="base", ramp="1 h"),
        Drain(line=[[0, 0], [0, 1]], conductivity=1, width="1 cm"),
    ]
    simulation = layer(pores={"retention": {"a": -3.1}}, conditions=conditions)
    consolidate(simulation, 0.1, **QUICK)
    model, water = simulation.model, pore_water(simulation)
    again = Model(mesh=model.mesh, **json.loads(json.dumps(model.plain())))
    assert (again.hydraulics, again.supports) == (model.hydraulics, model.supports)
    facts, arrays = water.state()
    twin = PoreWater.from_state(simulation, json.loads(json.dumps(facts)), arrays)
    np.testing.assert_equal(vars(twin), vars(water))


def test_conductivity_laws():
    bentonite = Hydraulics(
        porosity=0.4, conductivity_law="kozeny_carman", grain_density=2744, montmorillonite=0.507
    )
    assert bentonite.saturated_conductivity(np.array(0.715)) == approx(2.412e-13, rel=1e-3, abs=0)
    power = Hydraulics(porosity=0.5, conductivity=1, conductivity_law="void_ratio_power", exponent=3)
    assert power.saturated_conductivity(np.array(2.0)) == approx(8)
    stress = power.replace(conductivity_law="stress_power", exponent=1, unloading_exponent=0.5)
    assert stress.saturated_conductivity(np.array(1.0), np.array([2e3, 8e3, 1e3])) == approx(2 / 8)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Hydraulics(porosity=0.4), "conductivity: .* needs"),
        (lambda: Hydraulics(porosity=40, conductivity=1), "porosity"),
        (lambda: Hydraulics(porosity=0.4, conductivity="3 kPa"), "not a speed"),
        (lambda: Hydraulics(porosity=0.4, conductivity=1, exponent=2), "exponent: .* no use"),
        (lambda: Drained(nodes="base", level=1, pressure=0), "not both"),
        (lambda: Drain(line=[[0, 0], [0, 0]]), "two different points"),
        (lambda: Drain(line=[[0, 0], [0, 1]], width=1), "both conductivity and width"),
    ],
)
def test_bad_descriptions_are_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()
