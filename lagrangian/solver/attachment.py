"""How other physics joins the stages of a simulation."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self

from numpy.typing import NDArray

from lagrangian.arrays import Floats
from lagrangian.model.conditions import Loading
from lagrangian.solver.assembly import Assembly
from lagrangian.solver.body import Body
from lagrangian.solver.piece import Element

if TYPE_CHECKING:
    from lagrangian.solver.simulation import Simulation


class Attachment:
    """Something with a state of its own, such as flowing water or a contact, in `Simulation.attachments`.

    It is copied with the simulation, so it should not keep an assembly beyond the stage.
    """

    def elements(
        self, simulation: "Simulation", loading: Loading, bodies: Sequence[Body]
    ) -> Sequence[Element]:
        """What puts forces on the nodes in the stage that begins."""
        return ()

    def enter(self, simulation: "Simulation", assembly: Assembly) -> None:
        """Add pieces and kernels to the stage that begins."""

    def stable_step(self, assembly: Assembly) -> float:
        """The longest dynamic step that this allows, s."""
        return math.inf

    def update(self, simulation: "Simulation", assembly: Assembly) -> None:
        """Read the state back: after each dynamic stride, and at the end of a static stage."""

    def fields(self, simulation: "Simulation") -> tuple[dict[str, Floats], dict[str, Floats]]:
        """More node fields and zone fields for the results."""
        return {}, {}

    def state(self) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
        """Plain facts and arrays for a checkpoint. The tables of its pieces are saved without its help."""
        return {}, {}

    @classmethod
    def from_state(
        cls, simulation: "Simulation", facts: Mapping[str, Any], arrays: Mapping[str, Any]
    ) -> Self:
        """The inverse of `state`."""
        return cls()
