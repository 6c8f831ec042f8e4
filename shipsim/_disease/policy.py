"""A user's own measure: the `Policy` to subclass, and the `Bridge` that it gives orders to."""

from abc import ABC, abstractmethod
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shipsim._base.errors import InputError
from shipsim._crowd.orders import Orders
from shipsim._disease.batch import Batch
from shipsim._interventions._base import limit_seats
from shipsim._interventions._context import Who
from shipsim._params.values import share as checked_share
from shipsim._params.values import when
from shipsim._scenario.schema import context_of, date_of

if TYPE_CHECKING:
    import pandas as pd


class Policy(ABC):
    """Subclass this and override `act` to add a measure. Each run gets its own copy.

    Args:
        start: The date or day number on which it starts.
        at_cases: Or the number of confirmed cases, if that comes first. With neither, day 1.
        until: Its last date or day number.
    """

    start: date | int | None = None
    at_cases: int | None = None
    until: date | int | None = None

    def __init__(
        self,
        *,
        start: date | int | str | None = None,
        at_cases: int | None = None,
        until: date | int | str | None = None,
    ) -> None:
        self.start, self.at_cases, self.until = when(start), at_cases, when(until)

    @abstractmethod
    def act(self, bridge: "Bridge") -> None:
        """Give the day's orders. It is called each morning while the policy is in force."""


class Bridge:
    """The ship as its command sees it at the start of a day.

    Arrays have an entry for each row of `people`. An order's `who` is such an array of true and
    false, or a list of rows. Orders hold for the day, except those that cannot be taken back.
    """

    def __init__(self, batch: Batch) -> None:
        self._batch, self._state = batch, batch.state  # A user's policy has one run at a time.
        self._orders: Orders

    @property
    def day(self) -> int:
        """The day of the voyage, from 1."""
        return self._batch.day

    @property
    def date(self) -> date:
        """Today's date."""
        return date_of(self._batch.scenario, self.day)

    @cached_property
    def people(self) -> "pd.DataFrame":
        """Everyone who embarked: `person`, `role`, `job`, `cabin`, `deck` and `age`."""
        import pandas as pd  # Workers start sooner without it.

        return pd.DataFrame(self._batch.setup.particulars).assign(age=self._batch.setup.ages)

    @property
    def aboard(self) -> Who:
        """Who is still on board."""
        return ~self._state.ashore[0]

    @property
    def confirmed(self) -> Who:
        """Who has been confirmed as a case, on board or not."""
        return self._batch.among(0, self._batch.cases(0)["confirmed_on"] > 0)

    @property
    def reported(self) -> Who:
        """Who has come forward with symptoms, on board or not."""
        return self._batch.among(0, np.isfinite(self._batch.cases(0)["reported"]))

    @property
    def symptomatic(self) -> Who:
        """Who is on board with symptoms, whether or not they have come forward."""
        return self._batch.ill_at_dawn()

    def draws(self, purpose: str) -> NDArray[np.float64]:
        """A uniform number for each person. The same purpose gives the same ones all voyage."""
        return self._batch.streams(f"policy {purpose}")[0].random(len(self._batch.setup.roster))

    def mask(self, who: ArrayLike) -> None:
        """Have people wear masks, of the scenario's efficacy."""
        self._state.masked[0] |= self._chosen(who)

    def confine(self, who: ArrayLike) -> None:
        """Keep people in their cabins, with their cabin mates."""
        self._orders.confined |= self._chosen(who)

    def isolate(self, who: ArrayLike) -> None:
        """Keep people apart from everyone, so that they neither give nor take infection."""
        self._state.isolated[0] |= self._chosen(who)

    def evacuate(self, who: ArrayLike) -> None:
        """Take people off the ship for good."""
        self._batch.evacuate(self._chosen(who)[None])

    def immunise(self, who: ArrayLike, efficacy: float = 1.0) -> None:
        """Protect people for good, by cutting what they take in by a share."""
        self._batch.immunise(self._chosen(who)[None], checked_share(efficacy))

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
        if not self._batch.is_outbreak:
            raise InputError('Tests need infection.rule = "outbreak".')
        if kind not in (None, "pcr", "antigen"):
            raise InputError(
                f'A policy asked for a test of kind {kind!r}. Give "pcr" or "antigen".'
            )
        flat = checked_share(sensitivity), positive_days
        if kind:
            context_of(self._batch.scenario).test_curve(kind, "a policy's test")
        return self._batch.test(self._chosen(who)[None], kind or "pcr", 0, None if kind else flat)[
            0
        ]

    def cap(self, place: str | tuple[str, ...], share: float) -> None:
        """Allow only a share of the seats in rooms of a kind, use or name. 0 closes them."""
        limit_seats(self._orders, self._batch.aboard, place, checked_share(share))

    def ventilate(self, place: str | tuple[str, ...], air_changes_per_hour: float) -> None:
        """Give rooms of a kind, use or name at least so many air changes."""
        rooms = self._batch.setup.places.rooms(place, "A policy")
        self._batch.ventilate(np.ones(1, np.bool_), rooms, air_changes_per_hour)

    def _chosen(self, who: ArrayLike) -> Who:
        given, chosen = np.asarray(who), np.zeros(len(self._batch.setup.roster), np.bool_)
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
