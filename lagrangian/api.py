"""What `import lagrangian` gives."""

from lagrangian.device import Device
from lagrangian.errors import AnalysisError, InputError
from lagrangian.mesh import Mesh
from lagrangian.model import (
    Damping,
    Earthquake,
    Fixed,
    Force,
    HalfSpace,
    Material,
    Model,
    MotionSource,
    Pressure,
    Shaking,
    Velocity,
    read_material,
)
from lagrangian.motion import Motion, read_motion, synthetic_motion
from lagrangian.results import Results, Summary
from lagrangian.runs import Scenario, load_scenario, record, resume, run
from lagrangian.solver import Collapse, Observer, Simulation, shake_together

__all__ = [
    "AnalysisError",
    "Collapse",
    "Damping",
    "Device",
    "Earthquake",
    "Fixed",
    "Force",
    "HalfSpace",
    "InputError",
    "Material",
    "Mesh",
    "Model",
    "Motion",
    "MotionSource",
    "Observer",
    "Pressure",
    "Results",
    "Scenario",
    "Shaking",
    "Simulation",
    "Summary",
    "Velocity",
    "load_scenario",
    "read_material",
    "read_motion",
    "record",
    "resume",
    "run",
    "shake_together",
    "synthetic_motion",
]
