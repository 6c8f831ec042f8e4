"""A person on board, who draws up each day's schedule, and what they know of themselves.

Unlike a property, each of these lets a subclass keep an attribute of its own under the same name.
"""

from typing import Any

from shipsim._crowd.lean_mesa import mesa
from shipsim._crowd.programme import Programme
from shipsim._crowd.schedule import Action
from shipsim._params.crowd import Activity

_LEAST_STAY_S = 20 * 60
"""The next outing may cut this one short, but to no less than this."""
_LEAST_REST_S = 15 * 60
"""With less than this between two outings, people go straight on."""


class Fact:
    """Runs share their walked days, so a plan may not depend on what one run's infection did."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._owner, self._name = owner, name

    def __get__(self, person: Any, kind: type) -> Any:
        if person is None:
            return self
        if hasattr(mixed_in := super(self._owner, person), self._name):
            return getattr(mixed_in, self._name)
        programme = vars(person).get("_programme")
        if programme is None or programme.facts is None:
            return self._while_planning(person)
        return programme.facts(self._name, person._number)

    def _while_planning(self, person: Any) -> Any:
        raise AttributeError(
            f"A person knows their {self._name!r} only between the steps of a shipsim.Voyage. "
            "In plan_day, use self.symptomatic."
        )


class Symptoms(Fact):
    """The one fact that a plan may depend on, since whoever shares days learns that it did."""

    def _while_planning(self, person: Any) -> bool:
        return person._programme.is_ill(person._number)


class Person(mesa.Agent):
    """Subclass this and override `plan_day` to change what people do.

    Attributes:
        name: As in the manifest, or a number from 1.
        role: "passenger" or "crew".
        routine: The name of the scenario's routine that the person follows.
        cabin: The name of the person's cabin.
        symptomatic: Whether they are ill as the day begins. Under the risk rule, nobody is.

    Between the steps of a `Voyage`, and only then, a person also knows how the day went:

    Attributes:
        stays: Each with its `place`, `start_s` and `end_s`. Corridors and stairs are left out.
        state: "susceptible", "latent", "presymptomatic", "symptomatic", "asymptomatic" or
            "recovered". It is None under the risk rule, and for someone who was turned away.
        risk: From 0 to 1. In an outbreak it is 1 for anyone ever infected, and else 0.
        confirmed: Whether the ship has counted them as a case.
        on_board: Whether they are still on the ship.
        masked: Whether they were to wear a mask.
        confined: Whether they were kept in their cabin, or isolated.
        isolated: Whether they ended the day in isolation.
    """

    symptomatic = Symptoms()
    stays, state, risk, confirmed = Fact(), Fact(), Fact(), Fact()
    on_board, masked, confined, isolated = Fact(), Fact(), Fact(), Fact()

    def __init__(self, model: mesa.Model, number: int) -> None:
        super().__init__(model)
        self.unique_id = number + 1  # The same on every voyage, whatever else the model holds.
        self._programme: Programme = model._programme
        setup = self._programme.setup
        roster = setup.roster
        self._number = number
        self.name = roster.names[number]
        self.role = "crew" if roster.crew[number] else "passenger"
        self.routine = roster.jobs[number]
        self.cabin = setup.layout.ship.rooms[roster.cabins[number]].name

    def plan_day(self, day: int) -> list[Action]:
        """The actions of one day of the voyage, from the schedule file or else the routine."""
        if (schedule := self._programme.setup.schedule) is not None:
            return schedule.actions(self._number, day)
        outings = self._outings()
        actions, earliest = [], 0.0
        for index, (start, length, activity, together) in enumerate(outings):
            start = max(start, earliest)
            earliest = start + min(length, _LEAST_STAY_S)
            following = max(outings[index + 1][0], earliest) if index + 1 < len(outings) else None
            end = start + length if following is None else min(start + length, following)
            actions += self._spend(activity, start, end, together)
            if following is None or following - end >= _LEAST_REST_S:
                actions.append(Action(end, "cabin"))
        return actions

    def _outings(self) -> list[tuple[float, float, Activity, bool]]:
        """Today's outings in order of time. Cabin mates who go together share their draws."""
        programme, outings = self._programme, []
        head = programme.cabin_heads[self._number]
        rank = programme.cabin_ranks[head]
        skipped = "sailing" if programme.in_quarantine[self._number] else "quarantine"
        for name, activity in programme.routines[self.routine].items():
            if activity.during == skipped:
                continue
            draws = programme.draws(name)
            together = draws[head][0] < activity.together
            _, goes, when, how_long = draws[head if together else self._number]
            if goes < activity.chance:
                first, last = activity.start[rank % len(activity.start)]
                start = first + when * (last - first)
                if (self.routine, name) in programme.meals:
                    shifts = programme.orders.meal_shifts_s
                    start += shifts[rank // len(activity.start) % len(shifts)]
                least, most = activity.minutes
                length = 60 * (least + how_long * (most - least))
                outings.append((start, length, activity, together))
        return sorted(outings, key=lambda outing: outing[0])

    def _spend(self, activity: Activity, start: float, end: float, together: bool) -> list[Action]:
        """One action, or one for each cabin of a round, or each move from post to post."""
        if activity.visit_minutes is not None:
            stay_s = 60 * activity.visit_minutes
            cabins = self._programme.rounds(self.routine, activity.during).get(self._number, [])
            if (most := activity.visits_in(end - start)) < len(cabins):
                first = most * self._programme.day
                cabins = [cabins[(first + i) % len(cabins)] for i in range(most)]
            visits = [Action(start, cabin, serve=True, stay_s=stay_s) for cabin in cabins]
            base, home = (Action(start, to, stay_s=stay_s) for to in (activity.place, "cabin"))
            return [base, *visits, home]
        if activity.move_every_minutes is None:
            return [Action(start, activity.place, together, activity.serve)]
        count = max(1, round((end - start) / (60 * activity.move_every_minutes)))
        times = [start + i * (end - start) / count for i in range(count)]
        return [Action(time, activity.place, together, activity.serve) for time in times]
