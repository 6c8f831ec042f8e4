"""Outbreaks in words: their sizes and chances, and the routes and voyages on which they spread."""

from collections.abc import Iterator, Sequence

import pandas as pd

from shipsim._disease.outbreak.arrays import ROUTES
from shipsim._params.outbreak import THRESHOLDS, took_off
from shipsim._results.findings import mean_of
from shipsim._results.statistics import clopper_pearson
from shipsim._views.panels import Grid, Tile
from shipsim._views.text import care, claims
from shipsim._views.text.settings import Setting
from shipsim._views.text.wording import chance, counted, mean_count, people, small_percent

CHANCES = {"took_off": "Takes off"} | {k: f"Passes {v:.0%}" for k, v in THRESHOLDS.items()}
_BY_VOYAGE = {
    "infected": "Infected",
    "symptomatic": "Fell ill",
    "confirmed_passengers": "Passengers confirmed",
    "confirmed_crew": "Crew confirmed",
    "left_infected": "Left infected",
}


def finding(setting: Setting) -> Iterator[str]:
    """The number who fall ill, and then what else a ship would ask."""
    runs, several = len(setting.runs), len(setting.runs) > 1
    ill, infected, confirmed = (
        mean_count(setting.values(key).mean()) for key in ("symptomatic", "infected", "confirmed")
    )
    sizes = f"{infected} of {people(setting.booked)} people are infected, and {ill} fall ill"
    if several:
        yield (
            f"In {period(setting)}, a mean of {sizes}. The outbreak takes off in "
            f"{chance_of(setting, 'took_off')} of {runs:,} runs{_and_then(setting)}."
        )
        yield _taking_off(setting)
        if setting.has("over_2_percent"):
            yield " ".join([_passing(setting), *other_causes(setting)])
    else:
        yield f"In this one run of {period(setting)}, {sizes}. Confirmed cases come to {confirmed}."
        yield from other_causes(setting)
    ratio = f"The {'mean ' * several}infection ratio is {small_percent(mean_of(setting.result))}."
    yield " ".join([ratio, *care.gangway(setting)])
    yield from care.finding(setting)
    yield from too_few(runs)


def period(setting: Setting) -> str:
    """Such as "7 days" or "3 voyages of 7 days"."""
    return f"{setting.voyages} voyages of " * (setting.voyages > 1) + counted(setting.days, "day")


def other_causes(setting: Setting) -> Iterator[str]:
    """That some of the confirmed never had the disease."""
    if (others := setting.values("other_reports")).any():
        part, whole = mean_count(others.mean()), mean_count(setting.values("confirmed").mean())
        yield (
            f"The confirmed include reports of illness from other causes: {part} of {whole}"
            f"{', on average' * (len(others) > 1)}."
        )


def too_few(runs: int) -> Iterator[str]:
    """A word on a study whose runs cannot show what chance does."""
    if claims.spread_level(runs) != 95:
        yield (
            f"Outbreaks vary greatly, and {counted(runs, 'run')} cannot show how much. Ask for "
            f"more, as with --runs {claims.ENOUGH_RUNS}."
        )


def tiles(setting: Setting) -> list[Tile]:
    """The figures at the head of one scenario's report."""
    ill = setting.values("symptomatic")
    if claims.spread_level(len(ill)) is None:
        return []
    detail = f"median {people(ill.median())}, most {people(ill.max())}"
    found = [Tile("Fall ill (mean)", mean_count(ill.mean()), detail)]
    for outcome, heading in CHANCES.items():
        if setting.has(outcome):
            interval = f"95% interval {interval_of(setting, outcome)}"
            found.append(Tile(heading, chance_of(setting, outcome), interval))
    if setting.has("admitted"):
        admitted = mean_count(setting.values("admitted").mean())
        found.append(Tile("Admitted (mean)", admitted, "on board or after the voyage"))
    return found


def chance_of(setting: Setting, outcome: str) -> str:
    """The share of runs in which something happened."""
    return chance(setting.values(outcome).mean())


def interval_of(setting: Setting, outcome: str) -> str:
    """The 95% interval of `chance_of`."""
    values = setting.values(outcome)
    return claims.between(clopper_pearson(int(values.sum()), len(values)), chance)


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
    text += f" (95% interval of that chance: {interval_of(setting, 'took_off')})."
    return f"{text} The largest run infects {people(setting.values('infected').max())}."


def _passing(setting: Setting) -> str:
    two, three = (
        f"{chance_of(setting, k)} of runs ({interval_of(setting, k)})" for k in THRESHOLDS
    )
    when = " on some voyage" * (setting.voyages > 1)
    return f"Confirmed cases pass 2% of passengers or crew{when} in {two}, and 3% in {three}."


def routes(setting: Setting) -> Iterator[str]:
    """Each route's share of the infections on board, over all the runs."""
    if len(counts := _by_route(setting).sort_values(ascending=False)):
        shares = [f"{route} {chance(count / counts.sum())}" for route, count in counts.items()]
        yield f"How it was passed on: {', '.join(shares)}."


def routes_grid(settings: Sequence[Setting]) -> Iterator[Grid]:
    """A row for each of several settings."""
    counts = [_by_route(setting) for setting in settings]
    shown = [route for route in ROUTES if any(route in found for found in counts)]
    if shown and settings[1:]:
        rows = [
            [setting.name, *(mean_count(found.get(route, 0)) for route in shown)]
            for setting, found in zip(settings, counts, strict=True)
        ]
        caption = "Infections on board, as means over runs."
        caption += " Vomit infects by the air and by surfaces." * ("vomit" in shown)
        yield Grid("Routes", ["Scenario", *map(str.capitalize, shown)], rows, caption)


def voyages_grid(settings: Sequence[Setting]) -> Iterator[Grid]:
    """A row for each voyage of each setting that has several."""
    rows, passes = [], [*CHANCES][1:]
    for setting in settings:
        if not (table := setting.table("voyages")).empty:
            for voyage, means in table.groupby("voyage")[[*_BY_VOYAGE, *passes]].mean().iterrows():
                rows.append([*[setting.name] * bool(settings[1:]), str(voyage)])
                rows[-1] += [*map(mean_count, means[[*_BY_VOYAGE]]), *map(chance, means[passes])]
    if rows:
        header = [*["Scenario"] * bool(settings[1:]), "Voyage", *_BY_VOYAGE.values()]
        caption = (
            "Means over runs, and shares of them. Passengers change between voyages, and the crew "
            "stay. The infected include those who boarded so."
        )
        yield Grid("Voyage by voyage", header + [CHANCES[key] for key in passes], rows, caption)


def worth_filming(setting: Setting) -> Iterator[str]:
    """The run with the most ill, and its day with the most infections, or onsets of vomiting."""
    runs, daily = setting.runs, setting.table("daily")
    if len(setting.large) and len(runs) > 1 and "boarded_infected" in runs:
        run = setting.large["symptomatic"].idxmax()
        days = daily[daily["run"] == run].set_index("day")
        vomits = setting.keys["outbreak"]["vomit"]["share"]
        new = days["fell_ill"].diff().fillna(days["fell_ill"]) if vomits else days["new_infections"]
        later = new[(new.index - 1) % setting.days > 0]  # A first day's count has those who board.
        yield (
            f"Run {run} has the most ill ({people(runs['symptomatic'][run])}). To film it, give "
            "shipsim animate the same scenario and settings, "
            f"with --run {run} --day {(later if len(later) else new).idxmax()}."
        )


def _by_route(setting: Setting) -> pd.Series:
    if (groups := setting.table("groups")).empty:
        return pd.Series(dtype=float)
    return groups[groups["by"] == "route"].set_index("group")["count"]
