"""A tower with a bank of lifts, on which their checks are made."""

import numpy as np
import pandas as pd
from builders import door, lift, room, scenario_on

from shipsim._crowd.crowd import Crowd
from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import Setup

EVERYONE_RIDES = {"lifts__stairs_up": 0, "lifts__stairs_down": 0}


def tower(floors, people, cars=1, load=16):
    """A dormitory on deck 1, and a hall on each deck above. Each has a lobby, lifts and stairs."""
    decks = range(1, floors + 2)
    parts = [room("cabin", "Dormitory", (0, -24, 20, 0), capacity=people)]
    for deck in decks:
        parts += [
            room("corridor", f"Lobby {deck}", (0, 0, 20, 12), deck),
            room("stairs", "Stairs", (20, 0, 23, 3), deck),
            door((8, 0), (12, 0), deck),
        ]
        parts += [room("leisure", f"Hall {deck}", (0, -14, 20, 0), deck, capacity=people)] * (
            deck > 1
        )
    for car in range(cars):
        parts += lift(f"Lift {car + 1}", 6 + 2.4 * car, 12, decks, capacity=load)
    return parts


def walked(scenario, **orders):
    """The setup, and each day with its moves. `orders` gives a day's share of each lift's load."""
    setup = Setup(scenario)
    voyage, days, rooms = Crowd(setup, 1), [], setup.layout.ship.rooms
    voyage.engine.keep_moves = True
    for day in range(1, scenario.days + 1):
        voyage.orders = Orders.none(len(setup.roster), len(rooms))
        voyage.orders.open_share[[r.kind == "lift" for r in rooms]] = orders.get(f"day_{day}", 1)
        voyage.step()
        days.append(voyage.today)
    return setup, days


def rides(setup, days):
    """A row for each stay in a car."""
    stays = pd.DataFrame(np.concatenate([day.stays for day in days]))
    return stays[[setup.layout.ship.rooms[room].kind == "lift" for room in stays["room"]]]


def most_at_once(stays):
    times = np.concatenate([stays["end"], stays["start"]])
    return np.cumsum(np.repeat([-1, 1], len(stays))[np.argsort(times, kind="stable")]).max()


def up_peak_formula(floors, riders):
    """The lift engineers' round trip in seconds, at 3 m a deck and the default car."""
    stops = floors * (1 - (1 - 1 / floors) ** riders)
    highest = floors - sum((i / floors) ** riders for i in range(1, floors))
    return 2 * highest * 3 / 1.6 + (stops + 1) * 8 + 2 * riders * 1.2


def up_peak(folder, floors, riders, cars=1, trips=24):
    """The mean round trip of a car, while a queue on deck 1 keeps each one full."""
    people, random = riders * trips, np.random.default_rng(1)
    gap_s = 0.93 * up_peak_formula(floors, riders) / riders / cars
    starts = (8 * 3600 + gap_s * np.maximum(np.arange(people) - 2 * riders * cars, 0)).astype(int)
    schedule = [
        (
            n + 1,
            f"{t // 3600:02}:{t // 60 % 60:02}:{t % 60:02}",
            f"Hall {2 + random.integers(floors)}",
        )
        for n, t in enumerate(starts)
    ]
    scenario = scenario_on(
        folder, tower(floors, people, cars, riders), None, schedule, **EVERYONE_RIDES
    )
    found = rides(*walked(scenario))
    assert len(found) == people
    boardings = np.sort(found["start"]) / 5
    first, last = 2 * riders * cars, people - 2 * riders * cars
    return (boardings[last] - boardings[first]) / (last - first) * riders * cars
