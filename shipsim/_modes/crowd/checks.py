"""All that can be found wrong with a crowd scenario: before it runs, and in what came of it.

Each intervention makes its own checks. Here are those that concern several, or none.
"""

import json
from collections.abc import Callable, Iterator

import numpy as np

from shipsim._base.errors import Caution, Idle, InputError, suggest
from shipsim._base.records import Table
from shipsim._crowd.orders import Orders, shut_out, unfed
from shipsim._crowd.setup import Setup
from shipsim._days.pool import first_repeat, pool_size, usual_pool_size, why_no_pool
from shipsim._disease.batch import first_carriers
from shipsim._disease.control import uncertain_starts
from shipsim._disease.outbreak.constants import aboard_of, constants_of
from shipsim._disease.outbreak.course import has_own_walks
from shipsim._disease.policy import Policy
from shipsim._interventions._base import trigger
from shipsim._modes.crowd.crowds import setup_of
from shipsim._params.outbreak import NEEDS_AN_OUTBREAK, NOT_BY_PREVALENCE, beds_of
from shipsim._scenario.its_ship import ship_of
from shipsim._scenario.schema import (
    OUTBREAK_KEYS,
    Scenario,
    interventions_of,
    origin,
    seats_are_scarce,
)
from shipsim._ship.load import about_of
from shipsim._ship.plan import CABIN_KINDS, Ship

_ACROSS_TABLE_M, _REACH_M = 1.2, 1.5
_LOST_TRIPS = 0.01
_RISK_ALONE = {
    "infection.contact_minutes": "outbreak.contact_per_hour",
    "infection.incubation_days": "outbreak.latent_days",
    "infection.max_risk": "immunity.passengers",
}
_OUTBREAK_ALONE = (
    *("people.food_jobs", "prices.illness", "prices.admission"),
    *("people.passenger_age", "people.passenger_age_sd", "people.crew_age"),
)
_FITTINGS: dict[str, Callable[[Ship], bool]] = {
    "lifts": lambda ship: any(room.kind == "lift" for room in ship.rooms),
    "toilets": lambda ship: any(room.kind == "toilet" for room in ship.rooms),
    "buffets": lambda ship: bool(ship.counters),
}


def check(scenario: Scenario) -> list[str]:
    """Raise InputError for whatever would stop a run, and return notes for the user."""
    _require_the_users_classes(scenario)
    setup = setup_of(scenario)
    first_carriers(scenario, setup, run=1)
    aboard, interventions = aboard_of(setup), interventions_of(scenario).values()
    for intervention in interventions:
        intervention.check(aboard)
    notes = [note for intervention in interventions for note in intervention.notes(aboard)]
    notes += _on_closed_rooms(scenario, setup)
    on_the_plan: list[str] = []
    if scenario.infection.rule == "outbreak":
        notes += _on_an_outbreak(scenario, setup)
        on_the_plan += _on_the_plan(scenario)
    return [*setup.notes, *(type(n)(f"{scenario.name}: {n}") for n in notes), *on_the_plan]


def _require_the_users_classes(scenario: Scenario) -> None:
    if (kind := origin(scenario).person) is not None:
        from shipsim._crowd.person import Person

        if not (isinstance(kind, type) and issubclass(kind, Person)):
            raise InputError(f"person is {kind!r}, but must be a subclass of shipsim.Person.")
    for policy in origin(scenario).policies:
        if not isinstance(policy, Policy):
            raise InputError(f"policies holds {policy!r}. Give instances of a shipsim.Policy.")


def _on_closed_rooms(scenario: Scenario, setup: Setup) -> Iterator[str]:
    orders = Orders.none(len(setup.roster), len(setup.layout.ship.rooms))
    for intervention in interventions_of(scenario).values():
        if intervention.closes_rooms:
            intervention.give_orders(orders, aboard_of(setup), 1)
    if (shut := shut_out(setup, orders)).any():
        yield Caution(
            f"the closed rooms leave {shut.sum():,} people nowhere to go, which counts as "
            "confinement. Nobody brings them meals, as crew would under [quarantine]."
        )
    if hungry := int((unfed(setup, orders) & ~shut).sum()):
        yield Caution(
            f"the closed rooms leave {hungry:,} people nowhere to eat. They stay in their cabins "
            "at mealtimes, and nobody brings them meals."
        )


def _on_an_outbreak(scenario: Scenario, setup: Setup) -> Iterator[str]:
    disease, came_from, found = scenario.outbreak, origin(scenario), interventions_of(scenario)
    model = constants_of(scenario, setup)
    reports = (disease.reported_share or disease.other_reports_per_100k) and not disease.needs_test
    if not (reports or came_from.policies or any(i.confirms_cases for i in found.values())):
        waiting = [f"{name}.{key}" for name, i in found.items() if (key := trigger(i.params))]
        waiting += [name for name, each in found.items() if each.needs_confirmed_cases]
        if waiting:
            yield Caution(
                f"no case can be confirmed, so {' and '.join(waiting)} will find none. Add "
                "[testing], or raise outbreak.reported_share."
            )
    if first_repeat(scenario, setup) and pool_size(scenario) < (usual := usual_pool_size(scenario)):
        yield Caution(
            f"pool_days is {scenario.pool_days}, so cases meet the same people again and again, "
            f"and infections will be underestimated. Leave it out to use {usual}."
        )
    if scenario.contaminated_meal and not model.rooms["set_meal"].any():
        yield Caution("the ship has no room to serve [contaminated_meal]. Set its places.")
    for job in scenario.people.food_jobs if "people.food_jobs" in came_from.given else ():
        if job not in scenario.routines:
            hint = suggest(job, scenario.routines)
            yield Caution(f"people.food_jobs has {job!r}, which is nobody's job. {hint}")
    takes_people_out = came_from.policies or model.params[0]["isolation_share"]
    if seats_are_scarce(scenario) and takes_people_out and not has_own_walks(scenario, setup):
        yield Caution(
            "runs share their walks, so people who are isolated or taken ashore still hold seats "
            "under the cap. With many cases, that can make infections read a tenth too low. Set "
            f"walks = {scenario.runs} to walk each run without them."
        )


def _on_the_plan(scenario: Scenario) -> Iterator[str]:
    about, reach_m = about_of(scenario.ship), scenario.infection.distance_m
    needed_m = (ship_of(scenario).defaults.get("infection") or about).get("distance_m")
    if scenario.format == 1 and (gained := about.get("since_format_1")):
        yield Caution(
            f"{scenario.name} is in format 1, and {about['called']} has since gained {gained}. A "
            "scale fitted on her earlier plan no longer holds: upgrade the file to format 2, and "
            "fit again."
        )
    elif reach_m < _ACROSS_TABLE_M and needed_m == _REACH_M:
        yield Caution(
            f"{scenario.name}: infection.distance_m is {reach_m:g}, but diners on this ship face "
            f"each other at {_ACROSS_TABLE_M:g} m, so nobody meets the person opposite. Set "
            f"infection.distance_m = {_REACH_M}."
        )


def ignores(scenario: Scenario, key: str) -> str | None:
    """The keys of the crowd mode that its rule, or its other keys, leave unread."""
    (table, _, own_key), boarding = key.partition("."), scenario.boarding
    if intervention := interventions_of(scenario).get(table):
        return intervention.ignores(own_key)
    if scenario.infection.rule == "outbreak":
        if twin := _RISK_ALONE.get(key):
            return f"has no effect under the outbreak rule. The nearest key there is {twin}."
        if boarding.prevalence is None:
            if key == "boarding.crew_prevalence":
                return "has no effect without boarding.prevalence. Set that too, if only to 0."
        elif key in ("infection.carriers", "infection.carriers_leave"):
            return NOT_BY_PREVALENCE
        elif key == "boarding.stage" and boarding.stage != "random":
            return Idle(
                "changes nothing, since with a boarding.prevalence the stage is always random."
            )
        if key == "pool_days" and (why := why_no_pool(scenario, setup_of(scenario))):
            return Idle(f"changes nothing: every day is walked, since {why}.")
        if key == "prices.admission" and scenario.outbreak.severity is None:
            return Idle("changes nothing, since the disease has no [severity], so admits nobody.")
        if key == "outbreak.vaccine_efficacy":
            return Idle("only sets the vaccine that a search tries. [immunity] protects people.")
    elif table in OUTBREAK_KEYS or key in _OUTBREAK_ALONE:
        return NEEDS_AN_OUTBREAK
    if table in _FITTINGS and not _FITTINGS[table](ship_of(scenario)):
        return Idle(f"changes nothing, since the ship has no {table}.")
    if table == "routines" and scenario.people.schedule and not origin(scenario).person:
        return Idle("changes nothing, since people follow people.schedule.")
    return None


def notes_on_runs(scenario: Scenario, table: Callable[[str], Table]) -> Iterator[str]:
    """What the runs showed."""
    outcomes = table("runs")
    for name, awaited in uncertain_starts(scenario).items():
        tally = table("measures")
        if not tally["started"][tally["measure"] == name].any():
            why = f"no run had {awaited} in time" if awaited else "see its dates"
            yield f"{name} never started: {why}."
    peaks = outcomes.get("peak_isolated", np.zeros(1))
    if peaks.any() and (over := int((peaks > (spare := spare_cabins(scenario))).sum())):
        where = f", too few in {over:,} of {len(peaks):,} runs" * (len(peaks) > 1)
        yield (
            f"Isolation needs up to {peaks.max():,} spare cabins, and the ship has {spare:,}"
            f"{where}. The isolated were kept from their cabin mates all the same, which "
            "flatters the measure."
        )
    lost = outcomes["trips_not_arrived"].sum() / max(outcomes["trips"].sum(), 1)
    if lost > _LOST_TRIPS and any(i.closes_rooms for i in interventions_of(scenario).values()):
        yield (
            f"{lost:.0%} of trips found every open room full, and were given up. People miss meals "
            "and outings, which is part of why the measure works."
        )


def spare_cabins(scenario: Scenario) -> int:
    """Those that the ship has for isolation."""
    setup, stated = setup_of(scenario), scenario.medical.isolation_cabins
    cabins = sum(room.kind in CABIN_KINDS for room in setup.layout.ship.rooms)
    return cabins - len(set(setup.roster.cabins)) if stated is None else stated


def medical_json(scenario: Scenario) -> str:
    """The beds and isolation cabins that the ship has, and whether the scenario set each."""
    keys, people = scenario.medical, len(setup_of(scenario).roster)
    counts = {"beds": beds_of(keys, people), "isolation_cabins": spare_cabins(scenario)}
    found = {k: {"count": n, "set": getattr(keys, k) is not None} for k, n in counts.items()}
    return json.dumps(found) + "\n"
