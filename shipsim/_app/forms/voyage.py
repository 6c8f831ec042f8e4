"""The questions that the forms share: which ship, who is on it, what spreads, and the measures."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from shipsim._app.form import Answers, Field, MistakesError
from shipsim._crowd.setup import Setup
from shipsim._disk.bundled import bundled
from shipsim._interventions import Measure, Tables, measures
from shipsim._scenario.load import load_scenario, stated_keys
from shipsim._scenario.schema import AUTO, Scenario, context_of
from shipsim._ship.load import about_of, load_ship
from shipsim._views.kinds.forecast import DISEASES

RISK = "risk"
OWN = "own"

_SMALLEST_FIRST = sorted(bundled("ship").items(), key=lambda pair: pair[1].stat().st_size)
_SHIPS = {
    AUTO: "A typical ship for the head count",
    **{name: about_of(name)["listed"] for name, _ in _SMALLEST_FIRST},
    OWN: "My own ship file",
}
_START = date(2026, 1, 3)
"""Any day would do, where only day numbers are asked for."""

SEED = Field(
    "seed",
    "Seed",
    "whole",
    hint="Another number gives other luck.",
    most=999_999_999,
    optional=True,
)
BY_SHARE = "masks"
"""The intervention for which an imagined voyage has a field of shares, in place of a tick box."""


def ship_fields(example: str) -> list[Field]:
    """The choice of ship."""
    made_by = "A GeoJSON file, from “shipsim deck import” or “shipsim deck make”."
    return [
        Field("ship", "Ship", "menu", example, choices=_SHIPS),
        Field("ship_file", "Ship file", "file", hint=made_by, only_if=("ship", [OWN])),
    ]


def head_fields(passengers: str, crew: str) -> list[Field]:
    """The head counts."""
    return [
        Field(name, name.title(), "whole", example, called=(f"--{name}", f"people.{name}"))
        for name, example in (("passengers", passengers), ("crew", crew))
    ]


def what_if_fields(ship: str, passengers: str, crew: str) -> list[Field]:
    """A ship that is given sails with her usual complement."""
    heads = head_fields(passengers, crew)
    return [*ship_fields(ship), *(replace(each, only_if=("ship", [AUTO])) for each in heads)]


def spread_fields(disease: str, carriers: str) -> list[Field]:
    """What spreads on an imagined voyage, and from how many."""
    choices = DISEASES | {RISK: "Risk score (Fang et al. 2020)"}
    return [
        Field("disease", "What spreads", "menu", disease, choices=choices),
        Field("carriers", "People who board infected", "whole", carriers, least=1),
    ]


def ship_keys(answers: Answers) -> dict[str, Any]:
    """The scenario's keys for the ship and her people."""
    keys: dict[str, Any] = {"ship": answers["ship"], "people": {}, "infection": {}}
    if answers["ship"] == OWN:
        word = answers.keep("ship_file", "ship.geojson")
        with answers.beside("ship_file"):
            load_ship(answers.folder / word)
        keys["ship"] = "ship.geojson"
    elif her_scenario := about_of(answers["ship"]).get("scenario"):
        hers = stated_keys(her_scenario)
        keys |= {"people": dict(hers["people"]), "routines": hers["routines"]}
        keys["infection"]["distance_m"] = hers["infection"]["distance_m"]
    if answers["passengers"] is not None:
        keys["people"] |= {"passengers": answers["passengers"], "crew": answers["crew"]}
    return keys


def what_if(
    answers: Answers, name: str, days: int, more: dict[str, Any]
) -> tuple[str, Scenario, int]:
    """Write an imagined voyage. Return its file, its scenario and how many are on board."""
    keys = {"name": name, "start": _START, "days": days, **ship_keys(answers), **more}
    keys["infection"]["carriers"] = answers["carriers"]
    if answers["disease"] != RISK:
        keys["infection"]["rule"] = "outbreak"
        keys |= {"boarding": {"stage": "random"}, "outbreak": {"disease": answers["disease"]}}
    word, scenario, people = berthed(answers, keys)
    if answers["carriers"] > people:
        raise MistakesError({"carriers": f"Only {people:,} people are on board. Give fewer."})
    return word, scenario, people


def berthed(answers: Answers, keys: dict[str, Any]) -> tuple[str, Scenario, int]:
    """Write the voyage, and see that everyone has a berth. A typical ship need not be drawn."""
    if answers["ship"] == AUTO:
        with answers.beside("passengers"):
            return *answers.scenario("voyage", keys), answers["passengers"] + answers["crew"]
    with answers.beside("ship_file" if answers["ship_file"] else "ship", "passengers", "crew"):
        word, scenario = answers.scenario("voyage", keys)
        return word, scenario, len(Setup(scenario).roster)


def ship_name(answers: Answers, people: int) -> str:
    """For a title."""
    if answers["ship"] == OWN:
        return str(answers["ship_file"].name)
    return about_of(answers["ship"]).get("called", f"a ship of {people:,} people")


def _offered(disease: str, people: int) -> list[Measure]:
    keys = {} if disease == RISK else {"infection.rule": "outbreak", "outbreak.disease": disease}
    return measures(context_of(load_scenario("basic", keys)), people)


def tick_boxes(ticked: Iterable[str]) -> Iterator[Field]:
    """A box for each measure, named after its table. Those that shut the ship come last."""
    suited: dict[tuple[str, str], list[str]] = {}
    offers = [(each, disease) for disease in (*DISEASES, RISK) for each in _offered(disease, 0)]
    for measure, disease in sorted(offers, key=lambda offer: offer[0].kind.shuts_the_ship):
        suited.setdefault((measure.kind.name, measure.name), []).append(disease)
    for (table, name), diseases in suited.items():
        yield Field(table, name, "tick", table in ticked, only_if=("disease", diseases))


def chosen(answers: Answers, people: int) -> list[Measure]:
    """Those that are ticked."""
    return [each for each in _offered(answers["disease"], people) if answers[each.kind.name]]


def tables_of(starts: Iterable[tuple[Measure, int]]) -> Tables:
    """Measures from their first days. A table that several need starts with the earliest."""
    tables: Tables = {}
    for measure, day in sorted(starts, key=lambda start: start[1]):
        tables |= measure.starting(day) | tables
    return tables


def worn_by(answers: Answers, share: float, day: int) -> Tables:
    """In Fang et al.'s study the carrier wears none. In an outbreak, nobody knows who that is."""
    return {BY_SHARE: {"target": share, "from": day, "carriers": answers["disease"] != RISK}}
