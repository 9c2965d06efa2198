import json
import math

import pytest
from PIL import Image
from typer.testing import CliRunner

from lagrangian.cli.app import build_app
from lagrangian_scenarios.verification import outcome
from lagrangian_scenarios.verification.checks import Case, Check, Plot


def good():
    curves = Plot("x", "y", [0, 1], {"computed": [0, 1]}, {"exact": [0, 1]})
    yield Check("period [a|b]", 1.005, 1.0, 0.01, unit="s", published=0.99, plot=curves)
    yield Check("echo", 0.5, 2.0, kind="at_most", unit="%")


def wrong():
    yield Check("stress", 90.0, 100.0, 0.03, unit="kPa")


def broken():
    yield Check("first", 1.0, 1.0)
    raise ZeroDivisionError("no\nway")


@pytest.fixture
def verify(monkeypatch):
    cases = [
        Case("good", "Free waves", "A problem that is solved.", False, good),
        Case("wrong", "Statics", "One that is not.", True, wrong),
        Case("broken", "Statics", "One that raises.", True, broken),
        Case("empty", "Statics", "One with no check.", True, lambda: iter(())),
    ]
    monkeypatch.setattr(outcome, "all_cases", lambda: {case.name: case for case in cases})
    return lambda *arguments: CliRunner().invoke(build_app(["verify"]), ["verify", *map(str, arguments)])


@pytest.mark.parametrize(
    ("kind", "verdicts"),
    [
        ("relative", [False, True, True, False]),
        ("absolute", [False, True, False, False]),
        ("at_most", [True, True, False, False]),
        ("at_least", [False, True, True, True]),
    ],
)
def test_each_kind_of_check_can_fail(kind, verdicts):
    assert [Check("", value, 10, 0.1, kind).passed for value in (8, 10.05, 10.5, 12)] == verdicts
    assert not Check("", math.nan, 10, 0.1, kind).passed


@pytest.mark.parametrize("choice", ["good", "Free waves", "free_waves", "--quick"])
def test_table_shows_figure_reference_and_error(verify, choice):
    result = verify(choice)
    assert result.exit_code == 0
    assert "ok period [a|b] 1.005 s 1 s 0.5 % ± 1 % ok echo 0.5 % ≤ 2 %" in " ".join(result.stdout.split())
    assert "Passed: 2 checks in 1 case." in result.stdout


def test_failures_are_rows_and_set_the_status(verify):
    result = verify()
    assert result.exit_code == 1
    assert "FAIL stopped by ZeroDivisionError: no way" in result.stdout
    assert "3 of 4 cases failed: wrong, broken, empty." in result.stdout


def test_json_is_strict_and_alone(verify):
    result = verify("--json")
    rows = json.loads(result.stdout, parse_constant=pytest.fail)
    assert result.exit_code == 1
    assert [row["passed"] for row in rows] == [True, True, False, True, False, False]
    assert (
        rows[2].items() >= {"case": "wrong", "quantity": "stress", "computed": 90, "reference": 100}.items()
    )
    assert rows[4]["computed"] is None


def test_list_runs_nothing(verify):
    result = verify("statics", "--list")
    assert result.exit_code == 0
    assert "broken (slow)" in result.stdout


def test_page_has_problem_figures_and_picture(verify, tmp_path):
    for _ in range(2):
        assert verify("--page", tmp_path / "page.md").exit_code == 1
    page = (tmp_path / "page.md").read_text(encoding="utf-8")
    assert "A problem that is solved." in page
    assert r"| period [a\|b] | 1.005 s | 1 s | 0.5 % | ± 1 % | 0.99 s | pass |" in page
    assert "| stress | 90 kPa | 100 kPa | -10 % | ± 3 % | **FAIL** |" in page
    assert "(images/verification/good.png)" in page
    with Image.open(tmp_path / "images/verification/good.png") as picture:
        assert picture.width > 300


def test_bad_requests_get_one_message(verify, tmp_path):
    notes = tmp_path / "notes.md"
    notes.write_text("mine")
    for arguments, message in [
        (["god"], "did you mean 'good'?"),
        (["wrong", "--quick"], "leave out --quick"),
        (["--page", tmp_path / "absent/page.md"], "a folder that you can write to"),
        (["--page", notes], "holds something else"),
    ]:
        result = verify(*arguments)
        assert (result.exit_code, result.stdout) == (2, "")
        assert message in result.stderr
    assert notes.read_text() == "mine"
