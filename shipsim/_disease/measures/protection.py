"""Measures that guard people where they are: masks, immunity and ventilation."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shipsim._base.random import stream
from shipsim._disease.measures.measure import Measure, head_count
from shipsim._disease.state import Who
from shipsim._scenario import policies
from shipsim._scenario.schema import day_number
from shipsim._ship.plan import CABIN_KINDS, VENUE_KINDS


def masked_share(masks: policies.Masks, days_in_force: int) -> float:
    """The share masked on a day. `days_in_force` is 1 on the day of the start, and less before."""
    if days_in_force < 1 or (masks.target is None and masks.step is None):
        return masks.ratio
    target = max(1.0 if masks.target is None else masks.target, masks.ratio)
    return target if masks.step is None else min(target, masks.ratio + masks.step * days_in_force)


class Masks(Measure[policies.Masks]):
    """Some wear one from day 1. From the start more do, in one random order, and keep it on."""

    def morning(self) -> None:
        super().morning()
        state, people = self.state, len(self.state.setup.roster)
        days = np.where(self.in_force, state.day - self.began + 1, 0).tolist()
        counts = {n: head_count(masked_share(self.keys, n), people) for n in set(days)}
        if any(counts.values()):
            state.board.masked[:] = self._ranks < np.array([[counts[n]] for n in days], np.int32)
        if self.keys.crew_from and state.day >= day_number(state.scenario, self.keys.crew_from):
            state.board.masked[:] |= state.setup.roster.crew

    @cached_property
    def _ranks(self) -> NDArray[np.int32]:
        state, people = self.state, len(self.state.setup.roster)
        ranks = np.full(state.board.masked.shape, people, np.int32)
        for row, run in enumerate(state.runs):
            willing = np.ones(people, np.bool_)
            willing[state.carriers[row]] = self.keys.carriers
            order = stream(state.scenario.seed, run, "masks").permutation(people)
            ranks[row, order[willing[order]]] = np.arange(np.count_nonzero(willing))
        return ranks


class Immunity(Measure[policies.Immunity]):
    """A share of each role is protected."""

    def act(self) -> None:
        if (starting := self.began == self.state.day).any():
            self.state.immunise(self._chosen & starting[:, None], self.keys.efficacy)

    @cached_property
    def _chosen(self) -> Who:
        ranks, crew = self.state.ranks("immunity"), self.state.setup.roster.crew
        chosen = np.zeros(ranks.shape, np.bool_)
        for role, share in ((~crew, self.keys.passengers), (crew, self.keys.crew)):
            if count := head_count(share, int(role.sum())):
                last = np.partition(ranks[:, role], count - 1)[:, count - 1 : count]
                chosen |= role & (ranks <= last)
        return chosen


class Ventilation(Measure[policies.Ventilation]):
    """More fresh air."""

    def act(self) -> None:
        self.state.ventilate(self.in_force, self._rooms, self.keys.air_changes_per_hour)

    @cached_property
    def _rooms(self) -> list[int]:
        places = self.keys.places or (*CABIN_KINDS, *VENUE_KINDS, "lift")
        return self.state.setup.places.rooms(places, "ventilation.places")
