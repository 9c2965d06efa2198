"""The figure and the tables of docs/validation.md, from the table of runs."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

from studies import BASES, CHANGES, MODELS, NUDGES, RECORDS, SHAKINGS

OBSERVED, CREST = 2.7, 6.2
Row = dict[str, str]


def read_runs(table: Path) -> list[Row]:
    with table.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _only(runs: list[Row], **wanted: str) -> list[Row]:
    return [run for run in runs if wanted.items() <= run.items()]


def _cell(runs: list[Row]) -> str:
    settlement = f"{float(runs[0]['crest_settlement_m']):z.2f}".replace("-", "−")
    stopped = f"{settlement} (stop at {float(runs[0]['time_s']):.0f} s)"
    return settlement if runs[0]["status"] == "completed" else stopped


def _table(columns: list[str], rows: list[list[str]]) -> str:
    rule = "|---|" + "--:|" * (len(columns) - 1)
    heading, *body = ("| " + " | ".join(row) + " |" for row in [columns, *rows])
    return "\n".join([heading, rule, *body])


def _settlements(runs: list[Row], base: str) -> str:
    rows = []
    for record, (_, scales) in RECORDS.items():
        for scale in scales:
            own = _only(runs, record=record, scale=str(scale), base=base)
            cells = [_cell(_only(own, case=model)) for model in MODELS]
            rows.append([f"{record} × {scale:g}", f"{float(own[0]['pgv_m_s']):.2f}", *cells])
    return _table(["Motion", "PGV (m/s)", *(model[0].upper() + model[1:] for model in MODELS)], rows)


def _nudged(runs: list[Row], record: str) -> str:
    nudged = [run for run in _only(runs, record=record) if run["case"] in NUDGES]
    nudged.sort(key=lambda run: float(run["crest_settlement_m"]))
    return f"{_cell(nudged[:1])} to {_cell(nudged[-1:])}"


def _scatter(runs: list[Row]) -> str:
    defaults = [
        _cell(_only(runs, record=record, scale=str(scale), base="rigid", case="total form"))
        for record, scale in SHAKINGS.items()
    ]
    rows = [
        [change, *(_cell(_only(runs, record=record, case=change)) for record in SHAKINGS)]
        for change in CHANGES
    ]
    columns = ["Change", *(f"{record} × {scale:g}" for record, scale in SHAKINGS.items())]
    nudged = [f"{len(NUDGES)} scalings by 0.01 to 0.05 %", *(_nudged(runs, record) for record in SHAKINGS)]
    return _table(columns, [["none", *defaults], nudged, *rows])


def _blocks(runs: list[Row]) -> Iterator[tuple[str, str]]:
    yield from ((base, _settlements(runs, base)) for base in BASES)
    yield "scatter", _scatter(runs)


def with_tables(page: str, runs: list[Row]) -> str:
    """The page, with what stands between each pair of marks made afresh."""
    for name, table in _blocks(runs):
        page = re.sub(f"(<!-- {name} -->).*?(<!-- end -->)", rf"\1\n{table}\n\2", page, flags=re.DOTALL)
    return page


def draw(runs: list[Row], path: Path) -> None:
    """Settlement against PGV, with a panel for each base and sand model."""
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    from lagrangian.view.colours import INK, MUTED, SERIES

    figure = Figure(figsize=(10.5, 6.6), layout="constrained")
    panels = figure.subplots(len(BASES), len(MODELS), sharex=True, sharey=True)
    for row, base in zip(panels, BASES, strict=True):
        for panel, model in zip(row, MODELS, strict=True):
            panel.axhline(OBSERVED, color=INK, linestyle="--", linewidth=1)
            panel.axhline(0.75 * CREST, color=MUTED, linestyle=":", linewidth=1)
            for record, colour in zip(RECORDS, SERIES, strict=False):
                own = _only(runs, record=record, base=base, case=model)
                xs, ys = ([float(run[key]) for run in own] for key in ("pgv_m_s", "crest_settlement_m"))
                panel.plot(xs, ys, color=colour, linewidth=0.8, alpha=0.5)
                for x, y, run in zip(xs, ys, own, strict=True):
                    marker, face = ("o", colour) if run["status"] == "completed" else ("^", "white")
                    panel.plot(x, y, marker, color=colour, markerfacecolor=face)
            panel.set_title(f"{model[0].upper()}{model[1:]}, {base} base", fontsize=11)
            panel.set(xscale="log", xlabel="PGV of the input (m/s)", ylabel="Crest settlement (m)")
            panel.set_xticks([0.15, 0.3, 0.6, 1.2], ["0.15", "0.3", "0.6", "1.2"])
            panel.minorticks_off()
            panel.grid(color="0.92")
            panel.label_outer()
    keys = [Line2D([], [], marker="o", color=c, label=name) for name, c in zip(RECORDS, SERIES, strict=False)]
    keys += [
        Line2D([], [], marker="^", color=INK, markerfacecolor="white", linestyle="", label="stopped early"),
        Line2D([], [], color=INK, linestyle="--", linewidth=1, label=f"observed, {OBSERVED} m"),
        Line2D([], [], color=MUTED, linestyle=":", linewidth=1, label="¾ of the height"),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False, fontsize=9)
    figure.savefig(path, dpi=100)
