"""The result that every study returns, and its folder."""

from collections.abc import Callable, Iterable
from copy import deepcopy
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from shipsim._api.arguments import Day
from shipsim._base.cores import worker_count
from shipsim._base.errors import suggest
from shipsim._base.progress import Progress
from shipsim._results.findings import Findings
from shipsim._results.folder import (
    occupying,
    publishing,
    read_findings,
    table_sources,
    write_tables,
)
from shipsim._runner.runner import Runner
from shipsim._runner.store import clear_saved
from shipsim._study.provenance import OwnCode, Which

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.figure import Figure

Found = TypeVar("Found", bound=Findings)
_BOOKKEEPING = ("files", "text_columns", "provenance")


class Result:
    """What a run, a study or a fit found. The functions that make one return it."""

    def __init__(self, findings: Findings, own_code: OwnCode | None = None) -> None:
        self._findings, self._own_code = findings, own_code or OwnCode()
        for name in findings.sources:
            findings.table(name)  # Read now, since the store or folder may be gone later.

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json: the scenarios, and each outcome's mean and spread."""
        summary = self._findings.summary
        return deepcopy({k: v for k, v in summary.items() if k not in _BOOKKEEPING})

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run."""
        return self.table("runs")

    @property
    def daily(self) -> pd.DataFrame:
        """A row for each day of each run."""
        return self.table("daily")

    @property
    def people(self) -> pd.DataFrame:
        """A row for each person of each crowd run. Other modes leave it empty."""
        return self._findings.table("people").copy()

    def table(self, name: str) -> pd.DataFrame:
        """Any table of the result, by the name of its CSV file, such as "places"."""
        if name not in (names := self._findings.sources):
            raise KeyError(f"This result has no table {name!r}. {suggest(name, names)}")
        return self._findings.table(name).copy()

    @property
    def charts(self) -> dict[str, str]:
        """The name that `plot` takes for each of the report's charts, with its title."""
        return dict(self._charts)

    @cached_property
    def _charts(self) -> dict[str, str]:
        from shipsim._views.notebook import pictures

        return {picture.name: picture.title for picture in pictures(self._findings)}

    def plot(self, name: str | None = None) -> "Figure":
        """One of the report's `charts`, by default its first, as a new Matplotlib figure.

        Raises:
            InputError: If there is no chart of that name.
        """
        from shipsim._views.notebook import picture_named

        return picture_named(self._findings, name).figure

    def contacts(
        self,
        *,
        scenario: Which = None,
        run: int = 1,
        days: Day | Iterable[Day] | None = None,
        min_seconds: float = 0,
    ) -> pd.DataFrame:
        """A row for each contact of a crowd run: `day`, `a`, `b`, `place`, `start_s`, `seconds`.

        The run is walked again, as far as the last of the days, and checked against this result.

        Args:
            scenario: In a comparison, a scenario's name. In a sweep, a setting's name or its
                values, such as `{"masks.target": 0.8}`.
            run: Which replicate, from 1.
            days: A day number or a date, or several. By default, all.
            min_seconds: Leave out any shorter contact.

        Raises:
            InputError: If the run cannot be repeated exactly, or the table would be too large.
        """
        from shipsim._api.contacts import Repeat, contact_table

        repeat = Repeat(self._findings, self._own_code, scenario, run)
        return contact_table(repeat, days, min_seconds)

    def contact_graph(
        self,
        *,
        scenario: Which = None,
        run: int = 1,
        days: Day | Iterable[Day] | None = None,
        min_seconds: float = 0,
    ) -> "nx.Graph":
        """The `contacts` added up by pair. Here `min_seconds` applies to a pair's total.

        Nodes are named as in `people`, and have `role`, `cabin`, `deck`, `job`, `age`, and their
        `risk` as the last of the days ends. Edges have `seconds` and the number of `contacts`.

        In the network mode, it is the run's own graph. Nodes have `role`, and edges a `weight`:
        their time together each day, in reference contacts.
        """
        from shipsim._api.contacts import Repeat, contact_graph

        repeat = Repeat(self._findings, self._own_code, scenario, run)
        return contact_graph(repeat, days, min_seconds)

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the result folder, with its report. It replaces an earlier result there.

        Raises:
            InputError: If another command is writing there, or a file of yours is in the way.
        """
        with occupying(Path(folder)):
            save_findings(self._findings, Path(folder))

    def _repr_html_(self) -> str:
        from shipsim._views.notebook import result_card

        return result_card(self._findings)

    def __repr__(self) -> str:
        from shipsim._views.kinds import view_of

        view = view_of(self._findings)
        return f"<Result of {view.title()}. {view.sentences()[0]}>"


def load_result(folder: str | PathLike[str]) -> Result:
    """Open a result folder.

    Raises:
        InputError: If the folder holds no whole result.
    """
    return Result(read_findings(Path(folder)))


def _draw(findings: Findings, folder: Path) -> None:
    from shipsim._views.report import write_report

    write_report(findings, folder)


def save_findings(
    findings: Findings, folder: Path, draw: Callable[[Findings, Path], None] = _draw
) -> None:
    """Write the tables, the report and the summary. The caller must be `occupying` the folder."""
    summary = findings.summary.copy()
    with publishing(folder, summary) as stage:
        summary["text_columns"] = write_tables(findings, stage)
        # From the files, as `redraw` does, so that drawing needs no mode and no store.
        sources = table_sources(stage, summary["text_columns"])
        draw(type(findings)(summary, sources, findings.attachments), stage)


def carry_out(
    work: Callable[[Runner], Found],
    jobs: int | None,
    scheduler: str | None,
    out: str | PathLike[str] | None,
    progress: Progress,
) -> Found:
    """Do a fit or a forecast. With `out`, its runs wait there until its result has been saved."""
    folder = None if out is None else Path(out)
    with occupying(folder):
        findings = work(Runner(worker_count(jobs), scheduler, folder, progress))
        if folder is not None:
            progress.start("Drawing the report", 1)
            save_findings(findings, folder)
            clear_saved(folder)
    return findings


def redraw(folder: Path) -> Findings:
    """Draw a saved result's report again, and leave its tables alone."""
    read_findings(folder)  # Nothing is written, not even a lock, where there is no result.
    with occupying(folder):
        findings = read_findings(folder)
        data = [*(f"{name}.csv" for name in findings.sources), *findings.attachments]
        with publishing(folder, findings.summary, keep=data) as stage:
            _draw(findings, stage)
    return findings
