"""Screening: those who board are tested at the gangway, and stay ashore if it is positive."""

from collections.abc import Iterator
from typing import Literal

from shipsim._base.errors import Caution
from shipsim._interventions._base import Intervention, Period, Preset, Resource
from shipsim._interventions._context import Aboard, Context
from shipsim._params.values import Share


class ScreeningParams(Period):
    """A count of cases that starts it is that of the voyage before."""

    test: Literal["pcr", "antigen"] = "antigen"
    share: Share = 1.0


class Screening(Intervention[ScreeningParams]):
    """The kernel gives the tests, as each person boards."""

    name, table, order = "screening", ScreeningParams, 10
    resources = (Resource("turned_away", "turned_away", 1000, "Turned away", 5),)
    at_the_gangway = True

    @classmethod
    def presets(cls, context: Context, people: int) -> Iterator[Preset]:
        for word, test in (("antigen", "antigen"), ("PCR", "pcr")):
            if getattr(context.disease, test):
                yield Preset(f"{word} tests at the gangway", {"test": test}, may_wait=False)

    def check(self, aboard: Aboard) -> None:
        super().check(aboard)
        self.context.test_curve(self.params.test, "screening.test")

    def notes(self, aboard: Aboard) -> Iterator[str]:
        last_boarding = self.context.last_day - self.context.days + 1
        if self.params.from_ and self.context.day_number(self.params.from_) > last_boarding:
            yield Caution(f"[screening] starts after day {last_boarding}, the last boarding.")

    def act(self) -> None:
        self.runs.screen(self.in_force, self.params.share, self.params.test)
