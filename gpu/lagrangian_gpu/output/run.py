"""A finished member, as a row of `runs.csv`."""

import math
from typing import Any, NamedTuple

from lagrangian_gpu.outcome import STOPPED

SETTLEMENT = "crest_settlement_m"


class Run(NamedTuple):
    """A member's `number` and `labels`, how it ended, the scenario's `results`, and the digest of its inputs.

    `measures` holds the motion's intensities, the time reached and the cost.
    """

    number: int
    labels: dict[str, Any]
    status: str
    message: str
    results: dict[str, Any]
    measures: dict[str, float]
    warnings: list[str]
    key: str

    @property
    def is_censored(self) -> bool:
        """It stopped early, so its settlement is only the least that it would have reached."""
        return self.status in STOPPED

    @property
    def settlement(self) -> float:
        """Of the crest, m; NaN if there is none."""
        value = self.results.get(SETTLEMENT)
        return math.nan if value is None else float(value)
