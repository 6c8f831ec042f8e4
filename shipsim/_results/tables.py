"""Findings as CSV files, and back."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from shipsim._base.errors import InputError
from shipsim._disk.writing import plain_text, spreadsheet_text
from shipsim._results import findings_of
from shipsim._results.findings import RESULT_FORMAT, SUMMARY, Findings, Sources
from shipsim._results.folder import read_summary

_ROWS_PER_CHUNK = 100_000


def write_tables(findings: Findings, folder: Path) -> dict[str, list[str]]:
    """Write the tables and attachments, and return each table's columns of text."""
    tables = {}
    for name in findings.sources:
        texts: dict[str, None] = {}
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            for number, chunk in enumerate(findings.chunks(name)):
                found = [c for c in chunk if not pd.api.types.is_numeric_dtype(chunk[c])]
                texts |= dict.fromkeys(found)
                safe = {c: _each_text(chunk[c], spreadsheet_text) for c in found}
                chunk.assign(**safe).to_csv(
                    file, header=number == 0, index=False, lineterminator="\n"
                )
        tables[name] = list(texts)
    for name, text in findings.attachments.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")
    return tables


def _each_text(column: pd.Series, change: Callable[[str], str]) -> pd.Series:
    """Long columns repeat a few texts, which seldom need changing."""
    if all(change(text) == text for text in column.dropna().unique()):
        return column
    return column.map(change, na_action="ignore")


def read_findings(folder: Path) -> Findings:
    """Open a result folder. Its tables are read when first asked for."""
    folder = folder.parent if folder.name == SUMMARY else folder
    summary = read_summary(folder)
    if summary is None:
        raise InputError(
            f"{folder} holds no readable {SUMMARY} of shipsim's. Give the folder that a run wrote."
        )
    try:
        if summary["format"] > RESULT_FORMAT:
            raise InputError(
                f"{folder} is in result format {summary['format']}, from shipsim "
                f"{summary['version']}. Upgrade shipsim to open it."
            )
        sources = table_sources(folder, summary["text_columns"])
        names = {name for result in summary["results"] for name in result["attachments"].values()}
    except (KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{folder / SUMMARY} is damaged ({error!r}). Run it again.") from None
    attachments = {name: _inside(folder, name).read_text("utf-8") for name in sorted(names)}
    return findings_of(summary, sources, attachments)


def table_sources(folder: Path, text_columns: dict[str, list[str]]) -> Sources:
    """Readers of the tables that were written into a folder."""
    return {
        name: partial(_read_table, _inside(folder, f"{name}.csv"), texts)
        for name, texts in text_columns.items()
    }


def _inside(folder: Path, name: str) -> Path:
    if Path(name).name != name or not (folder / name).is_file():
        raise InputError(f"{folder} lacks its {name}. Restore that file, or run the study again.")
    return folder / name


def _read_table(path: Path, texts: list[str]) -> Iterator[pd.DataFrame]:
    options: dict[str, Any] = {"keep_default_na": False, "na_values": [""]}
    options["dtype"] = dict.fromkeys(texts, str)
    if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1):
        options["float_precision"] = "round_trip"  # Later releases are exact without it.
    try:
        with pd.read_csv(path, chunksize=_ROWS_PER_CHUNK, **options) as chunks:
            for chunk in chunks:
                yield chunk.assign(**{c: _each_text(chunk[c], plain_text) for c in texts})
    except (ValueError, KeyError) as error:
        raise InputError(
            f"{path} is no longer as shipsim wrote it ({error}). Restore it, or run it again."
        ) from None
