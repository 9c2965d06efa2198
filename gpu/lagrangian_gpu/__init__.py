"""Batches: many runs of one scenario, packed on a device and spread over processes and machines."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lagrangian_gpu.fragility import Fragility, fit_fragility
    from lagrangian_gpu.output.run import Run
    from lagrangian_gpu.running import run_study
    from lagrangian_gpu.study import Study, read_study

__all__ = ["Fragility", "Run", "Study", "fit_fragility", "read_study", "run_study"]

_MODULES = {
    "fragility": ("Fragility", "fit_fragility"),
    "output.run": ("Run",),
    "running": ("run_study",),
    "study": ("Study", "read_study"),
}


def __getattr__(name: str) -> Any:
    """The public names, loaded at their first use so that `lagrangian --help` starts at once."""
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
