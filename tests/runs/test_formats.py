"""Each sample is 2 s of a coarse dike and its checkpoint at 1.5 s, as a format's first release wrote them."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

import lagrangian as lg
from lagrangian.results.checkpoint import CHECKPOINT_VERSION
from lagrangian.results.layout import FORMAT_VERSION
from lagrangian.view import write_report

SAMPLES = Path(__file__).parent / "samples"
NEWEST = max(FORMAT_VERSION, CHECKPOINT_VERSION)


@pytest.fixture(params=range(1, NEWEST + 1))
def stored(request, tmp_path):
    with zipfile.ZipFile(SAMPLES / f"format-{request.param}.zip") as archive:
        archive.extractall(tmp_path / "stored")
    return tmp_path / "stored"


def test_stored_results_open_whole(stored):
    results, summary = lg.Results(stored), json.loads((stored / "summary.json").read_text())
    table = np.genfromtxt(stored / "probes.csv", delimiter=",", names=True, deletechars="")
    assert results.summary.results == summary["results"]
    assert set(results.probes) == set(table.dtype.names)
    for name, column in results.probes.items():
        np.testing.assert_allclose(column, table[name], rtol=1e-8)
    assert results.times.tolist() == [0, 0.5, 1, 1.5, 2]
    assert np.nanmax(results.field("max_ru")) == pytest.approx(summary["results"]["max_ru"])
    assert results.grid().n_cells == summary["zones"]
    assert results.header.title in write_report(stored).read_text("utf-8")


def test_a_stored_checkpoint_goes_on_to_the_stored_end(stored, tmp_path):
    lg.resume(stored, 1.5, out=tmp_path / "resumed")
    first, second = lg.Results(stored), lg.Results(tmp_path / "resumed")
    assert second.times.tolist() == first.times.tolist()
    # Not bit for bit: another processor rounds differently.
    for name in ("displacement", "ru"):
        gained = first.field(name) - first.field(name, -2)
        np.testing.assert_allclose(second.field(name), first.field(name), atol=0.05 * abs(gained).max())
