"""What the modes that solve equations share."""

from abc import abstractmethod
from collections.abc import Sequence
from datetime import date

from shipsim._base.errors import InputError
from shipsim._base.progress import Advance
from shipsim._base.records import Piece, RunRecord, stack
from shipsim._modes.base import Cost, Mode, of_rows
from shipsim._scenario.schema import MAX_DAYS, Scenario, date_of, day_number, origin, value_at

NEVER = MAX_DAYS + 1
_SOLVE_S, _COPY_S = 5e-3, 1e-4


class EquationMode(Mode):
    """A mode in which chance plays no part, so that every run of a scenario is the same."""

    stochastic = False
    worth_workers = False
    day_keys: tuple[str, ...] = ()
    """The dotted keys that hold a day, which may fall after the voyage but not before."""

    def check(self, scenario: Scenario) -> Sequence[str]:
        notes = []
        for key in self.day_keys:
            when = value_at(scenario, key)
            if day_or_never(scenario, when) < 1:
                raise InputError(
                    f"{origin(scenario).label}: {key} is {when}, before the voyage, whose day 1 is "
                    f"{scenario.start}. Choose a later day, or change start."
                )
            if when is not None and day_number(scenario, when) > scenario.days:
                end = date_of(scenario, scenario.days)
                notes.append(f"{key} is {when}, after the voyage ends on {end}.")
        return notes

    def cost(self, scenarios: Sequence[Scenario]) -> Cost:
        runs = sum(scenario.runs for scenario in scenarios)
        same = ("Every run of this mode is the same, so one will do.",) * (runs > len(scenarios))
        solving = Cost(len(scenarios) * _SOLVE_S + runs * _COPY_S, on_time=same, on_size=same)
        return solving + of_rows(sum(s.runs * s.days for s in scenarios), 12, 15)

    def runs_per_task(self, scenario: Scenario) -> int:
        return 1000

    def simulate(self, scenarios: Sequence[Scenario], runs: range, advance: Advance) -> list[Piece]:
        records = []
        for scenario in scenarios:
            records.append(stack(dict.fromkeys(runs, self.solve(scenario))))
            advance(1 / len(scenarios))
        return records

    @abstractmethod
    def solve(self, scenario: Scenario) -> RunRecord:
        """The scenario's one course."""


def day_or_never(scenario: Scenario, when: date | int | None) -> int:
    """A day's number, or one that no voyage reaches."""
    return NEVER if when is None else min(day_number(scenario, when), NEVER)
