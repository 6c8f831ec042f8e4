"""What a crowd run adds to its report: who is at risk, and where it was passed on."""

from collections.abc import Iterator, Sequence

import pandas as pd

from shipsim._interventions import INTERVENTIONS
from shipsim._params.outbreak import ROUTES
from shipsim._results.findings import mean_of
from shipsim._scenario.its_ship import ship_of
from shipsim._scenario.schema import Scenario
from shipsim._views.panels import Grid, Panel, Picture
from shipsim._views.text import care, prices
from shipsim._views.text.claims import cabins_less_noise, distinct_decks
from shipsim._views.text.settings import CHANCES, Setting, other_causes
from shipsim._views.text.wording import amount, chance, mean_count, people, percent

_DIAMOND_PRINCESS_PEOPLE, _FANGS_PEOPLE = 3711, 354
_FANGS_SCENARIOS = ("basic", "self-protection", "control")
LABELS = {
    "symptomatic": "Fell ill",
    "confirmed": "Confirmed",
    "confined_days": "Person-days confined",
    "tests": "Tests",
    "evacuated": "Evacuated",
    "other_reports": "Confirmed, but of other causes",
    **care.GANGWAY,
    **{key: f"{text}, on board or later" for key, text in care.SEVERE.items()},
    "admitted_on_board": "Admitted on board",
}
_BY_VOYAGE = {
    "infected": "Infected",
    "symptomatic": "Fell ill",
    "confirmed_passengers": "Passengers confirmed",
    "confirmed_crew": "Crew confirmed",
    "left_infected": "Left infected",
}
_MOST_PLACES = 10


def get_ready(scenario: Scenario) -> None:
    """Load the charts, and draw the bare decks."""
    from shipsim._views.charts import course, crowd, outbreak  # noqa: F401

    crowd.draw_ahead(ship_of(scenario))


def assumptions(settings: Sequence[Setting]) -> Iterator[str]:
    """How the interventions were applied, how often they began, and what the costs rest on."""
    outbreaks = [(s, s.table("daily")) for s in settings if s.is_outbreak]
    for name, kind in INTERVENTIONS.items():
        ways = {kind.in_words(s.key, s.result["values"], daily): s for s, daily in outbreaks}
        ways.pop("", None)
        for way, setting in ways.items():
            text = f"{name.replace('_', ' ')} {way}"
            yield f"In {setting.called}, {text}" if len(ways) > 1 else text[0].upper() + text[1:]
    summary = settings[0].findings.summary
    if summary["varied"]:
        return
    for setting in settings:
        for row in setting.table("measures").itertuples():
            if 0 < row.started < 1:
                which = f"In {setting.called}, " if settings[1:] else "The "
                yield f"{which}{row.measure} started in {chance(row.started)} of runs."
    if len(summary["scenarios"]) > 1:
        yield from prices.in_a_comparison(settings)


def _is_fangs(setting: Setting) -> bool:
    """Whether this is one of the paper's scenarios, at whatever share of masks."""
    keys = setting.keys
    others = any(keys.get(name) for name, kind in INTERVENTIONS.items() if not kind.switches)
    aboard = keys["ship"], mean_of(setting.result, "embarked"), keys["people"]["schedule"]
    theirs = keys["name"] in _FANGS_SCENARIOS and aboard == ("river-cruiser", _FANGS_PEOPLE, None)
    return theirs and not others and not setting.is_outbreak


def remarks(settings: Sequence[Setting]) -> Iterator[str]:
    """The paper's extrapolation, where risk arose, and whether the walk was sound."""
    (setting,) = settings
    result, trips = setting.result, float(setting.values("trips").mean())
    if result["runs"] == 1 and not setting.is_outbreak:
        yield "This is one run. Ask for several, as with --runs 5, to see the spread."
    if _is_fangs(setting):
        scaled = _DIAMOND_PRINCESS_PEOPLE * setting.values("infection_ratio").mean()
        yield (
            f"The paper's extrapolation, of that ratio to the Diamond Princess's 3,711 people, "
            f"gives {scaled:,.0f}. It is no simulation of that ship."
        )
    if setting.findings.runs_were_accepted:
        yield from other_causes(setting)
        yield from care.gangway(setting)
        yield from care.finding(setting, "the outbreaks kept")
    yield from _routes(setting)
    places = setting.table("places")
    if not places.empty:
        shares = places.groupby("kind")["infected"].sum().nlargest(3) / places["infected"].sum()
        parts = ", ".join(f"{kind.replace('_', ' ')} {share:.0%}" for kind, share in shares.items())
        yield f"Where it was passed on, by kind of place: {parts}."
    lost = mean_of(result, "trips_not_arrived") or 0
    why = " Most found every room full: add seats, or spread the times." * (lost > trips / 1000)
    each = ", in a mean run" * (result["runs"] > 1)
    yield f"Trips that did not arrive: {amount(lost)} of {trips:,.0f}{each}.{why}"
    if setting.is_outbreak and not setting.findings.from_posterior:
        yield from _worth_filming(setting)


def panels(settings: Sequence[Setting]) -> Iterator[Panel]:
    """The detail is for the first setting in which anything was passed on."""
    from shipsim._views.charts import course, crowd, outbreak

    setting = next((s for s in settings if not s.table("places").empty), settings[0])
    places, cabins, groups = map(setting.table, ("places", "cabins", "groups"))
    findings, which, runs = setting.findings, setting.which, setting.result["runs"]
    yield from prices.costs(findings, [s.point for s in settings])
    if outbreaks := [s for s in settings if s.is_outbreak]:
        yield from voyages_grid(outbreaks)
        yield from care.grids(outbreaks)
        yield from _routes_grid(outbreaks)
        yield from course.over_time(outbreaks)
    if not groups.empty:
        yield outbreak.breakdown(groups, distinct_decks(cabins, runs), which)
    if text := findings.attachment(setting.result, "ship.geojson"):
        shaded = cabins if runs == 1 else cabins_less_noise(cabins, runs)
        figure = crowd.risk_map(text, places, shaded)
        dots = f"The area of each dot is the infection passed on there{which}."
        if runs == 1:
            title = "Who was infected in this run, and where"
            caption = f"Cabins are shaded by their occupants' risk at the end. {dots} Another run "
            caption += "would mark other cabins."
        else:
            title = "Who is at risk, and where it was passed on"
            count = int(shaded["distinct"].sum())
            own = f"Only those that stand out from it ({count:,})" if count else "None stands out"
            caption = (
                "Cabins have the mean risk of all the passengers' cabins, or of the crew's. "
                f"{own} by more than chance{' have their own shade' * bool(count)}. {dots}"
            )
        yield Picture("map", title, caption, figure)
    if not places.empty:
        yield _top_places(places, which)
    yield from crowd.crowd_panels(settings[0])


def _top_places(places: pd.DataFrame, which: str) -> Grid:
    pooled = {"cabin": "All cabins", "crew_cabin": "All crew cabins"}
    pooled |= {"corridor": "All corridors", "stairs": "All stairs"}
    names = places["kind"].map(pooled).fillna(places["place"])
    totals = places.groupby(names)["infected"].sum().nlargest(_MOST_PLACES)
    whole = places["infected"].sum()
    rows = [[str(name), amount(total), percent(total / whole)] for name, total in totals.items()]
    caption = f"The places that added most, as a mean over runs{which}."
    return Grid("Places", ["Place", "Infected there", "Share"], rows, caption)


def _routes(setting: Setting) -> Iterator[str]:
    """Each route's share of the infections on board, over all the runs."""
    if len(counts := _by_route(setting).sort_values(ascending=False)):
        shares = [f"{route} {chance(count / counts.sum())}" for route, count in counts.items()]
        yield f"How it was passed on: {', '.join(shares)}."


def _routes_grid(settings: Sequence[Setting]) -> Iterator[Grid]:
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


def _worth_filming(setting: Setting) -> Iterator[str]:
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
