import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of real records and meshes, which keep their providers' terms and are not shipped."""
    folder = os.environ.get("LAGRANGIAN_TEST_DATA")
    if not folder:
        pytest.skip("LAGRANGIAN_TEST_DATA does not name a folder of real records and meshes")
    return Path(folder).resolve()
