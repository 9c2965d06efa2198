"""Made-up runs, written with formulas so that the tests know what the pictures must show."""

from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np
import pytest

from lagrangian.mesh import Mesh
from lagrangian.motion import Motion
from lagrangian.results import Header, ResultsWriter, Summary
from lagrangian.view.animation.graphics import NoGraphics, open_plotter

YEAR = 365.25 * 86400


def grid(columns, rows, left, right, bottom, top):
    """A mesh under a level, or under a function of x."""
    x = np.linspace(left, right, columns + 1)
    y = np.linspace(bottom + 0 * x, top(x) if callable(top) else top + 0 * x, rows + 1)
    nodes = np.column_stack([np.tile(x, rows + 1), y.ravel()])
    first = (np.arange(rows)[:, None] * (columns + 1) + np.arange(columns)).ravel()
    return Mesh(nodes, np.column_stack([first, first + 1, first + columns + 2, first + columns + 1]))


def summary(header, time, results, **more):
    facts = {"status": "completed", "steps": 1000, "solve_seconds": 1.5, "arch": "cpu"} | more
    return Summary(time_s=time, zones=len(header.mesh.zones), results=results, **facts)


def dike_header(name="sand", columns=50, rows=14, duration=30):
    mesh = grid(columns, rows, -50, 50, -24, lambda x: np.interp(abs(x), [4, 16], [6, 0]))
    times = np.arange(round(100 * duration) + 1) * 0.01
    wave = 4 * np.sin(np.pi * times / duration) ** 2 * np.sin(2 * np.pi * times / 0.5)
    sand = {"model": "multi_angle_iwan", "density": 1900, "shear_modulus": 57.7e6, "alpha": 0.0205}
    clay = {"model": "elastic", "density": 1700, "shear_modulus": 30e6}
    return Header(
        title=f"Dike on {name}",
        mesh=mesh,
        soils=["fill", name, "clay"],
        zone_soil=np.digitize(-mesh.centroids[:, 1], [0, 10]),
        inputs={"shaking": {"duration": duration, name: name}, "materials": {name: sand, "clay": clay}},
        water_table=np.array([[-50.0, 0], [50, 0]]),
        design_water_level=4.5,
        motion=Motion(wave, 0.01, f"wave for {name}", synthetic=True),
        probes={"crest": (0, 6), name: (-36, -5)},
        crest="crest",
    )


def dike_frame(header, share, ru):
    """The crest has sunk by 2 `share` metres, and the sand has the ratio `ru`."""
    x, y = header.mesh.nodes.T
    near = np.exp(-((x / 14) ** 2)) * np.clip((y + 10) / 16, 0, 1)
    moved = share * np.column_stack([0.4 * x * near, -2 * near])
    strain = share * 0.3 * np.exp(-((header.mesh.centroids[:, 0] / 20) ** 2)) * (header.zone_soil == 1)
    zones = {"ru": np.where(header.zone_soil == 1, ru, np.nan), "max_shear_strain": strain}
    return {"displacement": moved}, zones | {"syy": 1e4 * (header.mesh.centroids[:, 1] - 6)}


@contextmanager
def shaken(folder, header, frames=31):
    """A writer that has got to the end of shaking, with ru and settlement growing evenly."""
    times, duration = header.motion.times, header.motion.duration
    with ResultsWriter(folder, header) as writer:
        writer.frame(0, "gravity", *dike_frame(header, 0, 0))
        for share in np.linspace(0, 1, frames):
            writer.frame(share * duration, "shaking", *dike_frame(header, share, share))
        share, wave = times / duration, header.motion.acceleration
        probe = {"ax": 0.5 * wave, "dx": 0.01 * wave, "dy": -2 * share, "ru": share, "sxy": 4e3 * wave}
        probe["gxy"] = 0.01 * share * np.roll(wave, 5)
        columns = {f"{name}.{key}": values for name in header.probes for key, values in probe.items()}
        writer.history("probes", {"time_s": times} | columns)
        terms = {"input": 6e5, "gravity": 4e5, "stress": 8e5, "damping": 1.95e5, "error": 5e3}
        writer.history("energy", {"time_s": times} | {key: end * share for key, end in terms.items()})
        writer.flush()
        yield writer


def write_dike(folder, header, frames=31, reconsolidate=False, **ending):
    with shaken(folder, header, frames) as writer:
        for k, elapsed in enumerate(np.geomspace(1, 36000, 12) if reconsolidate else []):
            time = header.motion.duration + elapsed
            writer.frame(time, "reconsolidation", *dike_frame(header, 1 + (k + 1) / 120, 1 - (k + 1) / 12))
        results = {"crest_settlement_m": 2.2 if reconsolidate else 2.0, "max_ru": 1.0}
        writer.finish(summary(header, header.motion.duration, results, **ending))
    return folder


@pytest.fixture(scope="session")
def make():
    """The builders of runs, for tests that need their own."""
    return SimpleNamespace(
        grid=grid, summary=summary, header=dike_header, frame=dike_frame, shaken=shaken, dike=write_dike
    )


@pytest.fixture(scope="session")
def dike(tmp_path_factory):
    """30 s of shaking, in which the crest sinks 2 m, then 10 h in which it sinks 0.2 m more."""
    folder = tmp_path_factory.mktemp("dike")
    return write_dike(folder, dike_header(), reconsolidate=True, warnings=["The zones pass only 9 Hz."])


@pytest.fixture(scope="session")
def diverged(tmp_path_factory):
    """A dike whose last frame has nodes and zones with no number."""
    folder, header = tmp_path_factory.mktemp("diverged"), dike_header(duration=2)
    with shaken(folder, header, frames=3) as writer:
        nodes, zones = dike_frame(header, 1, 1)
        nodes["displacement"][[400, 500, 739]] = [[np.nan], [1e30], [np.inf]]
        zones["max_shear_strain"][[5, 6]] = np.inf, np.nan
        writer.frame(2.1, "shaking", nodes, zones)
        writer.history("probes", {"time_s": [2.1], "crest.dy": [np.nan], "crest.ax": [np.inf]})
        ending = {"status": "diverged", "message": "Zone 5 has no stress."}
        writer.finish(summary(header, 2.1, {"crest_settlement_m": np.nan}, **ending))
    return folder


@pytest.fixture(scope="session")
def column(tmp_path_factory):
    """A clay column, 0.2 by 20 m, that settles 0.8 m in 50 years."""
    folder, mesh = tmp_path_factory.mktemp("column"), grid(1, 20, 0, 0.2, 0, 20)
    times = np.geomspace(3600, 50 * YEAR, 25)
    header = Header("Clay column", mesh, ["clay"], np.zeros(20, int), {"times": times[-4:]})
    degrees = 1 - np.exp(-np.sqrt(times / (0.3 * YEAR)))
    with ResultsWriter(folder, header) as writer:
        for time, degree in zip([0, *times], [0, *degrees], strict=True):
            pressure = 1e5 * (1 - degree) * np.cos(np.pi * mesh.nodes[:, 1] / 40)
            nodes = {"displacement": mesh.nodes * (0, -0.04 * degree), "pore_pressure": pressure}
            writer.frame(time, "consolidation", nodes, {"ru": np.full(20, np.nan)})
        writer.finish(summary(header, times[-1], {"settlement_m": 0.8 * degrees[-4:]}, steps=0))
    return folder


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """An axisymmetric sample, 40 mm high, that swells by 4 mm in 20 days."""
    folder, mesh = tmp_path_factory.mktemp("sample"), grid(5, 8, 0, 0.025, 0, 0.04)
    places = {"probes": {"top": (0, 0.04)}, "crest": "top"}
    header = Header("Bentonite", mesh, ["bentonite"], np.zeros(40, int), axisymmetric=True, **places)
    with ResultsWriter(folder, header) as writer:
        for share in np.linspace(0, 1, 11):
            wet = np.minimum(1, 0.4 + share * (1 - 15 * mesh.centroids[:, 1]))
            nodes = {"displacement": mesh.nodes * (0, 0.1 * share)}
            writer.frame(share * 20 * 86400, "swelling", nodes, {"saturation": wet})
        writer.finish(summary(header, 20 * 86400, {"axial_pressure_pa": 3.1e6, "closure_time_s": None}))
    return folder


@pytest.fixture(scope="session")
def slope(tmp_path_factory):
    """Two static frames; the second has a shear band, and has lost the zone at the top right."""
    folder = tmp_path_factory.mktemp("slope")
    mesh = grid(20, 8, 0, 40, -6, lambda x: np.interp(x, [12, 24], [0, 10]))
    header = Header("Slope", mesh, ["soil"], np.zeros(160, int))
    band = np.exp(-((np.hypot(*(mesh.centroids - (14, 15)).T) - 15) ** 2) / 4)
    with ResultsWriter(folder, header) as writer:
        for share, stage in enumerate(["gravity", "failure"]):
            zones = {"shear_strain": 0.02 * share * band, "active": np.arange(160) < 160 - share}
            writer.frame(0, stage, {"displacement": -1e-3 * share * (mesh.nodes[:, ::-1] + 6)}, zones)
        writer.finish(summary(header, 0, {"factor_of_safety": 1.37}, steps=0))
    return folder


@pytest.fixture(scope="session")
def opengl():
    try:
        open_plotter().close()
    except NoGraphics as error:
        pytest.skip(str(error))
