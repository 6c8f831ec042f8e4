"""Quicker reporting: the ill come forward sooner, and perhaps more of them do."""

from collections.abc import Iterator

import numpy as np

from shipsim._interventions._base import Intervention, Period, Preset, Resource
from shipsim._interventions._context import Context
from shipsim._params.outbreak import DaysOrNone
from shipsim._params.values import Share

_DAYS = Resource("reporting_days", "reporting_day", 0.5, "Person-days of quick reporting", 8)


class ReportingParams(Period):
    """The mean delay from onset, and the least share of the ill who come forward."""

    delay_days: DaysOrNone = 0.25
    share: Share = 0.0


class Reporting(Intervention[ReportingParams]):
    """It never makes reports later or fewer than they would have been."""

    name, table, order, resources = "reporting", ReportingParams, 30, (_DAYS,)
    finds_cases = True

    @classmethod
    def presets(cls, context: Context, people: int) -> Iterator[Preset]:
        headline = "Have the ill report within 6 hours, and isolate them"
        yield Preset("reports within 6 hours", {"delay_days": 0.25}, headline)

    @property
    def confirms_cases(self) -> bool:
        disease = self.context.disease
        return bool(self.params.share and disease and not disease.needs_test)

    def act(self) -> None:
        usual = self.runs.levers[["report_delay", "reported_share"]][self.in_force]
        self.pull("hastened_delay", np.minimum(usual["report_delay"], self.params.delay_days))
        self.pull("hastened_share", np.maximum(usual["reported_share"], self.params.share))
        self.use(_DAYS, self.runs.count_aboard())
