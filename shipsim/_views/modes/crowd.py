"""What a crowd run adds to its report: who is at risk, and where it was passed on."""

from collections.abc import Iterator, Sequence

import pandas as pd

from shipsim._scenario.its_ship import ship_of
from shipsim._scenario.schema import Scenario
from shipsim._study.findings import Findings
from shipsim._views.panels import Grid, Panel, Picture
from shipsim._views.text.wording import amount, mean_of, percent

DIAMOND_PRINCESS_PEOPLE = 3711
LABELS = {
    "symptomatic": "Fell ill",
    "confirmed": "Confirmed",
    "confined_days": "Person-days confined",
    "tests": "Tests",
    "evacuated": "Evacuated",
}
_MOST_PLACES = 10


def get_ready(scenario: Scenario) -> None:
    """Draw the bare decks."""
    from shipsim._views.plans.risk_map import draw_ahead

    draw_ahead(ship_of(scenario))


def remarks(findings: Findings, point: int) -> Iterator[str]:
    """The count for the Diamond Princess, where risk arose, and whether the walk was sound."""
    result = findings.summary["results"][point]
    ratio, trips = result["outcomes"]["infection_ratio"], result["outcomes"]["trips"]["mean"]
    outbreak = mean_of(result, "confirmed") is not None
    if result["runs"] == 1 and not outbreak:
        yield "This is one run. Ask for several, as with --runs 5, to see the spread."
    if not outbreak and mean_of(result, "embarked") != DIAMOND_PRINCESS_PEOPLE:
        mean, low, high = (DIAMOND_PRINCESS_PEOPLE * ratio[k] for k in ("mean", "low", "high"))
        spread = f" ({low:,.0f} to {high:,.0f})" if result["runs"] > 1 else ""
        yield f"At that ratio, the Diamond Princess's 3,711 people would have {mean:,.0f}{spread}."
    places = findings.by_point("places")[point]
    if not places.empty:
        shares = places.groupby("kind")["infected"].sum().nlargest(3) / places["infected"].sum()
        parts = ", ".join(f"{kind.replace('_', ' ')} {share:.0%}" for kind, share in shares.items())
        yield f"Where it was passed on, by kind of place: {parts}."
    lost = mean_of(result, "trips_not_arrived") or 0
    why = " Most found every room full: add seats, or spread the times." * (lost > trips / 1000)
    each = ", in a mean run" * (result["runs"] > 1)
    yield f"Trips that did not arrive: {amount(lost)} of {trips:,.0f}{each}.{why}"


def panels(findings: Findings, points: Sequence[int]) -> Iterator[Panel]:
    """The detail is for the first point in which anything was passed on."""
    from shipsim._views.charts import compartments, outbreak
    from shipsim._views.plans.risk_map import risk_map

    places, cabins = findings.by_point("places"), findings.by_point("cabins")
    point = next((p for p in points if not places[p].empty), points[0])
    result = findings.summary["results"][point]
    which = compartments.which(findings, point)
    yield from outbreak.costs(findings, points)
    groups = findings.by_point("groups")
    if outbreaks := [p for p in points if not groups[p].empty]:
        yield outbreak.over_time(findings, outbreaks)
    if point in outbreaks:
        yield outbreak.breakdown(groups[point], which)
    if text := findings.attachment(result, "ship.geojson"):
        figure = risk_map(text, places[point], cabins[point])
        caption = (
            "Cabins are shaded by their occupants' mean risk at the end. The area of each dot is "
            f"the infection passed on there, as a mean over runs{which}."
        )
        yield Picture("map", "Who is at risk, and where it was passed on", caption, figure)
    if not places[point].empty:
        yield _top_places(places[point], which)


def _top_places(places: pd.DataFrame, which: str) -> Grid:
    pooled = {"cabin": "All cabins", "crew_cabin": "All crew cabins"}
    pooled |= {"corridor": "All corridors", "stairs": "All stairs"}
    names = places["kind"].map(pooled).fillna(places["place"])
    totals = places.groupby(names)["infected"].sum().nlargest(_MOST_PLACES)
    whole = places["infected"].sum()
    rows = [[str(name), amount(total), percent(total / whole)] for name, total in totals.items()]
    caption = f"The places that added most, as a mean over runs{which}."
    return Grid("Places", ["Place", "Infected there", "Share"], rows, caption)
