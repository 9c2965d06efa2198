"""Real processes, which are killed for real. Every server here is the test's own, on loopback."""

import contextlib
import json
import os
import subprocess
import sys
import time

import psutil
import pytest

from lagrangian import InputError
from lagrangian_gpu import Study, read_study, run_study

SCALES = "[sweep]\nscale = [1, 2, 3, 4, 5]"

DEADLY = """
import os
from lagrangian_scenarios.torishima import Torishima

class Deadly(Torishima):
    def conclude(self, simulation):
        if self.motion.scale == 2:
            os._exit(9)
"""


def wait_for(condition, seconds=300):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.02)


def stored(out):
    return {path.name: path.stat().st_mtime_ns for path in (out / "store").glob("[!.]*")}


def is_gone(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.fixture
def start(tmp_path):
    """Starts a Python module in an empty folder, and ends it with the test."""
    started = []
    (tmp_path / "elsewhere").mkdir()

    def run(*arguments):
        command = [sys.executable, "-m", *map(str, arguments)]
        with (tmp_path / f"log-{len(started)}").open("w") as log:
            started.append(subprocess.Popen(command, cwd=tmp_path / "elsewhere", stdout=log, stderr=log))
        return started[-1]

    yield run
    for process in started:
        process.kill()
        process.wait()


def test_a_killed_command_leaves_no_worker_and_repeats_no_run(write_study, tmp_path, start):
    path, out = write_study(SCALES, duration=2), tmp_path / "out"
    command = start("lagrangian", "batch", path, "--out", out, "--workers", 2)
    wait_for(lambda: len(stored(out)) >= 2)
    workers = psutil.Process(command.pid).children()
    command.kill()
    wait_for(lambda: all(map(is_gone, workers)))
    before, totals = stored(out), []
    runs = run_study(read_study(path), out, progress=lambda done, total: totals.append(total))
    assert len(workers) >= 2 and totals[0] == 10 - len(before)
    assert [run.status for run in runs] == ["completed"] * 10
    assert before.items() < stored(out).items()


@pytest.mark.slow
def test_a_run_that_kills_its_worker_fails_alone(tmp_path, monkeypatch):
    (tmp_path / "deadly.py").write_text(DEADLY)
    monkeypatch.syspath_prepend(tmp_path)
    from deadly import Deadly

    study = Study(scenario=Deadly, set={"zone_size": 10, "duration": 0.1}, sweep={"scale": [2, 1, 3]})
    deadly, *others = run_study(study, tmp_path / "out", workers=2, pack=2)
    assert deadly.status == "failed" and "exit status 9" in deadly.message
    assert [run.status for run in others] == ["completed"] * 2


@pytest.mark.slow
def test_a_cluster_loses_no_run_to_a_killed_worker(write_study, tmp_path, start, monkeypatch):
    distributed = pytest.importorskip("distributed")
    contact, local = tmp_path / "scheduler.json", ("--host", "127.0.0.1", "--no-dashboard")
    # Even with no dashboard, each process has a status page, which is on every interface unless told otherwise.
    local += ("--dashboard-address", "127.0.0.1:0")
    start("dask", "scheduler", *local, "--port", 0, "--scheduler-file", contact)
    wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
    address = json.loads(contact.read_text())["address"]
    workers = [start("dask", "worker", address, *local, "--no-nanny", "--nthreads", n) for n in (1, 2)]

    # The workers are in another folder, where these relative paths lead nowhere.
    monkeypatch.chdir(tmp_path)
    (tmp_path / "records" / "c.AT2").write_text("not a record")
    settings = {"zone_size": 10, "duration": 1, "motion.taper": 0.1}
    study = Study(
        scenario="torishima", motions="records/*", set=settings, sweep={"scale": [1, 2, 3]}, folder="."
    )
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=300)
        pids, killed = client.run(os.getpid), []

        def kill_a_busy_worker(done, total):
            busy = [pids[worker] for worker, tasks in client.processing().items() if tasks]
            if done and busy and not killed:
                killed.append(next(worker for worker in workers if worker.pid == busy[0]))
                killed[0].kill()

        runs = run_study(study, tmp_path / "out", scheduler=address, pack=2, progress=kill_a_busy_worker)
        assert killed and len(client.nthreads()) == 1
    assert [run.status for run in runs] == ["completed"] * 6 + ["failed"] * 3
    assert [run.results for run in runs] == [run.results for run in run_study(study, tmp_path / "alone")]


def test_without_dask_a_scheduler_gets_the_line_to_install(write_study, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "lagrangian_gpu.workers.cluster", raising=False)
    with pytest.raises(InputError, match=r"pip install 'dask\[distributed\]'"):
        run_study(read_study(write_study()), tmp_path / "out", scheduler="no-such-scheme://")
