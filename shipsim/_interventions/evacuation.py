"""Evacuation: people leave cabin by cabin, whatever their state, and passengers before crew."""

from functools import cached_property
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from shipsim._interventions._base import Days, Intervention, Period, Resource
from shipsim._interventions._context import Aboard, Orders, Runs
from shipsim._params.values import Count


class EvacuationParams(Period):
    """So many leave each day. No `per_day` means all at once."""

    who: Literal["passengers", "everyone"] = "passengers"
    per_day: Count | None = None


class Evacuation(Intervention[EvacuationParams]):
    """Where seats are scarce people leave the walk too, and so in an order that its runs share."""

    name, table, order = "evacuation", EvacuationParams, 60
    resources = (Resource("evacuated", "evacuation", 2000, "Evacuated", 7),)
    needs_outbreak, frees_seats = False, True

    def begin(self, runs: Runs, earlier: Self | None = None) -> None:
        super().begin(runs)
        people, per_day = len(runs.aboard.crew), self.params.per_day
        self._per_day = people if per_day is None else min(per_day, people)
        self._due: Days = np.zeros_like(self.began) if earlier is None else earlier._due

    def act(self) -> None:
        ashore, queues = self.runs.ashore, self._queues
        self._due = np.minimum(self._due + self._per_day * self.in_force, queues.shape[1])
        waiting = ~np.take_along_axis(ashore, queues, 1) & self.in_force[:, None]
        leaving = np.zeros_like(ashore)
        np.put_along_axis(leaving, queues, waiting & (waiting.cumsum(1) <= self._per_day), 1)
        self.runs.evacuate(leaving)

    def steps(self) -> Days:
        return self._due * self.runs.seats_are_scarce

    def give_orders(self, orders: Orders, aboard: Aboard, step: int) -> None:
        orders.confined[self._queues[0, :step]] = True

    @cached_property
    def _queues(self) -> NDArray[np.intp]:
        runs, crew = self.runs, self.runs.aboard.crew
        if runs.seats_are_scarce:
            draws = np.tile(runs.shared_draws("evacuation"), (len(self.began), 1))
        else:
            draws = np.array([random.random(len(crew)) for random in runs.streams("evacuation")])
        order = np.argsort(draws[:, runs.aboard.cabin_heads] + crew, kind="stable")
        return order if self.params.who == "everyone" else order[:, : (~crew).sum()]
