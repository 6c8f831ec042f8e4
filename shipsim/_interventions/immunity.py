"""Immunity: a share of each role is protected, by earlier infection or by a vaccine."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from shipsim._interventions._base import Intervention, Preset, Resource, Start, head_count
from shipsim._interventions._context import Context, Who
from shipsim._params.values import Share

_VACCINATED = {"the crew": 0, "the crew and half the passengers": 0.5, "everyone": 1}


class ImmunityParams(Start):
    """The protection is leaky: it cuts each dose that someone takes in by `efficacy`."""

    passengers: Share = 0.0
    crew: Share = 0.0
    efficacy: Share = 1.0


class Immunity(Intervention[ImmunityParams]):
    """It acts once, on the day when it starts."""

    name, table, order = "immunity", ImmunityParams, 20
    resources = (Resource("doses", "dose", 50, "Doses", 2),)
    needs_outbreak = False

    @classmethod
    def presets(cls, context: Context, people: int) -> Iterator[Preset]:
        """A vaccine takes weeks to work, so it must be given before the voyage."""
        if context.disease and (efficacy := context.disease.vaccine_efficacy):
            for who, passengers in _VACCINATED.items():
                keys = {"crew": 1, "passengers": passengers, "efficacy": efficacy}
                yield Preset(f"a vaccine for {who}", keys, may_wait=False)

    def act(self) -> None:
        if (starting := self.began == self.runs.day).any():
            self.runs.immunise(self._chosen & starting[:, None], self.params.efficacy)

    @cached_property
    def _chosen(self) -> Who:
        ranks, crew = self.runs.ranks("immunity"), self.runs.aboard.crew
        chosen = np.zeros(ranks.shape, np.bool_)
        for role, share in ((~crew, self.params.passengers), (crew, self.params.crew)):
            if count := head_count(share, int(role.sum())):
                last = np.partition(ranks[:, role], count - 1)[:, count - 1 : count]
                chosen |= role & (ranks <= last)
        return chosen
