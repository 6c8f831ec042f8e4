"""The result that every study returns, and its folder."""

from collections.abc import Callable
from copy import deepcopy
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from shipsim._base.errors import suggest
from shipsim._study.findings import Findings
from shipsim._study.folder import publishing
from shipsim._study.lock import occupying
from shipsim._study.result_files import read_findings, table_sources, write_tables


class Result:
    """What a run, a study or a fit found. The functions that make one return it."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        for name in findings.sources:
            findings.table(name)  # Read now, since the store or folder may be gone later.

    @property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json: the scenarios, and each outcome's mean and spread."""
        summary = self._findings.summary
        return deepcopy({k: v for k, v in summary.items() if k not in ("files", "text_columns")})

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

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the result folder, with its report. It replaces an earlier result there.

        Raises:
            InputError: If another command is writing there, or a file of yours is in the way.
        """
        with occupying(Path(folder)):
            save_findings(self._findings, Path(folder))

    def __repr__(self) -> str:
        from shipsim._views.text import digest

        return f"<Result of {digest.title(self._findings)}. {digest.sentences(self._findings)[0]}>"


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
    summary = dict(findings.summary)
    with publishing(folder, summary) as stage:
        summary["text_columns"] = write_tables(findings, stage)
        # From the files, as `redraw` does, so that drawing needs no mode and no store.
        sources = table_sources(stage, summary["text_columns"])
        draw(Findings(summary, sources, findings.attachments), stage)


def redraw(folder: Path) -> Findings:
    """Draw a saved result's report again, and leave its tables alone."""
    read_findings(folder)  # Nothing is written, not even a lock, where there is no result.
    with occupying(folder):
        findings = read_findings(folder)
        data = [*(f"{name}.csv" for name in findings.sources), *findings.attachments]
        with publishing(folder, findings.summary, keep=data) as stage:
            _draw(findings, stage)
    return findings
