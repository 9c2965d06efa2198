import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

# Tests run side by side, and idle BLAS threads spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A shell that starts the tests in the background has them ignore Ctrl-C, which some of them press.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def data():
    """The folder of real records and meshes, which keep their providers' terms and are not distributed."""
    folder = os.environ.get("LAGRANGIAN_TEST_DATA")
    if not folder:
        pytest.skip("set LAGRANGIAN_TEST_DATA to a folder of real records and meshes")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def vulkan():
    """A Vulkan device in float32."""
    from lagrangian import Device, InputError

    try:
        return Device("vulkan")
    except InputError as error:
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def command():
    """Run `lagrangian` with some arguments in a process of its own."""

    def run(*arguments, **options):
        words = [sys.executable, "-m", "lagrangian", *map(str, arguments)]
        return subprocess.run(words, capture_output=True, text=True, check=False, **options)

    return run
