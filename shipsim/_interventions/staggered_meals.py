"""Staggered meals: cabins eat in groups, whose times are spread around the usual ones."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from shipsim._base.errors import InputError
from shipsim._interventions._base import Intervention, Period, Preset, Resource
from shipsim._interventions._context import Aboard, Context, Orders
from shipsim._params.values import Positive, PositiveCount

_DAYS = Resource("staggered_days", "staggered_day", 1, "Person-days of staggered meals", 14)


class StaggeredMealsParams(Period):
    """So many groups eat so far apart."""

    groups: Annotated[PositiveCount, Field(le=12)] = 3
    gap_minutes: Annotated[Positive, Field(le=180)] = 45


class StaggeredMeals(Intervention[StaggeredMealsParams]):
    """Its preset has no headline, since each way of moving people adds a walk to a forecast."""

    name, table, order, resources = "staggered_meals", StaggeredMealsParams, 110, (_DAYS,)
    needs_outbreak, moves_people = False, True

    @classmethod
    def presets(cls, context: Context, people: int) -> Iterator[Preset]:
        if not context.people.schedule:
            yield Preset("meals in 3 sittings", {"groups": 3}, may_wait=False)

    def check(self, aboard: Aboard) -> None:
        super().check(aboard)
        if self.context.people.schedule:
            raise InputError(
                f"{self.context.label}: staggered_meals moves the routines' meals. Put the times "
                "in the schedule."
            )

    def act(self) -> None:
        self.use(_DAYS, self.runs.count_aboard() * (self.params.groups > 1))

    def give_orders(self, orders: Orders, aboard: Aboard, step: int) -> None:
        groups, gap_s = self.params.groups, 60 * self.params.gap_minutes
        orders.meal_shifts_s = tuple((group - (groups - 1) / 2) * gap_s for group in range(groups))
