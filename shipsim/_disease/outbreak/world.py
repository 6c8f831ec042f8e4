"""A scenario's disease, rooms and guards, as the kernels take them."""

import math

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.setup import Setup
from shipsim._disease.outbreak.arrays import ROOM, TERMS, World
from shipsim._scenario.policies import Isolation
from shipsim._scenario.schema import Scenario, origin
from shipsim._ship.plan import CABIN_KINDS, Ship

DEFAULT_HEIGHT_M = 2.4


def world_of(scenario: Scenario, setup: Setup) -> World:
    """Outdoors nothing builds up, and the air of corridors and stairs is not followed."""
    keys, ship, grid = scenario.outbreak, setup.layout.ship, setup.layout.grid
    breathing = np.array([keys.breathing_m3_per_hour, keys.active_breathing_m3_per_hour])
    losses = air_changes(scenario, ship) + keys.other_loss_per_hour
    volumes_m3 = ship.areas_m2 * [room.height_m or DEFAULT_HEIGHT_M for room in ship.rooms]
    cells, first_cell = grid.cells_by_room
    rooms = np.zeros(len(ship.rooms), ROOM)
    rooms["first_cell"], rooms["cells"] = first_cell[:-1], np.diff(first_cell)
    indoors = ~np.array([room.outdoor for room in ship.rooms]) & (rooms["cells"] > 0)
    rooms["loss"], rooms["breathed"] = 24 * losses, indoors * breathing.max() / volumes_m3 / losses
    rooms["masks_off"] = masks_off(scenario, setup)
    isolation = scenario.isolation or Isolation()
    values = {
        **keys.model_dump(include=set(TERMS.names or ())),
        "later_days": keys.infectious_days - keys.presymptomatic_days,
        # At an even split, the two rates are the ones that the scenario states.
        "contact_per_day": 24 * 2 * (1 - keys.air_share) * keys.contact_per_hour,
        "quanta_per_day": 24 * 2 * keys.air_share * keys.quanta_per_hour,
        "through_mask": 1 - scenario.masks.efficacy,
        "air_through_mask": 1 - scenario.masks.air_efficacy,
        "breathing": breathing / breathing.max(),
        "isolation_share": isolation.share,
        "isolation_delay": isolation.delay_days,
        "isolation_days": math.inf if isolation.remove else isolation.days,
        "isolates_the_ill": isolation.who == "symptomatic",
        "removes": isolation.remove,
        "days": scenario.days,
    }
    terms = np.array([tuple(values[name] for name in TERMS.names or ())], TERMS)
    return World(terms, rooms, grid.room, cells)


def air_changes(scenario: Scenario, ship: Ship) -> NDArray[np.float64]:
    """Each room's air changes an hour, before any measure."""
    keys = scenario.outbreak
    usual = {False: keys.air_changes_per_hour, True: keys.cabin_air_changes_per_hour}
    given = np.array([room.air_changes_per_hour for room in ship.rooms], np.float64)
    return np.where(np.isnan(given), [usual[r.kind in CABIN_KINDS] for r in ship.rooms], given)


def masks_off(scenario: Scenario, setup: Setup) -> NDArray[np.bool_]:
    """The rooms in which masks come off."""
    rooms = setup.places.rooms(scenario.masks.off_in, f"{origin(scenario).label}: masks.off_in")
    return np.isin(np.arange(len(setup.layout.ship.rooms)), rooms)
