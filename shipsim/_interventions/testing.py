"""Testing on board. Tests go to the ill, then to cabin mates of cases, then to the rest."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field

from shipsim._base.errors import Idle, InputError
from shipsim._interventions._base import Intervention, Period, Preset, Resource
from shipsim._interventions._context import Aboard, Context
from shipsim._params.values import Count, PositiveCount, Share, when

_RESULT_DAYS = {"pcr": 1, "antigen": 0}


def _capacity(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if not value:
        raise ValueError("must be a number, or a table such as {2020-02-05 = 30}")
    return {when(key): count for key, count in value.items()}


class TestingParams(Period):
    """`per_day` is one number, or a number for each date from which it holds."""

    per_day: Annotated[Count | dict[date | int, Count], BeforeValidator(_capacity)] = 100
    test: Literal["pcr", "antigen"] = "pcr"
    result_days: Annotated[Count, Field(le=365)] | None = None
    first: Literal["reported", "symptomatic"] = "reported"
    sensitivity: Share | None = None
    """With `positive_days`, in place of the disease's curve."""
    positive_days: Annotated[Count, Field(le=365)] = 7
    retest_days: PositiveCount = 7


class Testing(Intervention[TestingParams]):
    """The day's tests are all given at dawn."""

    name, table, order = "testing", TestingParams, 40
    resources = (
        Resource("antigen_tests", "antigen_test", 10, "Antigen tests", 3),
        Resource("pcr_tests", "pcr_test", 60, "PCR tests", 4),
    )
    finds_cases = True

    @classmethod
    def presets(cls, context: Context, people: int) -> Iterator[Preset]:
        """Tests add to reports only if people spread it before symptoms, or a case needs one."""
        disease = context.disease
        if disease and disease.antigen and (disease.presymptomatic_days or disease.needs_test):
            headlines = {-(-people // 10): "", -(-people // 3): ""}
            headlines[round(people / 4)] = "Test a quarter each day, and isolate"
            for count, headline in sorted(headlines.items()):
                keys = {"test": "antigen", "per_day": count, "retest_days": 3}
                yield Preset(f"{count:,} antigen tests a day", keys, headline, may_wait=False)

    def check(self, aboard: Aboard) -> None:
        super().check(aboard)
        context, per_day = self.context, self.params.per_day
        if isinstance(per_day, dict):
            first = min(per_day, key=context.day_number)
            if not 1 <= context.day_number(first) <= context.last_day:
                raise InputError(
                    f"{context.label}: testing.per_day begins on {first}, outside the voyage. "
                    "Move it."
                )
        if self.params.sensitivity is None:
            context.test_curve(self.params.test, "testing.test")

    def ignores(self, key: str) -> str | None:
        if key == "positive_days" and self.params.sensitivity is None:
            return Idle(
                "changes nothing, since tests follow the disease's curve. Set testing.sensitivity "
                "for a flat one."
            )
        return None

    @property
    def confirms_cases(self) -> bool:
        return bool(self.params.per_day and self.params.sensitivity != 0)

    def act(self) -> None:
        runs, params = self.runs, self.params
        if count := self._capacity():
            knows = params.first == "symptomatic"
            who = runs.next_for_a_test(count, self._ranks, params.retest_days, knows)
            wait = _RESULT_DAYS[params.test] if params.result_days is None else params.result_days
            sensitivity = params.sensitivity
            flat = None if sensitivity is None else (sensitivity, params.positive_days)
            runs.test(who & self.in_force[:, None], params.test, wait, flat)

    @cached_property
    def _ranks(self) -> NDArray[np.int32]:
        return self.runs.ranks("testing")

    def _capacity(self) -> int:
        if isinstance(per_day := self.params.per_day, int):
            return per_day
        by_day = {self.context.day_number(key): count for key, count in per_day.items()}
        begun = [day for day in by_day if day <= self.runs.day]
        return by_day[max(begun)] if begun else 0
