import json
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

HERE = Path(__file__).parent


@pytest.fixture(scope="session")
def synthetic():
    """The names in synthetic_run.py."""
    return SimpleNamespace(**runpy.run_path(str(HERE / "synthetic_run.py")))


@pytest.fixture(scope="session")
def read_with_vtk():
    def read(*paths):
        command = [sys.executable, HERE / "read_with_vtk.py", *paths]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert (done.returncode, done.stderr) == (0, "")
        return json.loads(done.stdout)

    return read
