import numpy as np
import pytest
from typer.testing import CliRunner

import lagrangian
from lagrangian.cli.app import build_app

DIKE = """
[section]
surface = [[-20, 0], [-10, 0], [-2, 4], [2, 4], [10, 0], [20, 0]]
water_table = -2
zone_size = 2

[[layers]]
name = "fill"
bottom = 0
material = { model = "elastic", density = 1800, shear_modulus = 38e6, bulk_modulus = 100e6 }

[[layers]]
name = "sand"
bottom = -6
material = { model = "elastic", density = 2000, shear_wave_speed = 200, poisson = 0.3 }
"""
# Level ground, whose settlements follow from M = K + 4G/3 = 10 MPa.
GROUND = """
[section]
surface = [[0, 2], [4, 2]]
zone_size = 1
large_strain = false

[[layers]]
name = "top"
bottom = 0
material = "soil"

[[layers]]
name = "soil"
bottom = -5

[[probes]]
name = "crest"
at = [2, 0]

[materials]
soil = { model = "elastic", density = 2000, shear_modulus = 3e6, bulk_modulus = 6e6 }
"""


@pytest.fixture
def write(tmp_path):
    """Write the dike, or the level ground, with more text, beside a one-second record in m/s²."""

    def write_section(more="", start="dike", change=("", ""), name="dike.toml"):
        times = np.arange(101) * 0.01
        pulse = 2 * np.sin(6 * np.pi * times) * np.sin(np.pi * times) ** 2
        np.savetxt(tmp_path / "pulse.txt", np.column_stack([times, pulse]))
        text = {"dike": DIKE, "ground": GROUND}.get(start, start) + more
        assert change[0] in text
        (tmp_path / name).write_text(text.replace(*change, 1), encoding="utf-8")
        return tmp_path / name

    return write_section


@pytest.fixture
def prepared():
    """A section file's scenario, and its simulation after the stages."""

    def prepare(path, **settings):
        section = lagrangian.load_scenario(path, settings)
        simulation = lagrangian.Simulation(section.model(), lagrangian.Device(precision=section.precision))
        section.prepare(simulation)
        return section, simulation

    return prepare


@pytest.fixture
def command():
    def invoke(*arguments):
        return CliRunner().invoke(build_app(arguments[:1]), list(map(str, arguments)), catch_exceptions=False)

    return invoke
