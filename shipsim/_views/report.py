"""report.html: one page that works offline, and its pictures as files beside it."""

import json
import multiprocessing
from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

from shipsim._results.findings import Findings
from shipsim._scenario.schema import Scenario
from shipsim._views import style
from shipsim._views.charts import curves
from shipsim._views.kinds import view_of
from shipsim._views.modes import mode_view
from shipsim._views.pages import TEMPLATES, render
from shipsim._views.panels import Grid, Picture

_MOST_ROWS = 500


def get_ready(scenario: Scenario) -> None:
    """Do the drawing that needs no result, and load all that an empty chart and page need."""
    style.save_png(curves.chart("Title", "x", "y")[0], BytesIO())
    TEMPLATES.get_template("report.html")
    if prepare := getattr(mode_view(scenario.mode), "get_ready", None):
        prepare(scenario)


def write_report(findings: Findings, folder: Path, forks: int = 0) -> None:
    """Draw every picture into the folder, and the page that holds them all."""
    view = view_of(findings)
    panels = list(view.panels())
    pictures = [panel for panel in panels if isinstance(panel, Picture)]
    _save_all(pictures, folder, forks)
    page = render(
        "report.html",
        view=view,
        summary=findings.summary,
        panels=panels,
        png_of=lambda picture: b64encode((folder / f"{picture.name}.png").read_bytes()).decode(),
        width_of=style.shown_width_px,
        most_rows=_MOST_ROWS,
        scenario=_scenario_tables(findings.summary["scenarios"]),
    )
    (folder / "report.html").write_text(page, encoding="utf-8", newline="\n")


def _scenario_tables(scenarios: list[dict[str, Any]]) -> list[Grid]:
    """Every key, with a column for each scenario, and apart from them the keys that differ."""
    flat = [dict(_flatten(scenario)) for scenario in scenarios]
    keys = dict.fromkeys(key for values in flat for key in values if key != "name")
    rows = [[key, *(values.get(key, "") for values in flat)] for key in keys]
    header = ["Key", *(scenario["name"] for scenario in scenarios)]
    differing = [row for row in rows if len(set(row[1:])) > 1 and row[0] != "description"]
    routines = [row for row in rows if row[0].startswith("routines.")]
    others = [row for row in rows if row not in routines]
    parts = {"What differs": differing, "Settings": others, "Routines": routines}
    return [Grid(title, header, part) for title, part in parts.items() if part]


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{key}.")
        elif value not in (None, "", []):
            text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            yield prefix + key, text


def _save_all(pictures: Sequence[Picture], folder: Path, forks: int) -> None:
    """Save each picture as its name.png.

    Up to `forks` copies of this process draw beside it, which is safe only if it does nothing else.
    """
    count = max(min(forks + 1, len(pictures)), 1)
    own, *shares = (pictures[first::count] for first in range(count))
    copies = [
        multiprocessing.get_context("fork").Process(target=_save, args=(share, folder), daemon=True)
        for share in shares
    ]
    for copy in copies:
        copy.start()
    _save(own, folder)
    for copy in copies:
        copy.join()
        if copy.exitcode:
            raise ChildProcessError("A picture could not be drawn.")


def _save(pictures: Sequence[Picture], folder: Path) -> None:
    for picture in pictures:
        style.save_png(picture.figure, folder / f"{picture.name}.png")
