"""Isolation: cases are kept apart from everyone for some days, or taken ashore."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from shipsim._base.errors import Caution, Idle
from shipsim._interventions._base import Intervention, Period, Preset
from shipsim._interventions._context import Aboard, Context, Route
from shipsim._params.values import Count, NonNegative, PositiveCount, Share

_Hours = Annotated[NonNegative, Field(le=1000)]
_ON_BOARD_ALONE = ("days", "hours_after_symptoms", "food_worker_hours", "in_own_cabin")


class IsolationParams(Period):
    """Which cases are taken, how soon, for how long, and where."""

    who: Literal["confirmed", "reported", "symptomatic"] = "confirmed"
    remove: bool = False
    share: Share = 1.0
    delay_days: Count = 0
    days: PositiveCount = 14
    hours_after_symptoms: _Hours | None = None
    food_worker_hours: _Hours | None = None
    in_own_cabin: bool = False

    @model_validator(mode="after")
    def _food_workers_need_the_others_hours(self) -> Self:
        if self.food_worker_hours is not None and self.hours_after_symptoms is None:
            raise ValueError("has food_worker_hours alone. Set isolation.hours_after_symptoms too")
        return self


class Isolation(Intervention[IsolationParams]):
    """The kernel takes each case at the hour when it becomes known."""

    name, table, order = "isolation", IsolationParams, 50
    follows_up_cases = True

    @classmethod
    def presets(cls, context: Context, people: int) -> Iterator[Preset]:
        """The hours for an illness that passes on surfaces are the US CDC's for norovirus."""
        headline, apart = "Isolate those who report", {"who": "reported"}
        own, at_home = "isolation in their own cabins", apart | {"in_own_cabin": True}
        if Route.FOMITE in context.routes:
            hours = {"hours_after_symptoms": 24, "food_worker_hours": 48}
            yield Preset(own, at_home | hours, headline, may_wait=False)
        else:
            yield Preset(own, at_home, may_wait=False)
            yield Preset("isolation in spare cabins", apart, headline, may_wait=False)

    def notes(self, aboard: Aboard) -> Iterator[str]:
        context, hastened = self.context, self.context.tables.get("reporting")
        if self.params.who == "symptomatic" and context.format > 1:
            yield (
                'isolation.who = "symptomatic" finds everyone who falls ill, at once. No ship '
                'does: "reported" takes only those who come forward.'
            )
        usual = context.disease and context.disease.reported_share
        if self.params.who == "reported" and not (usual or (hastened and hastened.share)):
            yield Caution(
                'isolation.who is "reported", but nobody comes forward, so it takes only those '
                "whom a test finds. Raise outbreak.reported_share."
            )

    def ignores(self, key: str) -> str | None:
        if self.params.remove and key in _ON_BOARD_ALONE:
            return Idle("changes nothing, since isolation.remove takes the cases ashore.")
        return None

    def constants(self, aboard: Aboard) -> dict[str, Any]:
        params, hours = self.params, self.params.hours_after_symptoms
        if hours is None or params.remove:
            hours = food_hours = math.inf
        else:
            food_hours = hours if params.food_worker_hours is None else params.food_worker_hours
        return {
            "isolates": params.who,
            "isolation_share": params.share,
            "isolation_delay": params.delay_days,
            "isolation_days": math.inf if params.remove else params.days,
            "isolation_after": (hours / 24, food_hours / 24),
            "removes": params.remove,
            "isolates_in_cabin": params.in_own_cabin and not params.remove,
        }

    @property
    def needs_confirmed_cases(self) -> bool:
        return self.params.who == "confirmed"

    def act(self) -> None:
        self.pull("isolating_since", self.began[self.in_force] - 1)
        self.runs.isolate_known_cases()
