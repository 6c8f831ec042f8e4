"""Quarantine: cabins keep to themselves, and a share of each job turns to quarantine duties."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from shipsim._base.errors import Caution
from shipsim._interventions._base import Intervention, Period, Preset, Resource, head_count
from shipsim._interventions._context import Aboard, Context, Orders, Who
from shipsim._params.values import Share


class QuarantineParams(Period):
    """The shares of the passengers and of the crew who keep to their cabins."""

    share: Share = 1.0
    crew_share: Share = 0.0


class Quarantine(Intervention[QuarantineParams]):
    """Which cabins it takes is drawn for each walk, so that the walk's runs can share its days."""

    name, table, order = "quarantine", QuarantineParams, 80
    resources = (Resource("confined_days", "confined_day", 150, "Person-days confined", 6),)
    needs_outbreak = False
    moves_people = shuts_the_ship = is_last_resort = True

    @classmethod
    def presets(cls, context: Context, people: int) -> Iterator[Preset]:
        yield Preset("passengers in quarantine", {"share": 1}, "Keep passengers to their cabins")

    def notes(self, aboard: Aboard) -> Iterator[str]:
        context = self.context
        jobs = set(aboard.jobs[aboard.crew]) if self.params.crew_share < 1 else set()
        duties = (outing for job in jobs for outing in context.routines[job].values())
        visits = any(d.visit_minutes and d.chance and d.during != "sailing" for d in duties)
        can_serve = context.has_own_person or (visits and not context.people.schedule)
        if self.params.share and not can_serve:
            yield Caution(
                "no crew bring meals to the cabins in quarantine, so those in it meet nobody and "
                "it looks better than it could be. Give the ship waiters, who have that duty."
            )

    @property
    def walking_saved(self) -> float:
        return 2 / 3 * self.params.share

    def give_orders(self, orders: Orders, aboard: Aboard, step: int) -> None:
        confined, in_quarantine = self._chosen
        orders.confined |= confined
        orders.in_quarantine |= in_quarantine

    @cached_property
    def _chosen(self) -> tuple[Who, Who]:
        params, aboard, crew = self.params, self.runs.aboard, self.runs.aboard.crew
        draws = self.runs.shared_draws("quarantine")[aboard.cabin_heads]
        confined = np.zeros(len(crew), np.bool_)
        for role, share in ((~crew, params.share), (crew, params.crew_share)):
            confined[_first_share(draws, role, share)] = True
        in_quarantine, duty = confined & ~crew, self.runs.shared_draws("quarantine duty")
        for job in np.unique(aboard.jobs[crew]):
            in_quarantine[_first_share(duty, crew & (aboard.jobs == job), params.share)] = True
        return confined, in_quarantine


def _first_share(draws: NDArray[np.float64], among: Who, share: float) -> NDArray[np.intp]:
    """A share of some people, to the nearest person: those with the lowest draws."""
    people = np.flatnonzero(among)
    return people[np.argsort(draws[people], kind="stable")[: head_count(share, len(people))]]
