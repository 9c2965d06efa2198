"""The dike as a section file, against the bundled scenario, which has another mesh."""

from pathlib import Path

import numpy as np
import pytest

import lagrangian

FILE = Path(__file__).parents[2] / "docs" / "examples" / "torishima.toml"


def test_the_file_is_short_and_has_the_bundled_soils_in_their_places():
    assert len(FILE.read_text(encoding="utf-8").splitlines()) < 60
    written, bundled = (lagrangian.load_scenario(source).model() for source in (FILE, "torishima"))
    assert written.materials.keys() == bundled.materials.keys()
    assert written.probes["crest"] == pytest.approx(bundled.probes["crest"], abs=1)
    for name, material in bundled.materials.items():
        assert written.materials[name].plain() == pytest.approx(material.plain())
        moments = []
        for mesh in (written.mesh, bundled.mesh):
            zones = mesh.group(name)
            centre = np.average(mesh.centroids[zones], axis=0, weights=mesh.areas[zones])
            moments.append([mesh.areas[zones].sum(), *centre])
        assert moments[0] == pytest.approx(moments[1], rel=0.01, abs=0.05)


def measures(source, settings, out):
    summary = lagrangian.run(lagrangian.load_scenario(source, settings), out)
    results = lagrangian.Results(out)
    mesh, ru = results.header.mesh, results.field("ru", -1)

    def mean_ru(*soils):
        zones = np.concatenate([mesh.group(f"sand {number}") for number in soils])
        return float(np.average(ru[zones], weights=mesh.areas[zones]))

    found = {
        "settlement": summary.results["crest_settlement_m"],
        "sway": float(np.abs(results.probes["crest.dx"]).max()),
        "ru": [mean_ru(12, 13), mean_ru(32, 33), mean_ru(52, 53)],
    }
    print(source, found)
    return found


def both(data, tmp_path, record, **settings):
    settings["motion.file"] = data / "kobe" / record
    return measures(FILE, settings, tmp_path / "file"), measures("torishima", settings, tmp_path / "bundled")


@pytest.mark.slow
def test_it_agrees_in_moderate_shaking(data, tmp_path):
    written, bundled = both(data, tmp_path, "nishi-akashi-090.AT2", scale=0.5, duration=20)
    assert written["sway"] == pytest.approx(bundled["sway"], rel=0.1)
    assert written["settlement"] == pytest.approx(bundled["settlement"], abs=0.02)
    assert written["ru"] == pytest.approx(bundled["ru"], abs=0.05)


@pytest.mark.slow
def test_it_agrees_when_the_dike_flows(data, tmp_path):
    written, bundled = both(data, tmp_path, "amagasaki-000.AT2", duration=30)
    assert bundled["settlement"] > 1
    assert written["settlement"] == pytest.approx(bundled["settlement"], rel=0.3)
