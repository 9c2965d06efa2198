"""How output hears of a simulation, which knows nothing of files or screens."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from lagrangian.solver.simulation import Simulation


class Observer:
    """Add one to `Simulation.observers`, and override what it should hear."""

    def frame(self, simulation: "Simulation") -> None:
        """The simulation is at a state worth keeping; `simulation.stage` names the stage."""

    def history(self, table: str, columns: Mapping[str, ArrayLike]) -> None:
        """New rows of the table `probes` or `energy`, with `time_s`."""

    def progress(self, simulation: "Simulation", stage: str, done: float | None) -> None:
        """A stage goes on, with this share of it done if that is known. In shaking, the state can be saved."""
