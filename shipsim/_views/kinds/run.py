"""The view of one scenario's runs."""

from collections.abc import Callable, Iterator
from typing import Any

from shipsim._results.findings import mean_of
from shipsim._results.run import RunFindings
from shipsim._views.kinds.study import StudyView
from shipsim._views.panels import Grid, Tile
from shipsim._views.text import claims, outbreak
from shipsim._views.text.settings import Setting, range_headings
from shipsim._views.text.wording import amount, counted, mean_count, percent, small_percent


class RunView(StudyView):
    """The terminal leaves out its table, since the sentences give the same figures."""

    findings: RunFindings

    def finding(self) -> Iterator[str]:
        yield from (outbreak.finding if self.outbreaks else _infection_ratio)(self.settings[0])
        yield from self.from_modes("remarks")

    def tiles(self) -> list[Tile]:
        return outbreak.tiles(self.settings[0]) if self.outbreaks else []

    def printed(self) -> list[str | Grid]:
        return [*self.sentences()]

    def overview(self) -> Grid:
        setting = self.settings[0]
        runs, rows = len(setting.runs), []
        apart = setting.is_outbreak and 0 < len(setting.large) < runs
        shows = (mean_count, small_percent) if setting.is_outbreak else (amount, percent)
        for outcome, text in self.outcome_labels().items():
            show: Callable[[Any], str] = shows[outcome.endswith(("_ratio", "_share"))]
            rows.append([text, show(mean_of(setting.result, outcome))])
            if runs > 1:
                spread, interval = setting.ranges(outcome, show, runs)
                median = setting.in_a_run(outcome, show)(setting.values(outcome).median())
                rows[-1] += [interval, median, spread]
            if apart:
                rows[-1].append(show(setting.large[outcome].mean()))
        spread, interval = range_headings(runs)
        header = ["Mean", interval, "Median", spread] if runs > 1 else ["Value"]
        return Grid("Outcomes", ["Outcome", *header, *["Mean if it takes off"] * apart], rows)


def _infection_ratio(setting: Setting) -> Iterator[str]:
    ratios, infected = setting.values("infection_ratio"), setting.values("infected").mean()
    among = f" of {infected / ratios.mean():,.0f}" if ratios.mean() else ""
    yield (
        f"After {counted(setting.keys['days'], 'day')} the infection ratio is "
        f"{percent(ratios.mean())}: {amount(infected)}{among} people."
    )
    if len(ratios) > 1:
        ends = claims.between(claims.spread(ratios), percent)
        yield (
            f"Over {len(ratios):,} runs, that is the mean, and the standard deviation is "
            f"{100 * ratios.std():.1f} points. The {claims.spread_name(len(ratios))} is {ends}."
        )
