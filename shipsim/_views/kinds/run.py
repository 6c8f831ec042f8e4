"""The view of one scenario's runs."""

from collections.abc import Callable, Iterator
from typing import Any

from shipsim._params.outbreak import THRESHOLDS, took_off
from shipsim._results.findings import mean_of
from shipsim._results.studies import RunFindings
from shipsim._views.kinds.base import StudyView
from shipsim._views.panels import Grid, Tile
from shipsim._views.text import care, claims
from shipsim._views.text.settings import CHANCES, Setting, other_causes, range_headings, too_few
from shipsim._views.text.wording import amount, counted, mean_count, people, percent, small_percent


class RunView(StudyView):
    """The terminal leaves out its table, since the sentences give the same figures."""

    findings: RunFindings

    def finding(self) -> Iterator[str]:
        yield from (_outbreak if self.outbreaks else _infection_ratio)(self.settings[0])
        yield from self.from_modes("remarks")

    def tiles(self) -> list[Tile]:
        """The figures at the head of one outbreak's report."""
        setting = self.settings[0]
        ill = setting.values("symptomatic")
        if not self.outbreaks or claims.spread_level(len(ill)) is None:
            return []
        detail = f"median {people(ill.median())}, most {people(ill.max())}"
        found = [Tile("Fall ill (mean)", mean_count(ill.mean()), detail)]
        for outcome, heading in CHANCES.items():
            if setting.has(outcome):
                interval = f"95% interval {setting.chance_interval(outcome)}"
                found.append(Tile(heading, setting.chance(outcome), interval))
        if setting.has("admitted"):
            admitted = setting.mean("admitted")
            found.append(Tile("Admitted (mean)", admitted, "on board or after the voyage"))
        return found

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


def _outbreak(setting: Setting) -> Iterator[str]:
    """The number who fall ill, and then what else a ship would ask."""
    runs, several = len(setting.runs), len(setting.runs) > 1
    ill, infected, confirmed = map(setting.mean, ("symptomatic", "infected", "confirmed"))
    period = f"{setting.voyages} voyages of " * (setting.voyages > 1) + counted(setting.days, "day")
    sizes = f"{infected} of {people(setting.booked)} people are infected, and {ill} fall ill"
    if several:
        yield (
            f"In {period}, a mean of {sizes}. The outbreak takes off in "
            f"{setting.chance('took_off')} of {runs:,} runs{_and_then(setting)}."
        )
        yield _taking_off(setting)
        if setting.has("over_2_percent"):
            yield " ".join([_passing(setting), *other_causes(setting)])
    else:
        yield f"In this one run of {period}, {sizes}. Confirmed cases come to {confirmed}."
        yield from other_causes(setting)
    ratio = f"The {'mean ' * several}infection ratio is {small_percent(mean_of(setting.result))}."
    yield " ".join([ratio, *care.gangway(setting)])
    yield from care.finding(setting)
    yield from too_few(runs)


def _and_then(setting: Setting) -> str:
    if setting.large.empty:
        return ""
    infected, ill = map(people, setting.large[["infected", "symptomatic"]].median())
    size = "in that one" if len(setting.large) == 1 else "then a median of"
    return f", and {size} {infected} are infected and {ill} fall ill"


def _taking_off(setting: Setting) -> str:
    text = f"Taking off means reaching {max(took_off(setting.aboard), 2)} infections"
    text += " on one voyage" * (setting.voyages > 1)
    boarded = setting.values("boarded_infected").mean() / setting.voyages
    if boarded >= max(took_off(setting.aboard) / 10, 2):
        text += f", of which about {people(boarded)} come on board"
    text += f" (95% interval of that chance: {setting.chance_interval('took_off')})."
    return f"{text} The largest run infects {people(setting.values('infected').max())}."


def _passing(setting: Setting) -> str:
    two, three = (f"{setting.chance(k)} of runs ({setting.chance_interval(k)})" for k in THRESHOLDS)
    when = " on some voyage" * (setting.voyages > 1)
    return f"Confirmed cases pass 2% of passengers or crew{when} in {two}, and 3% in {three}."
