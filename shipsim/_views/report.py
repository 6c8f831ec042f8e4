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
from shipsim._views.charts import course, curves, outbreak
from shipsim._views.charts.sweeps import sweep_picture
from shipsim._views.kinds import fit, forecast, search, sensitivity
from shipsim._views.modes import view_of
from shipsim._views.pages import render, template
from shipsim._views.panels import Grid, Panel, Picture
from shipsim._views.text import digest
from shipsim._views.text.settings import fewest_runs, settings_of

_MOST_ROWS = 500


def get_ready(scenario: Scenario) -> None:
    """Do the drawing that needs no result, and load all that an empty chart and page need."""
    style.save_png(curves.chart("Title", "x", "y")[0], BytesIO())
    template("report.html")
    if prepare := getattr(view_of(scenario.mode), "get_ready", None):
        prepare(scenario)


def write_report(findings: Findings, folder: Path, forks: int = 0) -> None:
    """Draw every picture into the folder, and the page that holds them all."""
    sections: list[dict[str, Any]] = []
    for panel in with_pictures_saved(panels_of(findings), folder, forks):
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
        title=digest.title(findings),
        sentences=digest.sentences(findings),
        tiles=digest.tiles(findings),
        warnings=digest.warnings(findings),
        sections=sections,
        scenario=_scenario_table(findings.summary["scenarios"]),
        summary=findings.summary,
    )
    (folder / "report.html").write_text(page, encoding="utf-8", newline="\n")


def panels_of(findings: Findings) -> Iterator[Panel]:
    """The report's pictures and tables, in order."""
    summary = findings.summary
    if summary["kind"] == "forecast":
        yield from forecast.panels(findings)
        return
    if summary["kind"] == "sensitivity":
        yield from sensitivity.panels(findings)
        return
    if summary["kind"] == "optimise":
        yield from search.panels(findings)
        return
    settings = settings_of(findings)
    outbreaks = summary["kind"] != "fit" and all(setting.is_outbreak for setting in settings)
    if outbreaks and fewest_runs(settings) > 1:
        yield (
            outbreak.side_by_side(findings, settings)
            if settings[1:]
            else outbreak.histogram(*settings)
        )
    if outbreaks and settings[1:]:
        yield from digest.outcome_grids(findings)
    if summary["kind"] == "sweep":
        yield sweep_picture(findings)
    if summary["kind"] == "compare":
        yield from curves.differences(findings)
    if summary["kind"] == "fit":
        yield fit.data_against_fit(findings)
        yield digest.overview(findings)
        yield from fit.diagnostics(findings)
        if fit.shows_the_kept(findings) and not fit.missed(findings):
            yield from course.by_role(settings)
    else:
        yield course.through_the_voyage(settings) if outbreaks else curves.curve(findings)
        if outbreaks:
            yield from course.by_role(settings)
        if not (outbreaks and settings[1:]):
            yield from digest.outcome_grids(findings)
    by_mode: dict[str, list[int]] = {}
    for point, result in enumerate(summary["results"]):
        if result["runs"]:
            by_mode.setdefault(findings.settings(result)["mode"], []).append(point)
    for mode, points in by_mode.items():
        if panels := getattr(view_of(mode), "panels", None):
            yield from panels(findings, points)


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


def with_pictures_saved(panels: Iterable[Panel], folder: Path, forks: int = 0) -> list[Panel]:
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
