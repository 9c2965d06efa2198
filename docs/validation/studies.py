"""The runs behind docs/validation.md."""

import csv
from collections.abc import Iterator
from pathlib import Path

from lagrangian_gpu import Study, run_study

DURATION = 25
RECORDS = {
    "Shin-Osaka": ({"file": "shin-osaka-000.AT2"}, [0.5, 1.0, 1.5, 2.0]),
    "Amagasaki": ({"file": "amagasaki-000.AT2"}, [0.5, 1.0, 1.5]),
    "Nishi-Akashi": ({"file": "nishi-akashi-090.AT2"}, [0.5, 1.0]),
    "Takatori": ({"file": "takatori-000.txt", "unit": "g", "dt": 0.01}, [0.5, 1.0]),
}
MODELS = {
    "total form": {},
    "incremental form": {"stress_form": "incremental"},
    "vector Iwan": {"sand": "vector_iwan"},
}
BASES = ["rigid", "compliant"]

# One change at a time from the default dike, which has the total form on a rigid base.
SHAKINGS = {"Amagasaki": 1.0, "Shin-Osaka": 1.5}
CHANGES = {
    "zones of 3.5 m": {"zone_size": 3.5},
    "zones of 1.75 m": {"zone_size": 1.75},
    "zones of 1.25 m": {"zone_size": 1.25},
    "half the time step": {"time_step_factor": 0.5},
    "hourglass stiffness 0.003": {"hourglass": 0.003},
    "hourglass stiffness 0.03": {"hourglass": 0.03},
    "residual strength 0.05 σ′v0": {"residual_strength_ratio": 0.05},
    "residual strength 0.10 σ′v0": {"residual_strength_ratio": 0.10},
}
# Too small to mean anything, so they show the scatter that rounding alone makes.
NUDGES = {f"record × {1 + k / 1e4:.4f}": 1 + k / 1e4 for k in range(-5, 6) if k}

COLUMNS = ["record", "scale", "base", "case", "status", "time_s", "pga_m_s2", "pgv_m_s", "arias_m_s"]


def _studies(records: Path) -> Iterator[tuple[str, str, Study]]:
    common = {"scenario": "torishima", "folder": records, "histories": ["crest.*"]}
    for name, (record, scales) in RECORDS.items():
        cases = [{"name": model} | keys for model, keys in MODELS.items()]
        sweep = {"scale": scales, "base": BASES}
        yield (
            name,
            "curves",
            Study(**common, motions=record, set={"duration": DURATION}, cases=cases, sweep=sweep),
        )
    for name, scale in SHAKINGS.items():
        changes = CHANGES | {nudge: {"scale": scale * factor} for nudge, factor in NUDGES.items()}
        cases = [{"name": change} | keys for change, keys in changes.items()]
        settings = {"duration": DURATION, "scale": scale}
        yield name, "scatter", Study(**common, motions=RECORDS[name][0], set=settings, cases=cases)


def compute(records: Path, out: Path, table: Path, workers: int | None) -> None:
    """Do the runs that `out` lacks, and write a row for each to `table`."""
    rows = []
    for name, part, study in list(_studies(records)):  # so that a missing record is found at once
        print(f"{name}, {part}: {len(study)} runs", flush=True)
        for run in run_study(study, out / f"{name}-{part}", workers=workers):
            known = {"record": name, "scale": SHAKINGS.get(name), "base": "rigid", "status": run.status}
            known |= run.labels | {key: f"{value:.4g}" for key, value in run.measures.items()}
            rows.append([*map(known.get, COLUMNS), f"{run.settlement:.4f}", run.message])
    with table.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([[*COLUMNS, "crest_settlement_m", "message"], *rows])
