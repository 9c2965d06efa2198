"""The outcomes as a Markdown page, with a picture for each case that gave plots."""

import itertools
import platform
from collections.abc import Iterator, Sequence
from pathlib import Path

from lagrangian import __version__
from lagrangian_scenarios.verification.outcome import HEADINGS, Outcome, cells, figure, tally
from lagrangian_scenarios.verification.plots import save_plots

_INTRODUCTION = """\
# Verification

Each case runs through the public API and needs no outside data. Its reference is a formula, a published table or,
where the case says so, a simpler model. Comparisons with other programs and with a measured record are in
[Site response](site-response.md).

```sh
lagrangian verify                              # every case; exit status 1 if a check fails
lagrangian verify --quick                      # without the slow ones
lagrangian verify kirsch boundaries --json     # by name or by topic; --list gives the names
lagrangian verify --page docs/verification.md  # writes this page
```

`--json` gives a list with `case`, `quantity`, `computed`, `reference`, `error`, `tolerance`, `published`, `kind`,
`unit` and `passed`. A case that stops with an error gives a failed row with the message as its `quantity`.
"""


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |" for line in lines)


def _checks(outcome: Outcome) -> str:
    has_published = any(check.published is not None for check in outcome.checks)
    rows = []
    for check in outcome.checks:
        published = "" if check.published is None else figure(check.published, check.unit)
        rows.append([*cells(check), *[published] * has_published, "pass" if check.passed else "**FAIL**"])
    return _table([*HEADINGS, *["Published"] * has_published, "Result"], rows)


def _section(outcome: Outcome, folder: Path) -> Iterator[str]:
    case = outcome.case
    yield f"### {case.name}"
    yield case.description
    if outcome.checks:
        yield _checks(outcome)
    if outcome.failure:
        yield f"**FAIL**: {outcome.failure}"
    if plots := [check.plot for check in outcome.checks if check.plot is not None]:
        picture = f"images/verification/{case.name}.png"
        save_plots(plots, folder / picture)
        yield f"![Curves of the case {case.name}]({picture})"


def _link(outcome: Outcome) -> str:
    name = outcome.case.name
    return f"[{name}](#{name}){' (slow)' * outcome.case.slow}{' **FAIL**' * (not outcome.passed)}"


def write_page(outcomes: Sequence[Outcome], path: Path) -> None:
    """Write the page, and its pictures in images/verification beside it."""
    topics = {topic: list(group) for topic, group in itertools.groupby(outcomes, lambda o: o.case.topic)}
    blocks = [
        _INTRODUCTION.strip(),
        f"**{tally(outcomes)}** Version {__version__}, on the CPU, {platform.system()} {platform.machine()}.",
        _table(["Topic", "Cases"], [[topic, ", ".join(map(_link, own))] for topic, own in topics.items()]),
    ]
    for topic, own in topics.items():
        blocks += [f"## {topic}", *(block for outcome in own for block in _section(outcome, path.parent))]
    path.write_text("\n\n".join(blocks) + "\n", encoding="utf-8")
