"""report.html: one page that works offline, and its pictures as files beside it."""

import json
import multiprocessing
from base64 import b64encode
from collections.abc import Iterable, Iterator, Mapping, Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

from shipsim._results.findings import Findings
from shipsim._scenario.schema import Scenario
from shipsim._views import style
from shipsim._views.charts import curves
from shipsim._views.kinds import view_of
from shipsim._views.modes import mode_view
from shipsim._views.pages import render, template
from shipsim._views.panels import Grid, Panel, Picture

_MOST_ROWS = 500


def get_ready(scenario: Scenario) -> None:
    """Do the drawing that needs no result, and load all that an empty chart and page need."""
    style.save_png(curves.chart("Title", "x", "y")[0], BytesIO())
    template("report.html")
    if prepare := getattr(mode_view(scenario.mode), "get_ready", None):
        prepare(scenario)


def write_report(findings: Findings, folder: Path, forks: int = 0) -> None:
    """Draw every picture into the folder, and the page that holds them all."""
    view = view_of(findings)
    sections: list[dict[str, Any]] = []
    for panel in _with_pictures_saved(view.panels(), folder, forks):
        section: dict[str, Any] = {"title": panel.title, "caption": panel.caption}
        if isinstance(panel, Picture):
            path = folder / f"{panel.name}.png"
            section["png"] = b64encode(path.read_bytes()).decode()
            section["width_px"] = style.shown_width_px(panel.figure)
        else:
            section |= {"header": panel.header, "rows": panel.rows[:_MOST_ROWS]}
            if len(panel.rows) > _MOST_ROWS:
                section["caption"] += f" The first {_MOST_ROWS} rows; summary.json has them all."
        sections.append(section)
    page = render(
        "report.html",
        view=view,
        title=view.title(),
        sentences=view.sentences(),
        tiles=view.tiles(),
        warnings=view.warnings(),
        sections=sections,
        scenario=_scenario_table(findings.summary["scenarios"]),
        summary=findings.summary,
    )
    (folder / "report.html").write_text(page, encoding="utf-8", newline="\n")


def _scenario_table(scenarios: list[dict[str, Any]]) -> dict[str, Grid]:
    """Every key, with a column for each scenario, and apart from them the keys that differ."""
    flat = [dict(_flatten(scenario)) for scenario in scenarios]
    keys = dict.fromkeys(key for values in flat for key in values if key != "name")
    rows = [[key, *(values.get(key, "") for values in flat)] for key in keys]
    header = ["Key", *(scenario["name"] for scenario in scenarios)]
    differing = [row for row in rows if len(set(row[1:])) > 1 and row[0] != "description"]
    routines = [row for row in rows if row[0].startswith("routines.")]
    return {
        "differing": Grid("What differs", header, differing),
        "main": Grid("Settings", header, [row for row in rows if row not in routines]),
        "routines": Grid("Routines", header, routines),
    }


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{key}.")
        elif value not in (None, "", []):
            text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            yield prefix + key, text


def _with_pictures_saved(panels: Iterable[Panel], folder: Path, forks: int = 0) -> list[Panel]:
    """Save each picture as its name.png.

    Up to `forks` copies of this process draw beside it, which is safe only if it does nothing else.
    """
    found = list(panels)
    pictures = [panel for panel in found if isinstance(panel, Picture)]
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
    return found


def _save(pictures: Sequence[Picture], folder: Path) -> None:
    for picture in pictures:
        style.save_png(picture.figure, folder / f"{picture.name}.png")
