"""What the benchmarks share. A topic is a module with `measure(bench) -> Iterator[Figure]`."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from benchmarks import opensees


class Figure(NamedTuple):
    """A ratio or a size, with the bound that it has to meet, and the `detail` that it was formed from."""

    measure: str
    value: float
    detail: str
    at_least: float | None = None
    at_most: float | None = None
    unit: str = "×"

    @property
    def is_met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )


@dataclass
class Bench:
    """One run of the benchmarks. The peers are timed once, when first needed."""

    arch: str = "cpu"

    @cached_property
    def explicit_peer(self) -> float:
        """OpenSees' seconds for an element and step of its explicit multi-yield model."""
        return opensees.timed("explicit")

    @cached_property
    def unit(self) -> float:
        """OpenSees' CPU seconds for a second of shaking with its implicit liquefaction model."""
        return opensees.timed("implicit")


def cpu_seconds(work: Callable[[], object]) -> float:
    """This process's CPU time for some work, over all its threads."""
    began = time.process_time()
    work()
    return time.process_time() - began
