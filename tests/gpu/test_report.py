import numpy as np
import pytest

from lagrangian_gpu import Run, Study, fit_fragility
from lagrangian_gpu.output.curves import curves_of
from lagrangian_gpu.output.report import write_report
from lagrangian_gpu.output.tables import write_curves
from lagrangian_gpu.running import setup_for

SCALES = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]


def runs_of(study, settlements, statuses=None):
    runs = []
    for number, settlement in enumerate(settlements, 1):
        labels, status = study.member(number).labels, (statuses or {}).get(number, "completed")
        measures = dict.fromkeys(("pga_m_s2", "pgv_m_s", "arias_m_s"), labels["scale"])
        results = {} if status == "failed" else {"crest_settlement_m": settlement}
        runs.append(Run(number, labels, status, "", results, measures, [], ""))
    return runs


@pytest.fixture
def report(tmp_path):
    def write(study, runs):
        write_report(tmp_path / "report.html", study, runs, curves_of(runs, study), setup_for(study))
        return (tmp_path / "report.html").read_text("utf-8")

    return write


def test_a_run_that_stopped_is_never_a_small_settlement(report, tmp_path, rows_of):
    study = Study(scenario="torishima", sweep={"scale": SCALES}, limits=[1])
    statuses = {3: "bad_geometry", 7: "bad_geometry", 8: "failed"}
    runs = runs_of(study, [0.1, 0.1, 0.05, 0.2, 1.5, 0.9, 2.0, None], statuses)
    curves = curves_of(runs, study)
    assert curves[0].fit.median == fit_fragility(SCALES[:7], [0, 0, 1, 0, 1, 0, 1]).median
    assert curves[0].if_they_held.median > curves[0].fit.median
    write_curves(tmp_path / "fragility.csv", curves)
    row = rows_of(tmp_path / "fragility.csv")[0]
    assert (row["runs"], row["exceeded"], row["undecided"]) == ("7", "3", "1")
    page = report(study, runs)
    assert "≥ 2.00 m" in page and "stopped early: the value by then" in page and "Median if they held" in page


def test_warnings_that_differ_only_in_figures_stand_once(report):
    study = Study(scenario="torishima", sweep={"scale": SCALES})
    runs = runs_of(study, SCALES)
    for run in runs[2:]:
        run.warnings.extend([f"use zones of {run.settlement} m in 'clay {run.number > 6:d}'", "it drifts"])
    page = report(study, runs)
    assert page.count("use zones of") == 2
    for words in (
        "4 of 8 runs, as in run 3: use zones of 0.4 m",
        "2 of 8 runs, as in run 7",
        "6 of 8 runs: it drifts",
    ):
        assert words in page


def test_scales_share_a_curve_and_other_swept_keys_do_not():
    study = Study(scenario="torishima", sweep={"base": ["rigid", "compliant"], "scale": SCALES}, limits=[1])
    curves = curves_of(runs_of(study, [*(3 * np.array(SCALES)), *SCALES]), study)
    assert {(curve.group, curve.fit.runs, curve.fit.exceeded) for curve in curves} == {
        ("base = rigid", 8, 6),
        ("base = compliant", 8, 0),
    }


def test_the_report_says_why_there_is_no_curve(report):
    study = Study(scenario="torishima", sweep={"scale": [0, *SCALES]}, limits=[0.1, 0.55, "200 cm"])
    page = report(study, runs_of(study, [0, *SCALES]))
    for words in ("every run exceeded it", "a step at 0.5 to 0.6", "no run exceeded it", "with 1 record,"):
        assert words in page
    assert "nan" not in page
