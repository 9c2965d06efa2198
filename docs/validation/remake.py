"""Remake the runs, the figure and the tables of docs/validation.md."""

import argparse
from pathlib import Path

from page import draw, read_runs, with_tables
from studies import compute

from lagrangian import AnalysisError, InputError

HERE = Path(__file__).parent
TABLE, FIGURE, PAGE = HERE / "runs.csv", HERE.parent / "images" / "validation.png", HERE.with_suffix(".md")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "records", nargs="?", type=Path, help="the folder of the records; without it, only redraw"
    )
    parser.add_argument(
        "--out", type=Path, default=Path("runs", "validation"), help="where the runs are kept"
    )
    parser.add_argument("--workers", type=int, help="one for each core by default")
    options = parser.parse_args()
    try:
        if options.records is not None:
            compute(options.records, options.out, TABLE, options.workers)
    except (InputError, AnalysisError) as error:
        parser.exit(2 if isinstance(error, InputError) else 3, f"{error}\n")
    runs = read_runs(TABLE)
    draw(runs, FIGURE)
    PAGE.write_text(with_tables(PAGE.read_text("utf-8"), runs), "utf-8")


if __name__ == "__main__":
    main()
