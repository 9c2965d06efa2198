"""Materials, scenarios and commands that packages offer through entry points."""

from functools import cache
from typing import TYPE_CHECKING, Any

from lagrangian.errors import InputError, unknown_name

if TYPE_CHECKING:
    from importlib.metadata import EntryPoints


@cache
def _offered() -> "EntryPoints":
    from importlib.metadata import EntryPoints, distributions

    # `entry_points()` also parses every package's metadata, which takes several times as long.
    found = (point for package in distributions() for point in package.entry_points)
    return EntryPoints(point for point in found if point.group.startswith("lagrangian."))


def names(kind: str) -> list[str]:
    """The names in the group `lagrangian.<kind>`."""
    return sorted(_offered().select(group=f"lagrangian.{kind}").names)


def load(kind: str, name: str) -> Any:
    """The object of that name in the group `lagrangian.<kind>`."""
    if name not in names(kind):
        raise InputError(unknown_name(kind.removesuffix("s"), name, names(kind)))
    return _offered().select(group=f"lagrangian.{kind}")[name].load()
