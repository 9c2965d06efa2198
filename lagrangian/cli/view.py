"""`lagrangian view`: review a run in a window."""

from pathlib import Path
from typing import Annotated

import typer

from lagrangian.cli.animate import FieldOption


def view(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A run's folder; the run may be going on.")],
    other: Annotated[Path | None, typer.Argument(metavar="[DIR2]", help="A run to show beside it.")] = None,
    field: FieldOption = None,
) -> None:
    """Play and scrub a run, choose the field, exaggerate, and click a zone for its history."""
    from lagrangian.view import open_viewer

    open_viewer(folder, other, field=field)
