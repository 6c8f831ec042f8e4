"""A result's card, and its report's charts one by one."""

from collections.abc import Iterator

from shipsim._base.errors import InputError
from shipsim._results.findings import Findings
from shipsim._views.notebook.card import card
from shipsim._views.panels import Grid, Picture
from shipsim._views.report import panels_of
from shipsim._views.text import briefing, digest


def pictures(findings: Findings) -> Iterator[Picture]:
    """In the report's order. Each is drawn as it is reached."""
    return (panel for panel in panels_of(findings) if isinstance(panel, Picture))


def picture_named(findings: Findings, name: str | None) -> Picture:
    """With no name, the report's first."""
    names = []
    for picture in pictures(findings):
        if name in (None, picture.name, f"{picture.name}.png"):
            return picture
        names.append(picture.name)
    raise InputError(f"This result has no chart {name!r}. Choose from: {', '.join(names)}.")


def result_card(findings: Findings) -> str:
    """The head of the report, with its main table and its first chart."""
    summary, lead = findings.summary, picture_named(findings, None)
    finding, *remarks = digest.sentences(findings)
    tiles = digest.tiles(findings)
    return card(
        kind=summary["kind"],
        title=digest.title(findings),
        finding=finding,
        doubted=not summary.get("forecast", {}).get("follows_data", True),
        tiles=tiles,
        remarks=remarks,
        warnings=digest.warnings(findings),
        table=_main_table(findings),
        figure=lead.figure,
        figure_title=lead.title,
        caption=lead.caption,
        footer="Use .charts and .plot(name) for the charts, or .save(folder) for the whole report.",
    )


def _main_table(findings: Findings) -> Grid | None:
    if findings.summary["kind"] != "forecast":
        return digest.overview(findings)
    return briefing.ranking(findings) if findings.summary["forecast"]["measures"] else None
