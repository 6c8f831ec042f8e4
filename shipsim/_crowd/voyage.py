"""The Mesa model, which steps one day at a time."""

import mesa
import numpy as np

from shipsim._crowd.places import Places
from shipsim._crowd.setup import Setup
from shipsim._crowd.speeds import draw_speeds
from shipsim._crowd.walking.engine import Engine, WalkedDay
from shipsim._crowd.walking.state import ACTION, DAY_TICKS, NOBODY, TICKS_PER_S, Records
from shipsim._errors import InputError
from shipsim._random import stream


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
        _, heads, ranks = np.unique(roster.cabins, return_index=True, return_inverse=True)
        self.cabin_heads, self.cabin_ranks = heads[ranks].tolist(), ranks.tolist()
        self._companions = _companions(self.cabin_heads)
        self._places = Places(setup.layout)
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
                "head_count": lambda m: m.engine.head_count(),
                "arrived": lambda m: int(m.engine.counts["arrived"]),
                "not_arrived": lambda m: (
                    int(m.engine.counts["missed"]) + m.engine.unfinished_trips()
                ),
            }
        )

    def step(self) -> None:
        """Let everyone plan the next day, then walk it."""
        self.day += 1
        self._draws.clear()
        actions = self._plans()
        limits = np.diff(self.setup.layout.spots.first)
        random = stream(self.setup.scenario.seed, self._run, "steps", self.day)
        self.today = self.engine.walk_day(self.day, actions, self._places.table(), limits, random)
        self.datacollector.collect(self)

    def close(self) -> None:
        """Free the large arrays now. Mesa's cycles keep the model until the next collection."""
        self.remove_all_agents()
        self.people.clear()
        self._draws.clear()
        del self.engine, self.today

    def draws(self, activity: str) -> list[list[float]]:
        """Four uniform numbers for each person, for this activity today."""
        if activity not in self._draws:
            random = stream(self.setup.scenario.seed, self._run, f"plan {activity}", self.day)
            self._draws[activity] = random.random((len(self.people), 4)).tolist()
        return self._draws[activity]

    def _plans(self) -> Records:
        midnight, rows = (self.day - 1) * DAY_TICKS, []
        for number, person in enumerate(self.people):
            crew, mate = person.role == "crew", self._companions[number]
            for time_s, place, together, serve in person.plan_day(self.day):
                if not 0 <= time_s <= 2 * 86_400:
                    raise InputError(
                        f"plan_day gave person {person.name} a time of {time_s} s on day "
                        f"{self.day}. Count seconds from that day's midnight."
                    )
                destination = self._places.destination(place, crew, serve)
                tick = midnight + round(time_s * TICKS_PER_S)
                rows.append((number, tick, destination, mate if together else NOBODY))
        return np.array(rows, ACTION)


def _companions(cabin_heads: list[int]) -> list[int]:
    """Everyone sits by the first person of their cabin, who sits by the last."""
    last = {head: person for person, head in enumerate(cabin_heads) if head != person}
    return [last.get(p, NOBODY) if head == p else head for p, head in enumerate(cabin_heads)]
