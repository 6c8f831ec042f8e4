"""A scenario's disease, rooms and interventions, as the kernels take them."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.state import Records
from shipsim._disease.outbreak.arrays import (
    ISOLATED,
    OUTCOMES,
    PARAMS,
    PERSON,
    ROOM,
    Curve,
    ModelConstants,
)
from shipsim._interventions._context import Aboard
from shipsim._params.outbreak import ALIKE, MEAL_HOURS, MOST_CLEANINGS
from shipsim._scenario.schema import Scenario, day_number, interventions_of, last_day, origin
from shipsim._ship.plan import CABIN_KINDS, Ship

DEFAULT_HEIGHT_M = 2.4


NO_EFFECTS: dict[str, Any] = {
    **dict.fromkeys(("through_mask", "air_through_mask", "through_washing"), 1.0),
    "masks_off": False,  # by room, for passengers and for crew
    "cleaned": False,  # by room
    "cleaned_at": [],  # as shares of the day
    "isolates": "confirmed",  # one of ISOLATED
    **dict.fromkeys(("isolation_share", "isolation_delay", "isolation_days"), 0.0),
    "isolation_after": math.inf,  # days from the last symptom, for others and for food workers
    **dict.fromkeys(("removes", "isolates_in_cabin"), False),
}
"""What an intervention's `constants` may set, with the values that hold without it."""


def aboard_of(setup: Setup) -> Aboard:
    """The ship and her people, as the interventions see them."""
    return Aboard(
        ship=setup.layout.ship,
        places=setup.places,
        crew=setup.roster.crew,
        jobs=setup.particulars["job"],
        cabins=setup.roster.cabins,
        cabin_heads=setup.roster.cabin_heads,
    )


def effects_of(scenario: Scenario, aboard: Aboard) -> dict[str, Any]:
    """The constants that a scenario's interventions set."""
    found = dict(NO_EFFECTS)
    for intervention in interventions_of(scenario).values():
        found |= intervention.constants(aboard)
    return found


def constants_of(scenario: Scenario, setup: Setup) -> ModelConstants:
    """The constants of all a scenario's runs."""
    grid, aboard = setup.layout.grid, aboard_of(setup)
    values = _disease(scenario) | _food(scenario) | effects_of(scenario, aboard)
    values["isolates"] = ISOLATED.index(values["isolates"])
    values["cleaned_at"] = [*values["cleaned_at"], *[math.inf] * MOST_CLEANINGS][:MOST_CLEANINGS]
    params = np.array([tuple(values[name] for name in PARAMS.names or ())], PARAMS)
    rooms = _rooms(scenario, aboard, grid.cells_by_room[1])
    rooms["masks_off"], rooms["cleaned"] = values["masks_off"], values["cleaned"]
    return ModelConstants(params, rooms, _people(scenario, setup), grid.cells_by_room[0])


def air_changes(scenario: Scenario, ship: Ship) -> NDArray[np.float64]:
    """Each room's air changes an hour, before any measure."""
    disease = scenario.outbreak
    usual = {False: disease.air_changes_per_hour, True: disease.cabin_air_changes_per_hour}
    given = np.array([room.air_changes_per_hour for room in ship.rooms], np.float64)
    return np.where(np.isnan(given), [usual[r.kind in CABIN_KINDS] for r in ship.rooms], given)


def curve_of(scenario: Scenario, test: str) -> Curve:
    """The disease's curve for a kind of test, which it must have."""
    curve = getattr(scenario.outbreak, test)
    return Curve(np.array(curve.days, np.float64), np.array(curve.positive, np.float64))


def flat_curve(sensitivity: float, positive_days: float) -> Curve:
    """A test that is as good from turning infectious until some days after recovery."""
    return Curve(np.empty(0), np.empty(0), float(sensitivity), float(positive_days))


def _disease(scenario: Scenario) -> dict[str, Any]:
    disease, boarding = scenario.outbreak, scenario.boarding
    breathing = np.array([disease.breathing_m3_per_hour, disease.active_breathing_m3_per_hour])
    before, ill = disease.presymptomatic_days, disease.infectious_days - disease.presymptomatic_days
    # At an even split, the two rates are the ones that the scenario states.
    by_air, by_contact = 2 * disease.air_share, 2 * (1 - disease.air_share)
    return disease.model_dump(include=set(PARAMS.names or ())) | {
        "stage_days": (disease.latent_days, before, ill, disease.lingering_days),
        "infectiousness_shape": 0
        if disease.infectiousness_shape == ALIKE
        else disease.infectiousness_shape,
        "other_reports_per_day": disease.other_reports_per_100k / 100_000,
        "admission_days": disease.severity.admission_days if disease.severity else 0,
        "bed_days": disease.severity.bed_days if disease.severity else 0,
        "contact_per_day": 24 * by_contact * disease.contact_per_hour,
        "shed_per_day": (
            24 * by_air * disease.quanta_per_hour,
            24 * disease.surfaces.doses_per_hour,
        ),
        "vomit_doses": (disease.vomit.air_doses, disease.vomit.surface_doses),
        "vomit_share": disease.vomit.share,
        "vomit_times": disease.vomit.times,
        "breathing": breathing / breathing.max(),
        "boards_at_any_stage": boarding.prevalence is not None or boarding.stage == "random",
        "voyage_days": scenario.days,
        "days": last_day(scenario),
    }


def _food(scenario: Scenario) -> dict[str, Any]:
    food, meal, start, end = scenario.outbreak.food, scenario.contaminated_meal, math.inf, math.inf
    if meal is not None:
        midnight = day_number(scenario, meal.day or 1) - 1
        start, end = (midnight + hour / 24 for hour in MEAL_HOURS[meal.meal])
    return {
        "meal_spread": food.spread,
        "meal_infects": food.infects,
        "worker_per_day": 24 * food.worker_per_hour,
        "worker_portions": food.worker_portions,
        "meal_times": np.array([*MEAL_HOURS.values()]) / 24,
        "set_meal_from": start,
        "set_meal_until": end,
        "set_meal_portions": meal.portions if meal else 0,
    }


def _rooms(scenario: Scenario, aboard: Aboard, first_cell: NDArray[np.int64]) -> Records:
    """Outdoors nothing builds up in the air. Corridors and stairs are not followed at all."""
    disease, ship = scenario.outbreak, aboard.ship
    kinds, rooms = np.array([room.kind for room in ship.rooms]), np.zeros(len(ship.rooms), ROOM)
    rooms["first_cell"], rooms["cells"] = first_cell[:-1], np.diff(first_cell)
    rooms["weight"] = np.where(np.isin(kinds, CABIN_KINDS), disease.cabin_weight, 1)
    rooms["buffet"], rooms["restaurant"] = aboard.buffets, kinds == "restaurant"
    rooms["public"] = [not room.crew_only for room in ship.rooms]
    rooms["galley"] = (kinds == "work") & [
        "galley" in f"{room.use} {room.name}".casefold() for room in ship.rooms
    ]
    rooms["set_meal"] = rooms["restaurant"] & rooms["public"]
    if (meal := scenario.contaminated_meal) and meal.places:
        where = f"{origin(scenario).label}: contaminated_meal.places"
        rooms["set_meal"] = aboard.named(meal.places, where)

    # The intake fraction of the Wells-Riley equation, and its like for fomites: see rooms.py.
    touch = disease.surfaces.touch
    per_hour = np.empty((len(rooms), 2))
    per_hour[:, 0] = air_changes(scenario, ship) + disease.other_loss_per_hour
    per_hour[:, 1] = disease.surfaces.decay_per_day / 24
    breathed = max(disease.breathing_m3_per_hour, disease.active_breathing_m3_per_hour) / np.array(
        [math.inf if room.outdoor else room.height_m or DEFAULT_HEIGHT_M for room in ship.rooms]
    )
    touched = np.select(
        [kinds == "toilet", kinds == "lift", rooms["buffet"]],
        [touch.toilet, touch.lift, touch.buffet],
        touch.usual,
    )
    per_m2 = rooms["weight"] * (rooms["cells"] > 0) / ship.areas_m2
    rooms["loss"] = 24 * per_hour
    rooms["intake_fraction"] = np.stack([breathed, touched], axis=1) * per_m2[:, None] / per_hour
    return rooms


def _people(scenario: Scenario, setup: Setup) -> Records:
    roster, disease, people = setup.roster, scenario.outbreak, np.zeros(len(setup.roster), PERSON)
    people["cabin"], people["has_a_mate"] = (
        roster.cabins,
        np.bincount(roster.cabins)[roster.cabins] > 1,
    )
    people["food_worker"] = np.isin(setup.particulars["job"], scenario.people.food_jobs)
    if (severity := disease.severity) is not None and disease.asymptomatic_share < 1:
        band = np.maximum(np.searchsorted(severity.age_from, setup.ages, "right") - 1, 0)
        by_band = np.array([getattr(severity, outcome) for outcome in OUTCOMES]).T
        people["chances"] = by_band[band] * severity.multiplier / (1 - disease.asymptomatic_share)
    return people
