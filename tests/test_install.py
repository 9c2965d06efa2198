import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCE = ("pyproject.toml", "README.md", "LICENSE", "lagrangian", "materials", "scenarios", "gpu")


def call(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def source_copy(folder):
    folder.mkdir()
    for name in SOURCE:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, folder)
    return folder


def as_wheel(source):
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", source)
    return next((source / "dist").glob("*.whl"))


def as_git_url(source):
    if shutil.which("git") is None:
        pytest.skip("git is not installed")
    author = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for words in (("init",), ("add", "."), (*author, "commit", "-m", "Source")):
        call("git", *words, cwd=source)
    return f"git+{source.as_uri()}"


def installed(folder, packaged):
    """A new environment's `lagrangian`. It borrows this one's libraries, but not its editable install."""
    venv.create(folder / "env", symlinks=True)
    python = folder / "env" / "bin" / "python"
    packages = Path(call(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip())
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    offline = ("--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed", "--no-compile")
    call(python, "-m", "pip", "install", *offline, packaged(source_copy(folder / "source")))
    assert str(packages) in call(
        python, "-c", "import lagrangian_materials as m; print(m.__file__)", cwd=folder
    )
    return python.with_name("lagrangian")


@pytest.mark.skipif(os.name != "posix", reason="uses a POSIX environment's layout")
@pytest.mark.parametrize("packaged", [as_wheel, pytest.param(as_git_url, marks=pytest.mark.slow)])
def test_the_installed_dike_runs_beside_a_users_own_modules(tmp_path, packaged):
    program, work = installed(tmp_path, packaged), tmp_path / "work"
    work.mkdir()
    for name in ("materials", "scenarios", "gpu"):
        (work / f"{name}.py").write_text("raise SystemExit('the user\\'s own module was imported')")
    settings = ("--set", "zone_size=6", "--set", "duration=0.3")
    printed = call(
        program, "run", "torishima", *settings, cwd=work, env=os.environ | {"PYTHONPATH": str(work)}
    )
    assert "report.html" in printed
    assert json.loads((work / "runs" / "torishima" / "summary.json").read_text())["status"] == "completed"


@pytest.mark.slow
def test_the_installed_wheel_verifies_itself_with_no_outside_data(tmp_path):
    bare = {key: value for key, value in os.environ.items() if key != "LAGRANGIAN_TEST_DATA"}
    rows = json.loads(
        call(installed(tmp_path, as_wheel), "verify", "--quick", "--json", cwd=tmp_path, env=bare)
    )
    assert rows
    assert all(row["passed"] for row in rows)
