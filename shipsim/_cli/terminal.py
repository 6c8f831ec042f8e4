"""Progress on standard error, and findings on standard output."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console, JustifyMethod
from rich.progress import (
    BarColumn,
    Progress,
    ProgressColumn,
    Task,
    TaskProgressColumn,
    TextColumn,
    TimeElapsedColumn,
)
from rich.table import Table
from rich.text import Text

from shipsim._app.relay import STARTED_BY, Relay

if TYPE_CHECKING:
    from shipsim._results.findings import Findings
    from shipsim._views.panels import Grid

_LOG_EVERY_S = 10
_MOST_ROWS = 40
_LEAST_COLUMNS = 5


class Meter:
    """A bar on a terminal, and a line now and then in a log."""

    def __init__(self, bar: Progress) -> None:
        self._bar, self._task = bar, bar.add_task("Checking the input", total=None)
        self._said_at = time.monotonic()

    def note(self, text: str) -> None:
        """Print a line above the bar."""
        self._bar.console.print(text, soft_wrap=True)

    def start(self, label: str, total: float) -> None:
        """Begin a stage."""
        self._bar.reset(self._task, description=label, total=total)
        if self._bar.disable:
            self.note(f"{label} ...")

    def advance(self, amount: float) -> None:
        """Count work done."""
        self._bar.advance(self._task, amount)
        if self._bar.disable and time.monotonic() > self._said_at + _LOG_EVERY_S:
            self._said_at = time.monotonic()
            self.note(f"  {self._bar.tasks[0].percentage:.0f}%")


class _MinutesLeft(ProgressColumn):
    """Of a long stage, at its recent pace."""

    def render(self, task: Task) -> Text:
        left_s = task.time_remaining or 0
        return Text(f"about {round(left_s / 60)} more minutes" if left_s > 90 else "")


@contextmanager
def meter(when_interrupted: str = "Earlier results are untouched.") -> Iterator[Meter | Relay]:
    """Show progress while the block runs."""
    from shipsim._base.jit import on_first_compile

    console = _console(stderr=True)
    stage = TextColumn("{task.description}", markup=False)
    columns = (stage, BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), _MinutesLeft())
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    shown = Relay() if STARTED_BY in os.environ else Meter(bar)
    compiling = "Compiling the simulator. This happens once, and takes up to a minute."
    on_first_compile(lambda: shown.note(compiling))
    try:
        with bar:
            yield shown
    except KeyboardInterrupt:
        print(f"Interrupted. {when_interrupted}", file=sys.stderr)
        sys.exit(130)


def show(findings: "Findings", folder: Path, as_json: bool) -> None:
    """Print a saved result: its summary file, or a few lines for a person."""
    from shipsim._views.kinds import view_of

    view = view_of(findings)
    for warning in view.warnings():
        print(f"Warning: {warning}", file=sys.stderr)
    if as_json:
        sys.stdout.write((folder / "summary.json").read_text("utf-8"))
        return
    console = _console()
    console.print(view.title(), style="bold", soft_wrap=True)
    for part in view.printed():
        if isinstance(part, str):
            console.print(part, soft_wrap=True)
        else:
            show_grid(part, view.widest_cell)
    console.print(f"{view.page_name}: {folder / 'report.html'}", soft_wrap=True)


def show_grid(grid: "Grid", widest: int | None = None) -> None:
    """Print a table, or the start of a long one. Cells wider than `widest` are wrapped."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    console, used = _console(), 0
    for index, heading in enumerate(grid.header):
        width = max(len(word) for word in [*heading.split(), *(row[index] for row in grid.rows)])
        width = min(width, widest or width)
        if index >= _LEAST_COLUMNS and used + width > console.width:
            break  # The report has the rest.
        justify: JustifyMethod = "right" if index else "left"
        table.add_column(heading, justify=justify, width=width, overflow="fold")
        used += width + 3
    for row in grid.rows[:_MOST_ROWS]:
        table.add_row(*row[: len(table.columns)])
    console.width = max(console.width, used)
    console.print(table)
    if len(grid.rows) > _MOST_ROWS:
        console.print(f"... and {len(grid.rows) - _MOST_ROWS:,} more rows.")


def _console(stderr: bool = False) -> Console:
    """Users' text may hold brackets and colons, so nothing in it is taken as markup."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)
