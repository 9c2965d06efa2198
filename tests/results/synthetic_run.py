"""A run whose every value follows from its frame's number. As a script it writes until it is stopped."""

import sys

import numpy as np

from lagrangian.errors import AnalysisError
from lagrangian.mesh import Mesh
from lagrangian.results import Header, Results, ResultsWriter, Summary

NODES = np.array([[0, 0], [1, 0], [2, 0], [0, 1], [1, 1], [2, 1], [1, 2]], dtype=float)
ZONES = np.array([[0, 1, 4, 3], [1, 2, 5, 4], [3, 4, 6, 6]])
MESH = Mesh(NODES, ZONES, {"fill": np.array([2])}, {"base": np.array([0, 1, 2])})
HEADER = Header("dike", MESH, ["sand", "fill"], np.array([0, 0, 1]))


def displacement(frame):
    """Exact in single precision, as are the other values."""
    return (NODES + 1) * [1, -2] * frame / 1024


def ru(frame):
    return (np.arange(3) + frame) / 1024


def probes(frames):
    rows = np.array([[2 * frame, 2 * frame + 1] for frame in frames]).ravel()
    return {"time_s": rows / 16, "crest.uy": -rows / 4}


def summary(status="completed", **more):
    return Summary(status, time_s=1.0, zones=3, steps=100, solve_seconds=0.5, arch="cpu", **more)


def add(writer, frames, **more_zone_fields):
    for frame in frames:
        zones = {"ru": ru(frame), **more_zone_fields}
        writer.frame(frame / 8, "shaking", {"displacement": displacement(frame)}, zones)
        writer.history("probes", probes([frame]))


def write(folder, frames, header=HEADER):
    with ResultsWriter(folder, header) as writer:
        add(writer, range(frames))
        writer.finish(summary())
    return Results(folder)


def intact_frames(path):
    """The number of frames in a file, after checking every value that it shows."""
    results = Results(path)
    frames = range(len(results.times))
    assert results.times.tolist() == [frame / 8 for frame in frames]
    assert results.stages == ["shaking"] * len(frames)
    if frames:
        assert results.history("ru", 2).tolist() == [ru(frame)[2] for frame in frames]
        nodes, zones = results.frame()
        assert np.array_equal(nodes["displacement"], displacement(frames[-1]))
        assert np.array_equal(zones["ru"], ru(frames[-1]))
    table = results.probes
    for name, column in probes(range(results.rows.get("probes", 0) // 2)).items():
        assert np.array_equal(table.get(name, []), column)
    return len(frames)


def write_until_stopped(folder):
    """Print the number of frames after each flush."""
    with ResultsWriter(folder, HEADER) as writer:
        try:
            for first in range(0, 100_000, 20):
                add(writer, range(first, first + 20))
                writer.flush()
                print(first + 20, flush=True)
        except AnalysisError as error:
            writer.finish(summary(error.status, message=str(error)))
        except KeyboardInterrupt:
            writer.finish(summary("interrupted", message="Ctrl-C"))


if __name__ == "__main__":
    write_until_stopped(sys.argv[1])
