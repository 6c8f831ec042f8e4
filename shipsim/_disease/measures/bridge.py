"""What a policy can know, and what it can order."""

from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from shipsim._base.errors import InputError
from shipsim._base.random import stream
from shipsim._crowd.orders import Orders
from shipsim._disease.measures.movement import cap
from shipsim._disease.outbreak import care, swabs
from shipsim._disease.outbreak.world import curve_of, flat_curve
from shipsim._disease.state import State, Who
from shipsim._params.values import share as checked_share
from shipsim._scenario.schema import date_of


class Bridge:
    """The ship as its command sees it at the start of a day.

    Arrays have an entry for each row of `people`. An order's `who` is such an array of true and
    false, or a list of rows. Orders hold for the day, except those that cannot be taken back.
    """

    def __init__(self, state: State) -> None:
        self._state, self._board = state, state.board  # A user's policy has one run at a time.
        self._orders: Orders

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
        """Everyone who embarked: `person`, `role`, `job`, `cabin`, `deck` and `age`."""
        return pd.DataFrame(self._state.setup.particulars).assign(age=self._state.setup.ages)

    @property
    def aboard(self) -> Who:
        """Who is still on board."""
        return ~self._board.ashore[0]

    @property
    def confirmed(self) -> Who:
        """Who has been confirmed as a case, on board or not."""
        return self._state.among(0, self._state.cases(0)["confirmed_on"] > 0)

    @property
    def reported(self) -> Who:
        """Who has come forward with symptoms, on board or not."""
        return self._state.among(0, np.isfinite(self._state.cases(0)["reported"]))

    @property
    def symptomatic(self) -> Who:
        """Who is on board with symptoms, whether or not they have come forward."""
        return self._state.ill(0)

    def draws(self, purpose: str) -> NDArray[np.float64]:
        """A uniform number for each person. The same purpose gives the same ones all voyage."""
        state = self._state
        random = stream(state.scenario.seed, state.runs[0], f"policy {purpose}")
        return random.random(len(state.setup.roster))

    def mask(self, who: ArrayLike) -> None:
        """Have people wear masks, of the scenario's efficacy."""
        self._board.masked[0] |= self._chosen(who)

    def confine(self, who: ArrayLike) -> None:
        """Keep people in their cabins, with their cabin mates."""
        self._orders.confined |= self._chosen(who)

    def isolate(self, who: ArrayLike) -> None:
        """Keep people apart from everyone, so that they neither give nor take infection."""
        self._board.isolated[0] |= self._chosen(who)

    def evacuate(self, who: ArrayLike) -> None:
        """Take people off the ship for good."""
        care.send_ashore(self._board, self._chosen(who)[None], self.day - 1.0, True)

    def immunise(self, who: ArrayLike, efficacy: float = 1.0) -> None:
        """Protect people for good, by cutting what they take in by a share."""
        self._state.immunise(self._chosen(who)[None], checked_share(efficacy))

    def test(
        self,
        who: ArrayLike,
        sensitivity: float = 0.8,
        positive_days: float = 7,
        *,
        kind: str | None = None,
    ) -> Who:
        """Test people on board, confirm those who are found, and return them.

        Infection can be found from when it turns infectious until `positive_days` after recovery.
        A `kind`, "pcr" or "antigen", follows the disease's curve instead.
        """
        if not self._state.is_outbreak:
            raise InputError('Tests need infection.rule = "outbreak".')
        if kind not in (None, "pcr", "antigen"):
            raise InputError(
                f'A policy asked for a test of kind {kind!r}. Give "pcr" or "antigen".'
            )
        found, curve = (
            self._chosen(who)[None],
            flat_curve(checked_share(sensitivity), positive_days),
        )
        if kind:
            curve = curve_of(self._state.scenario, kind, "a policy's test")
        with self._state.counting_tests(kind or "pcr"):
            swabs.give_tests(self._board, found, self.day, curve, 0)
        return found[0]

    def cap(self, place: str | tuple[str, ...], share: float) -> None:
        """Allow only a share of the seats in rooms of a kind, use or name. 0 closes them."""
        cap(self._state.setup, self._orders, place, checked_share(share))

    def ventilate(self, place: str | tuple[str, ...], air_changes_per_hour: float) -> None:
        """Give rooms of a kind, use or name at least so many air changes."""
        rooms = self._state.setup.places.rooms(place, "A policy")
        self._state.ventilate(np.ones(1, np.bool_), rooms, air_changes_per_hour)

    def _chosen(self, who: ArrayLike) -> Who:
        given, chosen = np.asarray(who), np.zeros(len(self._state.setup.roster), np.bool_)
        try:
            chosen[given if given.size else []] = True
        except IndexError:
            raise InputError(
                f"A policy gave an order to {who!r:.60}. Give true or false for each of the "
                f"{len(chosen)} people, or a list of their rows."
            ) from None
        return chosen


def open_bridge(bridge: Bridge, orders: Orders) -> Bridge:
    """Let a bridge add to today's orders."""
    bridge._orders = orders
    return bridge
