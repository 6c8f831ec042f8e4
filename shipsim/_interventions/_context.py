"""All that an intervention can know and do. The simulator above this package supplies it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from shipsim._base.errors import InputError
from shipsim._params.crowd import Activity, People
from shipsim._params.outbreak import Boarding, Curve, Outbreak
from shipsim._ship.plan import Ship

Who = NDArray[np.bool_]
Place = str | tuple[str, ...]


class Route(Enum):
    """A way in which infection can pass. Each value ends the sentence "It passes ..."."""

    AEROSOL = "through the air"
    """From breath or from vomit."""
    BREATH = "in breath"
    DROPLET = "face to face"
    """The part of close contact that a mask can stop."""
    FOMITE = "on surfaces"
    HANDS = "by hand"
    """From surfaces, in close contact, or from a food worker."""


@dataclass(frozen=True, kw_only=True)
class Context:
    """What an intervention may know of its scenario, without the ship being loaded."""

    label: str
    """What messages call the scenario."""
    format: int
    start: date
    days: int
    """Of each voyage."""
    last_day: int
    """Of the last voyage."""
    disease: Outbreak | None
    """None under the risk rule, which has no cases and no air."""
    boarding: Boarding
    people: People
    routines: Mapping[str, Mapping[str, Activity]]
    tables: Mapping[str, Any]
    """The parameters of each intervention that the scenario has, by its name."""
    has_own_policy: bool
    has_own_person: bool

    def day_number(self, when: date | int) -> int:
        """Day 1 is the scenario's start."""
        return (when - self.start).days + 1 if isinstance(when, date) else when

    @cached_property
    def routes(self) -> set[Route]:
        """Those on which the disease has a rate above 0."""
        if (disease := self.disease) is None:
            return set()
        vomit, breathed = disease.vomit, disease.quanta_per_hour * disease.air_share
        contact = disease.contact_per_hour * (1 - disease.air_share)
        fomite = disease.surfaces.doses_per_hour + vomit.share * vomit.surface_doses
        rates = {
            Route.AEROSOL: breathed + vomit.share * vomit.air_doses,
            Route.BREATH: breathed,
            Route.DROPLET: contact * (1 - disease.by_hand_share),
            Route.FOMITE: fomite,
            Route.HANDS: fomite + contact * disease.by_hand_share + disease.food.worker_per_hour,
        }
        return {route for route, rate in rates.items() if rate > 0}

    def test_curve(self, test: str, where: str) -> Curve:
        """The disease's curve for a kind of test. `where` says who asked, for the error."""
        if (curve := getattr(self.disease, test, None)) is None:
            raise InputError(
                f"{self.label}: {where} is {test!r}, but the disease has no [{test}] table. Give "
                "its file one, with `days` and `positive`."
            )
        return curve


class Places(Protocol):
    """Finds a ship's rooms by their kind, use or name. `where` names the key, for the error."""

    def rooms(self, place: Place, where: str) -> list[int]:
        """The numbers of the rooms that a place means."""

    def public_rooms(self, place: Place, where: str) -> list[int]:
        """The same, less the crew's rooms of any word that also means public ones."""


@dataclass(frozen=True, kw_only=True)
class Aboard:
    """The ship and her people. Each array has an entry for each person."""

    ship: Ship
    places: Places
    crew: Who
    jobs: NDArray[np.str_]
    cabins: NDArray[np.int64]
    """The number of their room."""
    cabin_heads: NDArray[np.intp]
    """The first person of their cabin, whose random draw stands for all of it."""

    @cached_property
    def buffets(self) -> Who:
        """By room: those that have that use, or a counter."""
        found = np.array([room.use == "buffet" for room in self.ship.rooms])
        for number, room in enumerate(self.ship.rooms):
            if room.kind == "restaurant":
                lines = [each.line for each in self.ship.counters if each.deck == room.deck]
                found[number] |= shapely.intersects(room.polygon, lines).any() if lines else False
        return found

    def has(self, kind: str) -> bool:
        """Whether the ship has a kind of room, or a "buffet"."""
        return any(self.buffets if kind == "buffet" else (r.kind == kind for r in self.ship.rooms))

    def named(self, place: Place, where: str) -> Who:
        """By room: those that a place means."""
        return np.isin(np.arange(len(self.ship.rooms)), self.places.rooms(place, where))


class Orders(Protocol):
    """The orders of one day that change where people go. `_crowd/orders.py` describes each."""

    confined: Who
    in_quarantine: Who
    open_share: NDArray[np.float64]
    meal_shifts_s: tuple[float, ...]


class Runs(Protocol):
    """Some runs that share a walk, on one morning. Arrays are by run, and then by person."""

    day: int
    aboard: Aboard
    levers: NDArray[Any]
    """A record for each run, with what the kernels read today: see `LEVERS` in their arrays."""
    masked: Who
    """Nobody is, until an intervention says so each morning."""
    ashore: Who
    carriers: NDArray[np.int64]
    """By run, the persons who were picked to board infected."""
    seats_are_scarce: bool
    used: dict[str, NDArray[np.float64]]
    """By a resource's column, how much each run has used."""

    def confirmed(self) -> NDArray[np.int64]:
        """By run, the passengers and the crew who have been confirmed on this voyage."""

    def count_aboard(self) -> NDArray[np.int64]:
        """By run."""

    def streams(self, purpose: str) -> list[np.random.Generator]:
        """For each run, random numbers that no other purpose disturbs."""

    def ranks(self, purpose: str) -> NDArray[np.int32]:
        """Each person's place, from 0, in a random order that each run has for this purpose."""

    def shared_draws(self, purpose: str) -> NDArray[np.float64]:
        """A uniform number for each person, the same in all the runs, so that they share days."""

    def immunise(self, who: Who, efficacy: float) -> None:
        """Cut what people take in by a share, for good."""

    def ventilate(self, rows: Who, rooms: Sequence[int], air_changes_per_hour: float) -> None:
        """Give rooms at least so many air changes today, in some of the runs."""

    def evacuate(self, who: Who) -> None:
        """Take people off the ship for good."""

    def isolate_known_cases(self) -> None:
        """Take the cases known by dawn out of the crowd. The kernel takes the later ones."""

    def next_for_a_test(
        self, count: int, ranks: NDArray[np.int32], retest_days: int, knows_the_ill: bool
    ) -> Who:
        """At most so many: the ill, then cases' cabin mates, then whoever has waited longest."""

    def test(
        self, who: Who, kind: str, result_days: int, flat: tuple[float, float] | None = None
    ) -> Who:
        """Return who is found. `flat` replaces the disease's curve: see the bridge's `test`."""

    def screen(self, rows: Who, share: ArrayLike, kind: str) -> None:
        """Test a share of those who are about to board, in some of the runs."""
