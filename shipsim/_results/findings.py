"""A study's findings: its summary, its tables, and the files that its report needs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

RESULT_FORMAT = 1
POOR_FIT = "The model follows the data poorly"
"""How the warning of a fit that misses begins."""


@dataclass
class Findings:
    """Tables are read in chunks, so that a large one is written without ever being whole."""

    summary: dict[str, Any]
    """The content of summary.json, less the list of files."""
    sources: Mapping[str, Callable[[], Iterator[pd.DataFrame]]]
    attachments: Mapping[str, str] = field(default_factory=dict)
    _whole: dict[str, pd.DataFrame] = field(default_factory=dict)
    _by_point: dict[str, list[pd.DataFrame]] = field(default_factory=dict)

    def table(self, name: str) -> pd.DataFrame:
        """One table, whole. It is empty if the study has none of that name."""
        if name not in self._whole:
            chunks = list(self.sources[name]()) if name in self.sources else []
            self._whole[name] = pd.concat(chunks, ignore_index=True) if chunks else pd.DataFrame()
        return self._whole[name]

    def chunks(self, name: str) -> Iterator[pd.DataFrame]:
        """One table, in parts that all have the same columns."""
        return iter([self._whole[name]]) if name in self._whole else self.sources[name]()

    def by_point(self, name: str) -> list[pd.DataFrame]:
        """A table's rows for each entry of the summary's `results`."""
        if name not in self._by_point:
            self._by_point[name] = self._split(self.table(name))
        return self._by_point[name]

    def _split(self, table: pd.DataFrame) -> list[pd.DataFrame]:
        keys = ["scenario", *self.summary["varied"]]
        if table.empty:
            return [table for _ in self.summary["results"]]
        groups = dict(iter(table.groupby(keys, sort=False)))
        return [
            groups.get((result["scenario"], *result["values"].values()), table.iloc[:0])
            for result in self.summary["results"]
        ]

    def settings(self, result: Mapping[str, Any]) -> dict[str, Any]:
        """The resolved scenario behind an entry of `results`, before any key was varied."""
        return next(s for s in self.summary["scenarios"] if s["name"] == result["scenario"])

    def attachment(self, result: Mapping[str, Any], name: str) -> str | None:
        """The text that a mode attached for an entry of `results`."""
        return self.attachments.get(result["attachments"].get(name, ""))
