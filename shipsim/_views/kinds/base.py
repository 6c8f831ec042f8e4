"""What every kind of result shows, and what runs, sweeps, comparisons and fits share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

from shipsim._results.findings import Findings, mean_of
from shipsim._views.modes import mode_view
from shipsim._views.panels import Grid, Panel, Picture, Tile
from shipsim._views.text.settings import CHANCES, Setting, fewest_runs, settings_of
from shipsim._views.text.wording import amount, counted, label, people, percent, small_percent

_MOST_FAILURES = 5
_PASSING = "Passing 2% or 3% means confirmed cases among passengers or crew, within one voyage."


class View(ABC):
    """The terminal needs only words, so a view imports Matplotlib where it draws."""

    page_name, page_class = "Report", ""
    """What the terminal calls report.html, and the CSS class of that page's body."""
    uncertainty = "chance between runs"
    """What its intervals show, for the foot of the page."""
    widest_cell: int | None = None
    """In the terminal, wider cells of its table are wrapped."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings

    @abstractmethod
    def title(self) -> str:
        """What was studied. It must read no table."""

    @abstractmethod
    def finding(self) -> Iterable[str]:
        """The answer first, and then what qualifies it."""

    @abstractmethod
    def overview(self) -> Grid:
        """The main table."""

    @abstractmethod
    def panels(self) -> Iterator[Panel]:
        """The report's pictures and tables, in order. Each is drawn as it is reached."""

    def sentences(self) -> list[str]:
        """All that stands at the head of the report."""
        return list(self.finding())

    def tiles(self) -> list[Tile]:
        """The leading figures, if it has any beside its finding."""
        return []

    def is_doubted(self) -> bool:
        """Whether its first sentence should look like a warning."""
        return False

    def printed(self) -> list[str | Grid]:
        """What the terminal shows under the title."""
        return [self.overview(), *self.sentences()]

    def warnings(self) -> list[str]:
        """The runs that failed, and anything else that should lower trust in the result."""
        failures = self.findings.summary["failures"]
        lines = [f"Run {f['run']} of {label(f)} failed: {f['error']}" for f in failures]
        if more := lines[_MOST_FAILURES:]:
            lines[_MOST_FAILURES:] = [f"{len(more)} more failed: see summary.json."]
        return lines + self.findings.summary.get("warnings", [])


class StudyView(View):
    """The modes of its scenarios add sentences and panels of their own."""

    @cached_property
    def settings(self) -> list[Setting]:
        return settings_of(self.findings)

    @cached_property
    def outbreaks(self) -> bool:
        """Whether all are outbreaks, most of which die out, so that chances are shown too."""
        return all(setting.is_outbreak for setting in self.settings)

    def title(self) -> str:
        return self.findings.summary["scenarios"][0]["name"]

    def sentences(self) -> list[str]:
        return [*self.finding(), *self.from_modes("assumptions")]

    def panels(self) -> Iterator[Panel]:
        yield from self.leading_panels()
        yield from self.from_modes("panels")

    def leading_panels(self) -> Iterator[Panel]:
        """Those that come before the modes' own."""
        from shipsim._views.charts import course, curves
        from shipsim._views.charts.outbreak import histogram, side_by_side

        settings, several = self.settings, len(self.settings) > 1
        if self.outbreaks and fewest_runs(settings) > 1:
            yield side_by_side(self.in_order()) if several else histogram(*settings)
        if self.outbreaks and several:
            yield from self.grids()
        yield from self.contrasts()
        if self.outbreaks:
            yield course.through_the_voyage(settings)
            yield from course.by_role(settings)
        else:
            yield curves.curve(settings)
        if not (self.outbreaks and several):
            yield from self.grids()

    def in_order(self) -> list[Setting]:
        """The settings as a table or chart lists them."""
        return self.settings

    def grids(self) -> list[Grid]:
        """The report's tables of outcomes."""
        return [self.overview()]

    def contrasts(self) -> Iterable[Picture]:
        """The charts that set its settings against one another."""
        return ()

    def from_modes(self, hook: str) -> Iterator[Any]:
        """What each mode's view gives for that mode's settings, if it has the function."""
        for mode in dict.fromkeys(setting.keys["mode"] for setting in self.settings):
            if give := getattr(mode_view(mode), hook, None):
                yield from give([s for s in self.settings if s.keys["mode"] == mode])

    def outcome_labels(self) -> dict[str, str]:
        """Headings for the outcomes that the study's modes put forward."""
        labels = {"infection_ratio": "Infection ratio", "infected": "Infected"}
        for scenario in self.findings.summary["scenarios"]:
            labels |= getattr(mode_view(scenario["mode"]), "LABELS", {})
        results = self.findings.summary["results"]
        # An outcome that is nothing everywhere, such as tests where none are done, is left out.
        shown = [key for key in labels if any(mean_of(result, key) for result in results)]
        return {key: labels[key] for key in ("infection_ratio", "infected", *shown)}

    def by_setting(
        self,
        header: list[str],
        rows: list[list[str]],
        beside: list[str],
        cells: Callable[[Setting], list[str]],
    ) -> Grid:
        """The outcomes, after the `rows` of cells that name each setting under the `header`.

        Where the infection ratio leads, a setting's `cells` follow it, under the headings `beside`.
        """
        settings, labels, runs = self.in_order(), self.outcome_labels(), fewest_runs(self.settings)
        if self.outbreaks:
            return _outbreak_grid(settings, header, rows)
        others = [name for name in labels if name != "infection_ratio"][:4]
        for row, setting in zip(rows, settings, strict=True):
            row += [percent(mean_of(setting.result)), *cells(setting)]
            row += [amount(mean_of(setting.result, outcome)) for outcome in others]
        header = [*header, "Infection ratio", *beside, *(labels[name] for name in others)]
        caption = f"Means of {counted(runs, 'run')} each, on the same seeds." * (runs > 1)
        return Grid("Outcomes", header, rows, caption)


def _outbreak_grid(settings: list[Setting], heading: list[str], rows: list[list[str]]) -> Grid:
    runs = fewest_runs(settings)
    passes = [key for key in [*CHANCES][1:] if all(setting.has(key) for setting in settings)]
    for setting, row in zip(settings, rows, strict=True):
        row.append(setting.mean("symptomatic"))
        if runs > 1:
            large = setting.large["symptomatic"]
            row += [setting.chance("took_off"), people(large.median()) if len(large) else "n/a"]
            row += map(setting.chance, passes)
        row.append(small_percent(mean_of(setting.result)))
    over_runs = ["Fall ill, mean", "Takes off", "Ill if it does", *map(CHANCES.__getitem__, passes)]
    header = [*heading, *(over_runs if runs > 1 else ["Fall ill"]), "Infection ratio"]
    widest = min(settings, key=lambda setting: abs(setting.values("took_off").mean() - 0.5))
    caption = (
        f"From {counted(runs, 'run')} each, on the same seeds, so a chance of "
        f"{widest.chance('took_off')} has a 95% interval of {widest.chance_interval('took_off')}. "
        "The ill if it takes off are a median, which a measure can raise by stopping the smaller "
        "outbreaks. The infection ratio is a mean. "
    ) + _PASSING * bool(passes)
    if any(setting.values("other_reports").any() for setting in settings):
        caption += " The confirmed include reports of illness from other causes."
    return Grid("Outcomes", header, rows, caption.strip() * (runs > 1))
