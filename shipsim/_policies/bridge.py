"""What a policy can know, and what it can order."""

from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from shipsim._base.errors import InputError
from shipsim._base.random import stream
from shipsim._policies.state import State
from shipsim._scenario.schema import date_of
from shipsim._scenario.values import share as checked_share

Who = NDArray[np.bool_]


class Bridge:
    """The ship as its command sees it at the start of a day.

    Arrays have an entry for each row of `people`. An order's `who` is such an array of true and
    false, or a list of rows. Orders hold for the day, except those that cannot be taken back.
    """

    def __init__(self, state: State) -> None:
        self._state = state

    @property
    def day(self) -> int:
        """The day of the voyage, from 1."""
        return self._state.day

    @property
    def date(self) -> date:
        """Today's date."""
        return date_of(self._state.scenario, self.day)

    @cached_property
    def people(self) -> pd.DataFrame:
        """Everyone who embarked: `person`, `role`, `job`, `cabin` and `deck`."""
        return pd.DataFrame(self._state.setup.particulars)

    @property
    def aboard(self) -> Who:
        """Who is still on board."""
        return self._state.aboard.copy()

    @property
    def confirmed(self) -> Who:
        """Who has been confirmed as a case, on board or not."""
        return np.isfinite(self._state.confirmed_on)

    @property
    def symptomatic(self) -> Who:
        """Who is on board with symptoms."""
        illness = self._state.illness
        return self._state.aboard & (illness.symptomatic(self.day - 1) if illness else False)

    def draws(self, purpose: str) -> NDArray[np.float64]:
        """A uniform number for each person. The same purpose gives the same ones all voyage."""
        state = self._state
        return stream(state.scenario.seed, state.run, f"policy {purpose}").random(len(state.aboard))

    def mask(self, who: ArrayLike) -> None:
        """Have people wear masks, of the scenario's efficacy."""
        self._state.masked |= self._chosen(who)

    def confine(self, who: ArrayLike) -> None:
        """Keep people in their cabins, with their cabin mates."""
        self._state.orders.confined |= self._chosen(who)

    def isolate(self, who: ArrayLike) -> None:
        """Keep people apart from everyone, so that they neither give nor take infection."""
        self._state.isolated |= self._chosen(who)

    def evacuate(self, who: ArrayLike) -> None:
        """Take people off the ship for good."""
        state = self._state
        leaving = self._chosen(who) & state.aboard
        state.aboard &= ~leaving
        state.evacuated += int(leaving.sum())
        if illness := state.illness:
            carrying = (illness.infected <= self.day - 1) & (self.day - 1 < illness.recovered)
            state.evacuated_infected += int((leaving & carrying).sum())

    def immunise(self, who: ArrayLike, efficacy: float = 1.0) -> None:
        """Protect people for good, by cutting what they take in by a share."""
        chosen, susceptibility = self._chosen(who), self._state.susceptibility
        susceptibility[chosen] = np.minimum(susceptibility[chosen], 1 - checked_share(efficacy))

    def test(self, who: ArrayLike, sensitivity: float = 0.8, positive_days: float = 7) -> Who:
        """Test people on board, confirm those who are found, and return them.

        Infection can be found from when it turns infectious until `positive_days` after recovery.
        """
        state, now = self._state, self.day - 1
        if (illness := state.illness) is None:
            raise InputError('Tests need infection.rule = "outbreak".')
        tested = self._chosen(who) & state.aboard
        findable = (illness.infectious <= now) & (now < illness.recovered + positive_days)
        found = tested & findable & (self.draws(f"test {self.day}") < checked_share(sensitivity))
        state.tests += int(tested.sum())
        state.tested_on[tested] = self.day
        state.confirmed_on[found & ~self.confirmed] = self.day
        return found

    def cap(self, place: str | tuple[str, ...], share: float) -> None:
        """Allow only a share of the seats in rooms of a kind, use or name. 0 closes them."""
        rooms = self._state.setup.places.public_rooms(place, "A policy")
        open_share = self._state.orders.open_share
        open_share[rooms] = np.minimum(open_share[rooms], checked_share(share))

    def ventilate(self, place: str | tuple[str, ...], air_changes_per_hour: float) -> None:
        """Give rooms of a kind, use or name at least so many air changes."""
        rooms = self._state.setup.places.rooms(place, "A policy")
        least = self._state.least_air_changes
        least[rooms] = np.maximum(least[rooms], air_changes_per_hour)

    def _chosen(self, who: ArrayLike) -> Who:
        given, chosen = np.asarray(who), np.zeros(len(self._state.aboard), np.bool_)
        try:
            chosen[given if given.size else []] = True
        except IndexError:
            raise InputError(
                f"A policy gave an order to {who!r:.60}. Give true or false for each of the "
                f"{len(chosen)} people, or a list of their rows."
            ) from None
        return chosen
