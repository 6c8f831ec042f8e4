"""The Mesa model, which steps one day at a time."""

from collections.abc import Iterable

import numpy as np

from shipsim._base.errors import InputError
from shipsim._base.random import stream
from shipsim._base.user_traceback import tracing_user_code
from shipsim._crowd.lean_mesa import mesa
from shipsim._crowd.orders import seat_limits
from shipsim._crowd.person import Person
from shipsim._crowd.places import Places
from shipsim._crowd.programme import Programme
from shipsim._crowd.schedule import Action
from shipsim._crowd.setup import WalkInputs
from shipsim._crowd.walking.engine import Engine, WalkedDay
from shipsim._crowd.walking.state import ACTION, DAY_TICKS, HOME, NOBODY, TICKS_PER_S, Records
from shipsim._scenario.schema import origin

_STAY_IN = (Action(0, "cabin"),)
_LATE_TICKS = 30 * 60 * TICKS_PER_S
"""Whoever set out for the cabin earlier than this before midnight is taken to have reached it."""
_LEG_TICKS = 3 * 60 * TICKS_PER_S
"""Ample for the walk from one stop of a round to the next."""


class Crowd(mesa.Model):
    """One walk's crowd. After each `step`, `today` holds the day's contacts and stays.

    Given a `host`, such as the public `shipsim.Voyage`, the people are that model's agents, and
    draw from its generators.
    """

    today: WalkedDay

    def __init__(self, setup: WalkInputs, walk: int, host: mesa.Model | None = None) -> None:
        scenario, roster = setup.scenario, setup.roster
        super().__init__()
        self.setup, self.day, self._walk = setup, 0, walk
        self.programme = Programme(setup, walk)
        self.orders = self.programme.orders
        self._companions = _companions(self.programme.cabin_heads)
        self._places = Places(setup.layout)
        self._planned: tuple[object, Records] = (None, np.empty(0, ACTION))
        self.engine = Engine(scenario, setup.layout, roster.berths, setup.gait(walk), roster.crew)
        self._kind = origin(scenario).person or Person
        self.people = populate(self if host is None else host, self.programme)

    def step(self) -> None:
        """Let everyone plan the next day under the `orders`, then walk it."""
        self.day += 1
        self.today = self._walk_day(self._plans())

    def skip_to(self, day: int) -> None:
        """Make `day` the next to be walked, whatever was walked before.

        Only those who are still out late on its eve walk that evening, under the day's own orders.
        So watches and walks cross midnight, yet the day depends on no other.
        """
        self.engine.reset()
        self.day = day - 1
        if self.day:
            keep_moves, self.engine.keep_moves = self.engine.keep_moves, False
            actions = np.concatenate([self._left_from_before(), self._plans()])
            self._walk_day(_last_of_the_evening(actions, self.day * DAY_TICKS - _LATE_TICKS))
            self.engine.keep_moves = keep_moves

    def close(self) -> None:
        """Free the large arrays now. Mesa's cycles keep the model until the next collection."""
        self.remove_all_agents()
        self.people.clear()
        for name in ("engine", "programme", "_programme", "today", "_planned"):
            self.__dict__.pop(name, None)

    def _walk_day(self, actions: Records) -> WalkedDay:
        limits, sizes = seat_limits(self.setup, self.orders), np.diff(self.setup.layout.spots.first)
        if (shut := (limits == 0) & (sizes > 0)).any():
            # Nobody waits for a place that has no room open. The last entry stands for HOME.
            closed = np.array([*(shut[pools].all() for pools in self._places.pools), False])
            actions["destination"][closed[actions["destination"]]] = HOME
        random = stream(self.setup.scenario.seed, self._walk, "steps", self.day)
        destinations = self._places.table()
        return self.engine.walk_day(self.day, actions, destinations, limits, self.orders, random)

    def _plans(self) -> Records:
        """Everyone's actions. The last day's are kept, since it may be the eve of the next."""
        if self._planned[0] != (which := (self.day, self.orders.digest())):
            self.programme.open(self.day, self.orders)
            rows = []
            with tracing_user_code(self._kind, "plan_day"):
                for number, person in enumerate(self.people):
                    confined = self.orders.confined[number]
                    rows += self._rows(number, _STAY_IN if confined else person.plan_day(self.day))
            self._planned = which, np.array(rows, ACTION)
        return self._planned[1].copy()

    def _left_from_before(self) -> Records:
        """A schedule may leave someone in a room for days. A routine ends each day at home."""
        rows = []
        if (schedule := self.setup.schedule) is not None:
            for number in np.flatnonzero(~self.orders.confined).tolist():
                if last := schedule.last_before(number, self.day):
                    rows += self._rows(number, [Action(0, last.place)])
        return np.array(rows, ACTION)

    def _rows(self, number: int, actions: Iterable[Action]) -> list[tuple[int, int, int, int, int]]:
        person, midnight, rows = self.people[number], (self.day - 1) * DAY_TICKS, []
        crew, mate = person.role == "crew", self._companions[number]
        for time_s, place, together, serve, stay_s in actions:
            if not 0 <= time_s <= 2 * 86_400:
                raise InputError(
                    f"plan_day gave person {person.name} a time of {time_s} s on day "
                    f"{self.day}. Count seconds from that day's midnight."
                )
            destination = self._places.destination(place, crew, serve)
            tick = midnight + round(time_s * TICKS_PER_S)
            dwell = round(min(stay_s, 86_400) * TICKS_PER_S) if stay_s else 0
            rows.append((number, tick, destination, mate if together else NOBODY, dwell))
        return rows


def populate(model: mesa.Model, programme: Programme) -> list[Person]:
    """Give a model a walk's people, in place of any earlier ones, and seed it for that walk."""
    scenario, roster = programme.setup.scenario, programme.setup.roster
    for earlier in [agent for agent in model.agents if isinstance(agent, Person)]:
        model.deregister_agent(earlier)
    seed = int(stream(scenario.seed, programme.walk, "agents").integers(2**63))
    model.rng.bit_generator.state = np.random.default_rng(seed).bit_generator.state
    model.random.seed(seed)  # In place, since every set of agents holds it too.
    kind, model._programme = origin(scenario).person or Person, programme
    with tracing_user_code(kind, "__init__"):
        people = [kind(model, number) for number in range(len(roster))]
    # Mesa 3.3 counts agents in a table of its own, which would keep the model alive.
    getattr(mesa.Agent, "_ids", {}).pop(model, None)
    return people


def _last_of_the_evening(actions: Records, late: int) -> Records:
    """The actions from the tick `late` on, and whatever each person is still doing then."""
    person, ticks = actions["person"], actions["tick"]
    latest = np.full(person.max(initial=0) + 1, -1)
    np.maximum.at(latest, person[ticks < late], ticks[ticks < late])
    last = ticks == latest[person]  # The stops of a round all have its starting tick.
    final = np.full(len(latest), HOME)
    final[person[last]] = actions["destination"][last]
    busy = np.where(last & (actions["dwell"] > 0), actions["dwell"] + _LEG_TICKS, 0)
    still_out = (final != HOME) | (latest + np.bincount(person, busy, len(latest)) >= late)
    return actions[(ticks >= late) | (last & still_out[person])]


def _companions(cabin_heads: list[int]) -> list[int]:
    """Everyone sits by the first person of their cabin, who sits by the last."""
    last = {head: person for person, head in enumerate(cabin_heads) if head != person}
    return [last.get(p, NOBODY) if head == p else head for p, head in enumerate(cabin_heads)]
