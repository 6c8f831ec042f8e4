"""The view of a sweep: how the outcomes range over its settings."""

from collections.abc import Callable, Iterable, Iterator
from operator import itemgetter
from typing import Any

from shipsim._results.findings import mean_of
from shipsim._results.studies import SweepFindings
from shipsim._views.kinds.base import StudyView
from shipsim._views.panels import Grid, Picture
from shipsim._views.text import care
from shipsim._views.text.settings import CHANCES, Setting, fewest_runs, range_headings, too_few
from shipsim._views.text.wording import chance, counted, mean_count, percent, value_text

_MOST_LEADING_KEYS = 3


class SweepView(StudyView):
    """The settings are shown in the order in which they were given."""

    findings: SweepFindings

    def title(self) -> str:
        summary = self.findings.summary
        if summary.get("listed"):
            return f"{super().title()}: sweep of {counted(len(summary['results']), 'setting')}"
        return f"{super().title()}: sweep of {' and '.join(summary['varied'])}"

    def finding(self) -> Iterable[str]:
        return _outbreaks(self.settings) if self.outbreaks else [_infection_ratio(self.settings)]

    def overview(self) -> Grid:
        header, rows = self.findings.summary["varied"], list(map(_cells, self.settings))
        if apart := self._settings_apart():
            header, rows = ["Setting"], [[row[0]] for row in apart.rows]
        if (runs := fewest_runs(self.settings)) == 1:
            return self.by_setting(header, rows, [], lambda _: [])
        return self.by_setting(
            header, rows, range_headings(runs), lambda s: s.ranges("infection_ratio", percent, runs)
        )

    def grids(self) -> list[Grid]:
        return [grid for grid in (self.overview(), self._settings_apart()) if grid]

    def contrasts(self) -> Iterator[Picture]:
        from shipsim._views.charts.sweeps import sweep_picture

        yield sweep_picture(self.settings)

    def _settings_apart(self) -> Grid | None:
        """The keys of a list of settings, if they have names or would crowd out the outcomes."""
        keys, settings = self.findings.summary["varied"], self.settings
        if "name" in keys:
            return Grid("Settings", ["Setting", *keys[1:]], list(map(_cells, settings)))
        if self.findings.summary.get("listed") and keys[_MOST_LEADING_KEYS:]:
            rows = [[str(setting.point + 1), *_cells(setting)] for setting in settings]
            return Grid("Settings", ["Setting", *keys], rows)
        return None


def _cells(setting: Setting) -> list[str]:
    return list(map(value_text, setting.result["values"].values()))


def _extremes(what: str, show: Callable[[Any], str], *ends: tuple[Setting, float | None]) -> str:
    """The sentence on a figure's least and greatest values, each with its setting."""
    (least, low), (most, high) = ends
    if low == high:
        return f"{what} is {show(high)} at every setting."
    return f"{what} runs from {show(high)} ({most.name}) down to {show(low)} ({least.name})."


def _infection_ratio(settings: list[Setting]) -> str:
    means = sorted(((s, mean_of(s.result)) for s in settings), key=lambda pair: pair[1] or 0)
    return _extremes("The infection ratio", percent, means[0], means[-1])


def _outbreaks(settings: list[Setting]) -> Iterator[str]:
    """The settings with the most and the fewest ill."""
    runs, means = fewest_runs(settings), [(s, s.values("symptomatic").mean()) for s in settings]
    least, most = min(means, key=itemgetter(1)), max(means, key=itemgetter(1))
    yield _extremes(f"The {'mean ' * (runs > 1)}number who fall ill", mean_count, least, most)
    if runs > 1:
        ranges = [
            f"{CHANCES[key].lower()} in {_ends(settings, key, chance)} of runs"
            for key in ("took_off", "over_3_percent")
            if all(setting.has(key) for setting in settings)
        ]
        yield f"By setting, the outbreak {', and '.join(ranges)}."
    if all(setting.has("admitted") for setting in settings):
        admitted, deaths = (_ends(settings, key, mean_count) for key in ("admitted", "deaths"))
        yield f"Hospital admissions average {admitted}, and deaths {deaths}. These {care.LATER}."
    yield from too_few(runs)


def _ends(settings: list[Setting], outcome: str, show: Callable[[float], str]) -> str:
    means = [setting.values(outcome).mean() for setting in settings]
    return " to ".join(dict.fromkeys(map(show, (min(means), max(means)))))
