"""The Mesa model, which steps one day at a time."""

import mesa
import numpy as np

from shipsim._base.errors import InputError
from shipsim._base.random import stream
from shipsim._crowd.orders import Orders
from shipsim._crowd.places import Places
from shipsim._crowd.setup import Setup
from shipsim._crowd.speeds import draw_speeds
from shipsim._crowd.walking.engine import Engine, WalkedDay
from shipsim._crowd.walking.state import ACTION, DAY_TICKS, HOME, NOBODY, TICKS_PER_S, Records


class Voyage(mesa.Model):
    """One run's crowd. After each `step`, `today` holds the day's contacts and stays."""

    today: WalkedDay

    def __init__(self, setup: Setup, run: int) -> None:
        scenario, roster = setup.scenario, setup.roster
        super().__init__(rng=int(stream(scenario.seed, run, "agents").integers(2**63)))
        self.setup, self.day, self._run = setup, 0, run
        self.routines = {
            routine: {name: a for name, a in activities.items() if a.chance > 0}
            for routine, activities in scenario.routines.items()
        }
        self.cabin_heads = roster.cabin_heads.tolist()
        self.cabin_ranks = roster.cabin_ranks.tolist()
        self._companions = _companions(self.cabin_heads)
        self._places = Places(setup.layout)
        self.orders = Orders.none(len(roster), len(setup.layout.ship.rooms))
        self.meals, self.rounds = _meals(setup), _rounds(setup)
        self._draws: dict[str, list[list[float]]] = {}
        random = stream(scenario.seed, run, "speeds")
        self.speeds = draw_speeds(
            roster.crew, roster.speeds, scenario.people.walking_groups, random
        )
        distance_m = scenario.infection.distance_m
        self.engine = Engine(setup.layout, roster.berths, self.speeds, roster.crew, distance_m)
        self.people = [setup.person(self, number) for number in range(len(roster))]
        # Mesa 3.3 counts agents in a table of its own, which would keep this model alive.
        getattr(mesa.Agent, "_ids", {}).pop(self, None)
        self.datacollector = mesa.DataCollector(
            model_reporters={
                "head_count": lambda m: m.today.head_count,
                "arrived": lambda m: int(m.engine.counts["arrived"]),
                "not_arrived": lambda m: (
                    int(m.engine.counts["missed"]) + m.engine.unfinished_trips()
                ),
            }
        )

    def step(self) -> None:
        """Let everyone plan the next day under the `orders`, then walk it."""
        self.day += 1
        self._draws.clear()
        share = self.orders.open_share
        sizes = np.diff(self.setup.layout.spots.first)
        limits = (sizes * np.append(share, share > 0) + 1e-9).astype(np.int64)
        actions = self._plans()
        if (shut := (limits == 0) & (sizes > 0)).any():
            # Nobody waits for a place that has no room open. The last entry stands for HOME.
            closed = np.array([*(shut[pools].all() for pools in self._places.pools), False])
            actions["destination"][closed[actions["destination"]]] = HOME
        random = stream(self.setup.scenario.seed, self._run, "steps", self.day)
        self.today = self.engine.walk_day(
            self.day, actions, self._places.table(), limits, self.orders.confined, random
        )
        self.datacollector.collect(self)

    def close(self) -> None:
        """Free the large arrays now. Mesa's cycles keep the model until the next collection."""
        self.remove_all_agents()
        self.people.clear()
        self._draws.clear()
        del self.engine
        self.__dict__.pop("today", None)

    def draws(self, activity: str) -> list[list[float]]:
        """Four uniform numbers for each person, for this activity today."""
        if activity not in self._draws:
            random = stream(self.setup.scenario.seed, self._run, f"plan {activity}", self.day)
            self._draws[activity] = random.random((len(self.people), 4)).tolist()
        return self._draws[activity]

    def _plans(self) -> Records:
        midnight, rows = (self.day - 1) * DAY_TICKS, []
        for number, person in enumerate(self.people):
            if self.orders.confined[number]:
                rows.append((number, midnight, HOME, NOBODY, 0))
                continue
            crew, mate = person.role == "crew", self._companions[number]
            for time_s, place, together, serve, stay_s in person.plan_day(self.day):
                if not 0 <= time_s <= 2 * 86_400:
                    raise InputError(
                        f"plan_day gave person {person.name} a time of {time_s} s on day "
                        f"{self.day}. Count seconds from that day's midnight."
                    )
                destination = self._places.destination(place, crew, serve)
                tick = midnight + round(time_s * TICKS_PER_S)
                dwell = round(min(stay_s, 86_400) * TICKS_PER_S)
                rows.append((number, tick, destination, mate if together else NOBODY, dwell))
        return np.array(rows, ACTION)


def _meals(setup: Setup) -> set[tuple[str, str]]:
    """The routines and outings that take people to eat."""
    rooms, found = setup.layout.ship.rooms, set()
    for routine in set(setup.roster.jobs) if setup.schedule is None else ():
        for name, activity in setup.scenario.routines[routine].items():
            if activity.chance > 0 and not activity.serve:
                kinds = {rooms[i].kind for i in setup.places.rooms(activity.place, name)}
                found |= {(routine, name)} if kinds == {"restaurant"} else set()
    return found


def _rounds(setup: Setup) -> dict[int, list[str]]:
    """The passengers' cabins, in the ship's order, shared out among the staff of each routine."""
    roster, rooms = setup.roster, setup.layout.ship.rooms
    cabins, rounds = np.unique(roster.cabins[~roster.crew]), {}
    for routine in set(roster.jobs):
        if any(activity.visit_minutes for activity in setup.scenario.routines[routine].values()):
            staff = [person for person, job in enumerate(roster.jobs) if job == routine]
            for person, share in zip(staff, np.array_split(cabins, len(staff)), strict=True):
                rounds[person] = [rooms[cabin].name for cabin in share]
    return rounds


def _companions(cabin_heads: list[int]) -> list[int]:
    """Everyone sits by the first person of their cabin, who sits by the last."""
    last = {head: person for person, head in enumerate(cabin_heads) if head != person}
    return [last.get(p, NOBODY) if head == p else head for p, head in enumerate(cabin_heads)]
