"""One run of a study."""

from typing import Any, NamedTuple


class Member(NamedTuple):
    """`number` counts from 1. `labels` are its first cells in `runs.csv`, and `settings` its `--set` keys."""

    number: int
    labels: dict[str, Any]
    settings: dict[str, Any]

    def __str__(self) -> str:
        labels = ", ".join(f"{key} = {value}" for key, value in self.labels.items())
        return f"run {self.number} ({labels})" if labels else f"run {self.number}"


class Choice(NamedTuple):
    """One value along one axis of a study. A member takes one from each axis."""

    labels: dict[str, Any]
    settings: dict[str, Any]
