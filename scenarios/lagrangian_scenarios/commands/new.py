"""`lagrangian new`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from lagrangian.errors import InputError

STARTER = Path(__file__).parents[1] / "section" / "starter.toml"


def new(
    file: Annotated[Path, typer.Argument(metavar="FILE.toml", help="The section file to write.")],
) -> None:
    """Write a commented section file to start from. It runs as it is."""
    if file.suffix.lower() != ".toml":
        raise InputError(f"{file}: end the name with .toml")
    if file.exists():
        raise InputError(f"{file}: this exists already; choose another name, or delete it first")
    text = STARTER.read_text(encoding="utf-8").replace("FILE.toml", shlex.quote(file.name))
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8", errors="replace") as written:
            written.write(text)
    except OSError as error:
        raise InputError(
            f"{file}: the file cannot be written ({error.strerror}); choose another place"
        ) from None
    print(f"Wrote {file}. Edit it, then: lagrangian check {shlex.quote(str(file))}")
