import math

import numpy as np
import pytest

from lagrangian import Damping, HalfSpace, Motion, Shaking, read_motion
from lagrangian_scenarios.verification.layered import Stratum, modulus_factor
from lagrangian_scenarios.verification.measures import elastic

GRAVITY = 9.80665
LAYERS = [(6, 1750, 150), (12, 1900, 250), (14, 2000, 400)]  # m, kg/m³, m/s
ROCK = HalfSpace(density=2200, shear_wave_speed=760)
RECORDS = ["kobe/nishi-akashi-090.AT2", "arrays/yerba-buena-090.AT2", "suite/RSN753_LOMAP_CLS000.AT2"]


def surface_by_pystrata(motion, ratio=0.0, factor=np.ones_like):
    """With pystrata's own damping `ratio`, and the soil's modulus times a `factor` of the frequency."""
    pystrata = pytest.importorskip("pystrata")
    site, padded = pystrata.site, np.append(motion.acceleration, np.zeros(1000))
    record = pystrata.motion.TimeSeriesMotion("", "", motion.dt, padded / GRAVITY)

    class Soil(site.Layer):
        @property
        def comp_shear_mod(self):
            return super().comp_shear_mod * factor(record.freqs)

    def layer(kind, damping, thickness, density, speed):
        return kind(site.SoilType("", density * GRAVITY / 1000, None, damping), thickness, speed)

    rock = layer(site.Layer, 0.0, 0, ROCK.density, ROCK.shear_wave_speed)
    profile = site.Profile([*(layer(Soil, ratio, *row) for row in LAYERS), rock])
    calculator, outcrop = (
        pystrata.propagation.LinearElasticCalculator(),
        profile.location("outcrop", index=-1),
    )
    calculator(record, profile, outcrop)
    transfer = calculator.calc_accel_tf(outcrop, profile.location("outcrop", index=0))
    return Motion(GRAVITY * record.calc_time_series(transfer)[: len(motion.acceleration)], motion.dt)


def site_with(softening=1.0):
    """20 zones to a wave of 20 Hz."""
    return [
        Stratum(thickness, math.ceil(400 * thickness / speed), elastic(density, speed * math.sqrt(softening)))
        for thickness, density, speed in LAYERS
    ]


@pytest.mark.parametrize("record", RECORDS)
def test_elastic_column_on_a_compliant_base(data, shake_column, spectral_difference, record):
    motion = read_motion(data / record)
    ours, _ = shake_column(site_with(), motion, Shaking(base="compliant", half_space=ROCK, damping="none"))
    assert spectral_difference(ours, surface_by_pystrata(motion)) < 0.05


@pytest.mark.parametrize("record", RECORDS)
def test_damped_column_on_a_compliant_base(data, shake_column, spectral_difference, record):
    motion, damping = read_motion(data / record), Damping(kind="maxwell", ratio=0.02)
    # Maxwell's cells stiffen the soil, so it is softened to have its nominal speed at the quarter-wave frequency.
    quarter_wave = 1 / (4 * sum(thickness / speed for thickness, _, speed in LAYERS))
    softening = 1 / modulus_factor(damping, np.array([2j * np.pi * quarter_wave]))[0].real
    ours, _ = shake_column(
        site_with(softening), motion, Shaking(base="compliant", half_space=ROCK, damping=damping)
    )
    same = surface_by_pystrata(motion, factor=lambda f: softening * modulus_factor(damping, 2j * np.pi * f))
    assert spectral_difference(ours, same) < 0.05
    # pystrata's own damping has one speed at all frequencies, which no causal damping can: high modes then differ.
    hysteretic = surface_by_pystrata(motion, damping.ratio)
    spectral_difference(ours, hysteretic)
    assert spectral_difference(ours, hysteretic, shortest=0.1) < 0.05
