"""`lagrangian element`: one zone of a material under a strain path or a laboratory test."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lagrangian.cli.lab_options import (
    CYCLIC,
    CriterionOption,
    LimitOption,
    MaterialArgument,
    PlotOption,
    failure_from,
    spare_inputs,
)
from lagrangian.cli.options import JsonOption
from lagrangian.errors import InputError

if TYPE_CHECKING:
    from lagrangian.cli.element_outcome import Outcome

_PATH = "Strain path"

# Each test, and the options that go with it.
_TESTS = {
    "strain-path": ("stress", "duration"),
    "csr": ("stress", "criterion", "limit", "max-cycles"),
}


def _option(panel: str, metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


def element(
    context: typer.Context,
    file: MaterialArgument,
    strain_path: Annotated[
        Path | None,
        _option(_PATH, "FILE.csv", "Rows of total strains exx,eyy,gxy, as fractions, tension positive."),
    ] = None,
    duration: Annotated[
        str | None, _option(_PATH, "TIME", "How long the path takes, for a soil that creeps.")
    ] = None,
    csr: Annotated[
        float | None, _option(CYCLIC, "X", "Count the cycles to failure at this stress ratio.")
    ] = None,
    criterion: CriterionOption = None,
    limit: LimitOption = None,
    max_cycles: Annotated[int | None, _option(CYCLIC, "N", "Give up after these; 1000 unless given.")] = None,
    stress: Annotated[
        str | None,
        typer.Option(
            "--stress",
            metavar="STRESS",
            help="The isotropic stress at the start, such as 100kPa. Unless given, the material's reference_stress.",
        ),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Save every step here.")] = None,
    plot: PlotOption = None,
    as_json: JsonOption = False,
) -> None:
    """Test one zone of a material, through the solver's own kernel."""
    from lagrangian import lab
    from lagrangian.cli import element_outcome as outcomes
    from lagrangian.lab.cyclic import MOST_CYCLES
    from lagrangian.model import read_material
    from lagrangian.results.strict_json import encode

    _check_choice({name.replace("_", "-") for name, value in context.params.items() if value is not None})
    spare_inputs([out, plot], [file, strain_path])
    confinement, failure = _quantity("stress", stress, "Pa", "a stress"), failure_from(criterion, limit)
    material = read_material(file)
    if strain_path is not None:
        seconds = _quantity("duration", duration, "s", "a time") or 0.0
        strain = lab.read_strain_path(strain_path)
        outcome = outcomes.of_strain_test(
            lab.strain_test(material, strain, stress=confinement, duration=seconds)
        )
    elif csr is not None:
        most = MOST_CYCLES if max_cycles is None else max_cycles
        test = lab.cyclic_test(material, csr, failure, stress=confinement, most_cycles=most)
        outcome = outcomes.of_cyclic_test(test, failure)
    title = f"{file.name}: {material.model}, {outcome.title}"
    notes = _save(outcome, title, out, plot)
    typer.echo(encode(outcome.facts).decode() if as_json else "\n".join([title, *outcome.lines, *notes]))


def _check_choice(given: set[str]) -> None:
    chosen = [name for name in _TESTS if name in given]
    if len(chosen) != 1:
        raise InputError(f"choose one test: {', '.join(f'--{name}' for name in chosen or _TESTS)}")
    for option in sorted(given - set(_TESTS[chosen[0]])):
        if owners := [f"--{name}" for name, options in _TESTS.items() if option in options]:
            raise InputError(f"--{option} goes with {' or '.join(owners)}, not --{chosen[0]}; leave it out")


def _quantity(option: str, text: str | None, unit: str, kind: str) -> float | None:
    from lagrangian.model.quantities import in_unit
    from lagrangian.textfile import naming

    with naming(f"--{option}"):
        return None if text is None else in_unit(text, unit, kind)


def _save(outcome: "Outcome", title: str, out: Path | None, plot: Path | None) -> list[str]:
    from lagrangian.results.csv_file import write_csv

    notes = []
    if plot:
        outcome.draw(plot, title)
        notes.append(f"Saved the plot as {plot}")
    if out:
        try:
            out.parent.mkdir(parents=True, exist_ok=True)
            write_csv(out, outcome.columns)
        except OSError as error:
            raise InputError(
                f"{out}: the table cannot be written ({error.strerror}); choose another"
            ) from None
        notes.append(f"Saved every step as {out}")
    return notes
