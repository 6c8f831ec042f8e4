"""How outbreaks spread: by which routes, over which voyages, and in which run most."""

from collections.abc import Iterator, Sequence

import pandas as pd

from shipsim._disease.outbreak.arrays import ROUTES
from shipsim._views.panels import Grid
from shipsim._views.text.outbreak import CHANCES
from shipsim._views.text.settings import Setting
from shipsim._views.text.wording import chance, mean_count, people

_BY_VOYAGE = {
    "infected": "Infected",
    "symptomatic": "Fell ill",
    "confirmed_passengers": "Passengers confirmed",
    "confirmed_crew": "Crew confirmed",
    "left_infected": "Left infected",
}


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
