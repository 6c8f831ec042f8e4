"""Cleaning of surfaces: at set times in some rooms, and in every room as a voyage ends."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from shipsim._interventions._base import Intervention, Period, Preset, Resource
from shipsim._interventions._context import Aboard, Context, Route
from shipsim._params.outbreak import MOST_CLEANINGS
from shipsim._params.values import Clock, Names, Share, listed, written
from shipsim._ship.plan import CABIN_KINDS

_FLOOR = Resource("cleaned_m2", "cleaned_m2", 0.05, "Square metres cleaned", 10)
_ROUNDS = (
    ("once", ["15:00"], ""),
    ("twice", ["03:00", "15:00"], ""),
    ("4 times", ["03:00", "10:30", "15:30", "22:00"], "Clean public rooms 4 times a day"),
)


class CleaningParams(Period):
    """Each cleaning takes a share off surfaces. No `places` means all but the cabins."""

    times: Annotated[
        tuple[Clock, ...], Field(max_length=MOST_CLEANINGS), BeforeValidator(listed)
    ] = written(["03:00", "15:00"])
    places: Names = ()
    efficacy: Share = 0.9
    turnaround_efficacy: Share = 0.99


class Cleaning(Intervention[CleaningParams]):
    """The kernel takes each cleaning as a hazard to a fomite dose: -ln(1 - efficacy)."""

    name, table, order, route = "cleaning", CleaningParams, 140, Route.FOMITE
    resources = (_FLOOR,)

    @classmethod
    def presets(cls, context: Context, people: int) -> Iterator[Preset]:
        """To clean every room after the only voyage would cost much, and spare nobody."""
        last = {"turnaround_efficacy": 0} if context.last_day == context.days else {}
        for often, times, headline in _ROUNDS:
            yield Preset(f"cleaning {often} a day", {"times": times, **last}, headline)

    def constants(self, aboard: Aboard) -> dict[str, Any]:
        if places := self.params.places:
            rooms = aboard.named(places, f"{self.context.label}: cleaning.places")
        else:
            rooms = np.array([room.kind not in CABIN_KINDS for room in aboard.ship.rooms])
        times = sorted({seconds % 86_400 / 86_400 for seconds in self.params.times})
        return {"cleaned": rooms, "cleaned_at": times}

    def act(self) -> None:
        params = self.params
        self.pull("cleaning_hazard", _hazard(params.efficacy))
        self.use(_FLOOR, self._daily_m2 * (params.efficacy > 0))
        if self.runs.day % self.context.days == 0:
            self.pull("turnaround_hazard", _hazard(params.turnaround_efficacy))
            self.use(
                _FLOOR, self.runs.aboard.ship.areas_m2.sum() * (params.turnaround_efficacy > 0)
            )

    @cached_property
    def _daily_m2(self) -> float:
        found = self.constants(self.runs.aboard)
        return len(found["cleaned_at"]) * self.runs.aboard.ship.areas_m2[found["cleaned"]].sum()


def _hazard(efficacy: float) -> float:
    return -math.log1p(-efficacy) if efficacy < 1 else math.inf
