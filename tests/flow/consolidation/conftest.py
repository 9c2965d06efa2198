import pytest

from lagrangian import Device, Drained, Hydraulics, Model, Pressure, Simulation
from lagrangian.mesh.structured import rectangle

# M = 10 MPa, so that cv = 1 m²/s with the conductivity below.
ELASTIC = {"model": "elastic", "density": 2000, "bulk_modulus": 5e6, "shear_modulus": 3.75e6}


@pytest.fixture
def layer():
    """A weightless square metre that is drained and loaded on top, with changes to its soil, pores or model."""

    def build(soil=None, pores=None, load=1e5, rows=8, columns=1, **changes):
        loads = [Pressure(nodes="surface", pressure=load)] if load else []
        keys = {
            "mesh": rectangle(1, 1, columns, rows),
            "materials": {"all": ELASTIC | (soil or {})},
            "hydraulics": {"all": Hydraulics(**{"conductivity": 9.81e-4, "porosity": 0.4} | (pores or {}))},
            "conditions": [Drained(nodes="surface")],
            "gravity": 0,
            "large_strain": False,
            "water_modulus": None,
            "probes": {"top": (0, 1)},
        }
        simulation = Simulation(Model(**keys | changes), Device(precision="f64"))
        if simulation.model.gravity:
            simulation.settle()
        simulation.conditions += loads
        return simulation

    return build
