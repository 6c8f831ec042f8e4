"""All that can be found wrong with a crowd scenario before it runs."""

from collections.abc import Callable

from shipsim._base.errors import InputError
from shipsim._disease.measures.checks import check_policies
from shipsim._disease.measures.movement import seats_are_scarce
from shipsim._disease.outbreak.course import has_own_walks
from shipsim._disease.outbreak.world import world_of
from shipsim._disease.state import first_carriers
from shipsim._modes.base import Caution, Idle
from shipsim._modes.crowd.crowds import setup_of
from shipsim._modes.crowd.disease_notes import disease_notes
from shipsim._modes.crowd.measure_notes import measure_notes
from shipsim._scenario.its_ship import ship_of
from shipsim._scenario.schema import OUTBREAK_KEYS, Scenario, origin
from shipsim._ship.plan import Ship

_ACROSS_TABLE_M = 1.2
_RISK_ALONE = {
    "infection.contact_minutes": "outbreak.contact_per_hour",
    "infection.incubation_days": "outbreak.latent_days",
    "infection.max_risk": "immunity.passengers",
}
_OUTBREAK_ALONE = (
    *("masks.air_efficacy", "people.food_jobs", "prices.illness", "prices.admission"),
    *("people.passenger_age", "people.passenger_age_sd", "people.crew_age"),
)
_OF_A_COUNT = ("infection.carriers", "infection.carriers_leave", "masks.carriers")
_FITTINGS: dict[str, Callable[[Ship], bool]] = {
    "lifts": lambda ship: any(room.kind == "lift" for room in ship.rooms),
    "toilets": lambda ship: any(room.kind == "toilet" for room in ship.rooms),
    "buffets": lambda ship: bool(ship.counters),
}


def check(scenario: Scenario) -> list[str]:
    """Raise InputError for whatever would stop a run, and return notes for the user."""
    came_from = origin(scenario)
    if came_from.person is not None:
        _require_a_person(came_from.person)
    setup = setup_of(scenario)
    first_carriers(scenario, setup, run=1)
    check_policies(scenario, setup)
    notes = list(setup.notes)
    notes += measure_notes(scenario, setup)
    if scenario.infection.rule != "outbreak":
        return notes
    notes += disease_notes(scenario, world_of(scenario, setup))
    if scenario.format == 1 and scenario.ship == "diamond-princess":
        notes.append(
            Caution(
                f"{scenario.name} is in format 1, and the Diamond Princess has since gained lifts, "
                "toilets and wider tables. A scale fitted on her earlier plan no longer holds: "
                "upgrade the file to format 2, and fit again."
            )
        )
    elif (reach_m := scenario.infection.distance_m) < _ACROSS_TABLE_M and _has_our_tables(scenario):
        notes.append(
            Caution(
                f"{scenario.name}: infection.distance_m is {reach_m:g}, but diners on this ship "
                f"face each other at {_ACROSS_TABLE_M:g} m, so nobody meets the person opposite. "
                "Set infection.distance_m = 1.5."
            )
        )
    takes_people_out = came_from.policies or (scenario.isolation and scenario.isolation.share)
    if seats_are_scarce(scenario) and takes_people_out and not has_own_walks(scenario, setup):
        notes.append(
            Caution(
                f"{scenario.name}: runs share their walks, so people who are isolated or taken "
                "ashore still hold seats under the cap. With many cases, that can make infections "
                f"read a tenth too low. Set walks = {scenario.runs} to walk each run without them."
            )
        )
    return notes


def ignores(scenario: Scenario, key: str) -> str | None:
    """The keys of the crowd mode that its rule, or its other keys, leave unread."""
    table, masks = key.split(".")[0], scenario.masks
    if scenario.infection.rule == "outbreak":
        if twin := _RISK_ALONE.get(key):
            return f"has no effect under the outbreak rule. The nearest key there is {twin}."
        if scenario.boarding.prevalence is not None and key in _OF_A_COUNT:
            remedy = "has no effect beside boarding.prevalence. Leave one of them out."
            return Idle(remedy) if key == "masks.carriers" else remedy
        if key == "prices.admission" and scenario.outbreak.severity is None:
            return Idle("changes nothing, since the disease has no [severity], so admits nobody.")
        if scenario.boarding.prevalence is None and key == "boarding.crew_prevalence":
            return "has no effect without boarding.prevalence. Set that too, if only to 0."
        if reason := _overruled(scenario).get(key):
            return Idle(f"changes nothing, since {reason}.")
    elif table in OUTBREAK_KEYS or key in _OUTBREAK_ALONE:
        return (
            'has no effect under the risk rule. Leave it out, or set infection.rule = "outbreak".'
        )
    unmasked = not (
        masks.ratio or masks.target or masks.step or masks.crew_from or origin(scenario).policies
    )
    if unmasked and key in ("masks.efficacy", "masks.air_efficacy", "masks.off_in"):
        return Idle("changes nothing, since nobody wears a mask. Set masks.ratio.")
    if table in _FITTINGS and not _FITTINGS[table](ship_of(scenario)):
        return Idle(f"changes nothing, since the ship has no {table}.")
    if table == "routines" and scenario.people.schedule and not origin(scenario).person:
        return Idle("changes nothing, since people follow people.schedule.")
    return None


def _overruled(scenario: Scenario) -> dict[str, str]:
    """An outbreak's keys that another key leaves idle, each with the reason."""
    boarding, testing, isolation = scenario.boarding, scenario.testing, scenario.isolation
    found = {}
    if boarding.prevalence is not None and boarding.stage != "random":
        found["boarding.stage"] = "with a boarding.prevalence the stage is always random"
    if testing and testing.sensitivity is None:
        found["testing.positive_days"] = (
            "tests follow the disease's curve. Set testing.sensitivity for a flat one"
        )
    if isolation and isolation.remove:
        for key in ("days", "hours_after_symptoms", "food_worker_hours", "in_own_cabin"):
            found[f"isolation.{key}"] = "isolation.remove takes the cases ashore"
    return found


def _has_our_tables(scenario: Scenario) -> bool:
    """Whether the ship is one that is known to need more than the default reach."""
    brought = ship_of(scenario).defaults.get("infection", {})
    return scenario.ship == "diamond-princess" or brought.get("distance_m") == 1.5


def _require_a_person(kind: object) -> None:
    from shipsim._crowd.person import Person

    if not (isinstance(kind, type) and issubclass(kind, Person)):
        raise InputError(f"person is {kind!r}, but must be a subclass of shipsim.Person.")
