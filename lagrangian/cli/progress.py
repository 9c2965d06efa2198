"""Progress on standard error: a bar in a terminal, and a line now and then in a log."""

import sys
from time import monotonic
from typing import Any, Self

from lagrangian.solver import Observer, Simulation

_SECONDS_BETWEEN_LINES = 5.0


class Progress(Observer):
    """Use it in a `with` block."""

    def __init__(self) -> None:
        self._bar: Any = None
        self._stage, self._began, self._first, self._printed = "", 0.0, 0.0, monotonic()

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            from rich import console, progress

            columns = (progress.TextColumn("{task.description}", markup=False), progress.BarColumn())
            share, left = progress.TaskProgressColumn(), progress.TimeRemainingColumn()
            self._bar = progress.Progress(
                *columns, share, left, console=console.Console(stderr=True), transient=True
            )
            self._task = self._bar.add_task("starting; a first run compiles its kernels", total=None)
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.stop()

    def progress(self, simulation: Simulation, stage: str, done: float | None) -> None:
        self.show(stage, done)

    def show(self, stage: str, done: float | None) -> None:
        """Say that a stage goes on, with this share of it done if that is known."""
        now = monotonic()
        if stage != self._stage:
            self._stage, self._began, self._first = stage, now, done or 0.0
            if self._bar is not None:
                self._bar.remove_task(self._task)
                self._task = self._bar.add_task(stage, total=None if done is None else 1)
        if self._bar is not None:
            self._bar.update(self._task, completed=done)
        elif done is not None and done > self._first and now - self._printed > _SECONDS_BETWEEN_LINES:
            left = (now - self._began) * (1 - done) / (done - self._first)
            print(f"{stage}: {done:.0%}, about {left:.0f} s left", file=sys.stderr, flush=True)
            self._printed = now
