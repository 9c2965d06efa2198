"""The errors that a user is meant to read."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the file, the key or line, and the cure. Commands exit with status 2."""


class AnalysisError(RuntimeError):
    """The analysis cannot go on. The message names the place and time. Commands exit with status 3."""

    def __init__(self, message: str, status: str = "diverged") -> None:
        super().__init__(message)
        self.status = status


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is not a known `kind`, with the nearest right name or else all of them."""
    names = sorted(known)
    nearest = difflib.get_close_matches(name, names, n=1)
    cure = f"did you mean '{nearest[0]}'?" if nearest else f"choose from {', '.join(names) or 'nothing'}"
    return f"unknown {kind} '{name}': {cure}"
