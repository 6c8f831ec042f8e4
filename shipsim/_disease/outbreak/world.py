"""A scenario's disease, rooms and guards, as the kernels take them."""

import math
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from shipsim._base.errors import InputError
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.state import Records
from shipsim._disease.outbreak.arrays import ISOLATED, OUTCOMES, PERSON, ROOM, TERMS, Curve, World
from shipsim._params.disease import ALIKE
from shipsim._params.outbreak import MEAL_HOURS
from shipsim._scenario.policies import MOST_CLEANINGS, Isolation
from shipsim._scenario.schema import Scenario, day_number, last_day, origin
from shipsim._ship.plan import CABIN_KINDS, Ship

DEFAULT_HEIGHT_M = 2.4


def world_of(scenario: Scenario, setup: Setup) -> World:
    """The constants of all a scenario's runs."""
    grid, values = setup.layout.grid, _disease(scenario) | _food(scenario) | _measures(scenario)
    terms = np.array([tuple(values[name] for name in TERMS.names or ())], TERMS)
    rooms, people = _rooms(scenario, setup), _people(scenario, setup)
    return World(terms, rooms, people, grid.room, grid.cells_by_room[0])


def air_changes(scenario: Scenario, ship: Ship) -> NDArray[np.float64]:
    """Each room's air changes an hour, before any measure."""
    keys = scenario.outbreak
    usual = {False: keys.air_changes_per_hour, True: keys.cabin_air_changes_per_hour}
    given = np.array([room.air_changes_per_hour for room in ship.rooms], np.float64)
    return np.where(np.isnan(given), [usual[r.kind in CABIN_KINDS] for r in ship.rooms], given)


def masks_off(scenario: Scenario, setup: Setup) -> NDArray[np.bool_]:
    """By room: whether masks come off for passengers, and for crew."""
    off, rooms = (
        _named(scenario, setup, scenario.masks.off_in, "masks.off_in"),
        setup.layout.ship.rooms,
    )
    of_the_crew = np.array([room.crew_only or room.kind == "crew_cabin" for room in rooms])
    of_the_crew[setup.roster.cabins[setup.roster.crew]] = True
    return np.stack([off, off & (of_the_crew | (not scenario.masks.on_duty))], axis=1)


def buffets(ship: Ship) -> NDArray[np.bool_]:
    """The rooms that have that use, or a counter."""
    found = np.array([room.use == "buffet" for room in ship.rooms])
    for number, room in enumerate(ship.rooms):
        if room.kind == "restaurant":
            lines = [counter.line for counter in ship.counters if counter.deck == room.deck]
            found[number] |= shapely.intersects(room.polygon, lines).any() if lines else False
    return found


def curve_of(scenario: Scenario, test: str, where: str) -> Curve:
    """The disease's curve for a kind of test."""
    if (keys := getattr(scenario.outbreak, test, None)) is None:
        raise InputError(
            f"{origin(scenario).label}: {where} is {test!r}, but the disease has no [{test}] "
            "table. Give its file one, with `days` and `positive`."
        )
    return Curve(np.array(keys.days, np.float64), np.array(keys.positive, np.float64))


def flat_curve(sensitivity: float, positive_days: float) -> Curve:
    """A test that is as good from turning infectious until some days after recovery."""
    return Curve(np.empty(0), np.empty(0), float(sensitivity), float(positive_days))


def _disease(scenario: Scenario) -> dict[str, Any]:
    keys, boarding = scenario.outbreak, scenario.boarding
    breathing = np.array([keys.breathing_m3_per_hour, keys.active_breathing_m3_per_hour])
    before, ill = keys.presymptomatic_days, keys.infectious_days - keys.presymptomatic_days
    # At an even split, the two rates are the ones that the scenario states.
    by_air, by_contact = 2 * keys.air_share, 2 * (1 - keys.air_share)
    return keys.model_dump(include=set(TERMS.names or ())) | {
        "stage_days": (keys.latent_days, before, ill, keys.lingering_days),
        "infectiousness_shape": 0
        if keys.infectiousness_shape == ALIKE
        else keys.infectiousness_shape,
        "other_reports_per_day": keys.other_reports_per_100k / 100_000,
        "admission_days": keys.severity.admission_days if keys.severity else 0,
        "bed_days": keys.severity.bed_days if keys.severity else 0,
        "contact_per_day": 24 * by_contact * keys.contact_per_hour,
        "shed_per_day": (24 * by_air * keys.quanta_per_hour, 24 * keys.surfaces.doses_per_hour),
        "vomit_doses": (keys.vomit.air_doses, keys.vomit.surface_doses),
        "vomit_share": keys.vomit.share,
        "vomit_times": keys.vomit.times,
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


def _measures(scenario: Scenario) -> dict[str, Any]:
    isolation, washing = scenario.isolation or Isolation(), scenario.hand_washing
    hours = isolation.hours_after_symptoms
    if hours is None or isolation.remove:
        hours = food_hours = math.inf
    else:
        food_hours = hours if isolation.food_worker_hours is None else isolation.food_worker_hours
    times = (
        sorted({s % 86_400 / 86_400 for s in scenario.cleaning.times}) if scenario.cleaning else []
    )
    return {
        "through_mask": 1 - scenario.masks.efficacy,
        "air_through_mask": 1 - scenario.masks.air_efficacy,
        "through_washing": 1 - washing.efficacy if washing else 1,
        "cleaned_at": times + [math.inf] * (MOST_CLEANINGS - len(times)),
        "isolation_share": isolation.share,
        "isolation_delay": isolation.delay_days,
        "isolation_days": math.inf if isolation.remove else isolation.days,
        "isolation_after": (hours / 24, food_hours / 24),
        "isolates": ISOLATED.index(isolation.who),
        "removes": isolation.remove,
        "isolates_in_cabin": isolation.in_own_cabin and not isolation.remove,
    }


def _rooms(scenario: Scenario, setup: Setup) -> Records:
    """Outdoors nothing builds up in the air. Corridors and stairs are not followed at all."""
    keys, ship, first_cell = (
        scenario.outbreak,
        setup.layout.ship,
        setup.layout.grid.cells_by_room[1],
    )
    kinds, rooms = np.array([room.kind for room in ship.rooms]), np.zeros(len(ship.rooms), ROOM)
    cabins, touch = np.isin(kinds, CABIN_KINDS), keys.surfaces.touch
    rooms["first_cell"], rooms["cells"] = first_cell[:-1], np.diff(first_cell)
    rooms["weight"], rooms["masks_off"] = (
        np.where(cabins, keys.cabin_weight, 1),
        masks_off(scenario, setup),
    )
    rooms["buffet"], rooms["restaurant"] = buffets(ship), kinds == "restaurant"
    rooms["public"] = [not room.crew_only for room in ship.rooms]
    rooms["galley"] = (kinds == "work") & [
        "galley" in f"{room.use} {room.name}".casefold() for room in ship.rooms
    ]
    cleaned = scenario.cleaning.places if scenario.cleaning else ()
    rooms["cleaned"] = _named(scenario, setup, cleaned, "cleaning.places") if cleaned else ~cabins
    served_in = scenario.contaminated_meal.places if scenario.contaminated_meal else ()
    rooms["set_meal"] = rooms["restaurant"] & rooms["public"]
    if served_in:
        rooms["set_meal"] = _named(scenario, setup, served_in, "contaminated_meal.places")

    per_hour = np.empty((len(rooms), 2))
    per_hour[:, 0] = air_changes(scenario, ship) + keys.other_loss_per_hour
    per_hour[:, 1] = keys.surfaces.decay_per_day / 24
    breathed = max(keys.breathing_m3_per_hour, keys.active_breathing_m3_per_hour) / np.array(
        [math.inf if room.outdoor else room.height_m or DEFAULT_HEIGHT_M for room in ship.rooms]
    )
    touched = np.select(
        [kinds == "toilet", kinds == "lift", rooms["buffet"]],
        [touch.toilet, touch.lift, touch.buffet],
        touch.usual,
    )
    per_m2 = rooms["weight"] * (rooms["cells"] > 0) / ship.areas_m2
    rooms["loss"] = 24 * per_hour
    rooms["taken"] = np.stack([breathed, touched], axis=1) * per_m2[:, None] / per_hour
    return rooms


def _people(scenario: Scenario, setup: Setup) -> Records:
    roster, keys, people = setup.roster, scenario.outbreak, np.zeros(len(setup.roster), PERSON)
    people["cabin"], people["has_a_mate"] = (
        roster.cabins,
        np.bincount(roster.cabins)[roster.cabins] > 1,
    )
    people["food_worker"] = np.isin(setup.particulars["job"], scenario.people.food_jobs)
    if (severity := keys.severity) is not None and keys.asymptomatic_share < 1:
        band = np.maximum(np.searchsorted(severity.age_from, setup.ages, "right") - 1, 0)
        by_band = np.array([getattr(severity, outcome) for outcome in OUTCOMES]).T
        people["chances"] = by_band[band] * severity.multiplier / (1 - keys.asymptomatic_share)
    return people


def _named(
    scenario: Scenario, setup: Setup, places: tuple[str, ...], key: str
) -> NDArray[np.bool_]:
    rooms = setup.places.rooms(places, f"{origin(scenario).label}: {key}")
    return np.isin(np.arange(len(setup.layout.ship.rooms)), rooms)
