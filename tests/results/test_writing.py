"""The folder, the summary, the CSV, and going on from an earlier run."""

import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest

from lagrangian.errors import InputError
from lagrangian.results import Results, ResultsWriter, claim_folder
from lagrangian.results.csv_file import write_csv
from lagrangian.results.staged_file import StagedFile


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_a_finished_folder(tmp_path, synthetic):
    synthetic.write(tmp_path, 3)
    assert {path.name for path in tmp_path.iterdir()} == {"results.vtkhdf", "summary.json", "probes.csv"}
    assert synthetic.intact_frames(tmp_path) == 3
    table = np.genfromtxt(tmp_path / "probes.csv", delimiter=",", names=True, deletechars="")
    assert {name: table[name].tolist() for name in table.dtype.names} == {
        name: column.tolist() for name, column in synthetic.probes(range(3)).items()
    }


def test_the_summary_is_strict_json(tmp_path, synthetic):
    found = {"max_ru": np.float32(0.5), "settlement_m": np.array([1, np.inf]), "closure_time_s": np.nan}
    with ResultsWriter(tmp_path, synthetic.HEADER) as writer:
        writer.finish(synthetic.summary("diverged", results=found, warnings=["砂"]))
    stored = json.loads((tmp_path / "summary.json").read_text("ascii"), parse_constant=pytest.fail)
    assert set(stored) >= {"status", "time_s", "zones", "steps", "solve_seconds", "arch"}
    assert stored["results"] == {"max_ru": 0.5, "settlement_m": [1, None], "closure_time_s": None}
    assert stored["warnings"] == ["砂"]
    assert csv_rows(tmp_path / "probes.csv") == [["time_s"]]


def test_names_stay_text_in_the_csv(tmp_path, synthetic):
    plain = ["<b>.ux", "a=b.ux", "天端.uy", 'toe, "left".ru', "two\nlines.ru", "a/b.ru"]
    formulas = ["=1+1.ux", "-5 m.ru", "+x.ru", "@x.ru", "\t=x.ru", "＝x.ru"]
    with ResultsWriter(tmp_path, synthetic.HEADER) as writer:
        writer.history("probes", dict.fromkeys([*plain, "time_s", *formulas], 1.0))
        writer.finish(synthetic.summary())
    assert csv_rows(tmp_path / "probes.csv")[0] == ["time_s", *plain, *(f"'{name}" for name in formulas)]
    assert (tmp_path / "probes.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert list(Results(tmp_path).probes) == ["time_s", *plain, *formulas]


def test_csv_numbers_have_nine_digits_at_any_size(tmp_path):
    random = np.random.default_rng(0)
    usual = random.normal(size=20_000) * 10.0 ** random.integers(-90, 90, 20_000)
    edges = [0, -0.0, 1, -10, 9.999999996, 0.99999999949, np.nextafter(1000, 0), np.nan, np.inf, -np.inf]
    extremes = [-1.5e-200, 2.5e300, 5e-324, 1e98, -1e-98]
    values = np.concatenate([usual, edges, extremes, 10.0 ** np.arange(-97, 98)])
    write_csv(tmp_path / "t.csv", {"time_s": np.arange(len(values)) * 0.01, "value": values})
    rows = csv_rows(tmp_path / "t.csv")[1:]
    assert rows[7][0] == "0.07"
    np.testing.assert_allclose([float(row[1]) for row in rows], values, rtol=5.01e-9)


def test_results_are_not_overwritten_unasked(tmp_path, synthetic):
    folder = claim_folder(tmp_path / "runs" / "a")
    synthetic.write(folder, 2)
    for name in ("movie.mp4", "notes.txt"):
        (folder / name).touch()
    with pytest.raises(InputError, match=r"already holds results.*--overwrite"):
        claim_folder(folder)
    with pytest.raises(InputError, match="cannot make this folder"):
        claim_folder(folder / "notes.txt")
    assert synthetic.intact_frames(claim_folder(folder, overwrite=True)) == 2
    with ResultsWriter(folder, synthetic.HEADER):
        assert Results(folder).summary is None
    assert {path.name for path in folder.iterdir()} == {"results.vtkhdf", "notes.txt"}


@pytest.mark.parametrize("target", ["old", "new"])
def test_a_resumed_run_goes_on_from_its_position(tmp_path, synthetic, target):
    with ResultsWriter(tmp_path / "old", synthetic.HEADER) as writer:
        synthetic.add(writer, range(3))
        position = writer.position
        synthetic.add(writer, range(50, 52))
    assert position == (3, {"probes": 6})
    with pytest.raises(InputError, match="ends before the checkpoint"):
        ResultsWriter.resume(tmp_path / "old", 6, {}, tmp_path / target)
    with ResultsWriter.resume(tmp_path / "old", *position, tmp_path / target) as writer:
        assert writer.position == position
        synthetic.add(writer, range(3, 7))
    assert synthetic.intact_frames(tmp_path / target) == 7
    assert len(Results(tmp_path / "old").times) == (7 if target == "old" else 5)


def test_the_writer_copies_what_it_is_given(tmp_path, synthetic):
    moved, times = np.zeros((7, 2), np.float32), np.zeros(1)
    with ResultsWriter(tmp_path, synthetic.HEADER) as writer:
        for step in range(3):
            moved[:], times[:] = step, step
            writer.frame(step, "shaking", {"displacement": moved}, {})
            writer.history("probes", {"time_s": times})
    results = Results(tmp_path)
    assert results.history("displacement", 0)[:, 0].tolist() == results.probes["time_s"].tolist() == [0, 1, 2]


def test_frames_reach_the_disk_unasked(tmp_path, monkeypatch, synthetic):
    clock = [0.0]
    monkeypatch.setattr("lagrangian.results.writer.monotonic", lambda: clock[0])
    with ResultsWriter(tmp_path, synthetic.HEADER) as writer:
        synthetic.add(writer, range(3))
        assert synthetic.intact_frames(tmp_path) == 1
        clock[0] = 1.5
        synthetic.add(writer, [3])
        assert synthetic.intact_frames(tmp_path) == 4


@pytest.mark.parametrize(
    ("time", "zones", "message"),
    [
        (-1, {}, "cannot follow"),
        (np.nan, {}, "cannot follow"),
        (1, {"ru": np.zeros(4)}, "needs 3 rows"),
        (1, {"a/b": np.zeros(3)}, "allows no"),
        (1, {"ru": np.zeros((3, 2))}, "had shape"),
    ],
)
def test_a_malformed_frame_is_refused_and_harms_nothing(tmp_path, synthetic, time, zones, message):
    with ResultsWriter(tmp_path, synthetic.HEADER) as writer:
        synthetic.add(writer, range(2))
        with pytest.raises(ValueError, match=message):
            writer.frame(time, "shaking", {"displacement": synthetic.NODES}, zones)
        synthetic.add(writer, [2])
    assert synthetic.intact_frames(tmp_path) == 3


def test_a_staged_file_ends_as_a_plain_one_would(tmp_path):
    random, path, expected = np.random.default_rng(0), tmp_path / "staged", bytearray()
    with StagedFile(path) as file:
        for _ in range(30):
            committed = bytes(expected)
            for _ in range(8):
                offset, data = random.integers(len(expected) + 9), random.bytes(random.integers(1, 40))
                file.seek(offset)
                file.write(data)
                expected = expected.ljust(offset, b"\0")
                expected[offset : offset + len(data)] = data
            file.seek(0)
            assert (file.read(len(expected)), path.read_bytes()) == (expected, committed)
            file.commit()
        assert path.read_bytes() == expected


def test_the_manuals_examples_run(tmp_path, monkeypatch, synthetic):
    page = (Path(__file__).parents[2] / "docs" / "results.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    synthetic.write("runs/torishima", 3)
    for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(code, {})
    assert Path("liquefied.vtu").exists()
    assert Results("runs/mine").history("ru", 0).tolist() == [0, 0.5, 1]
