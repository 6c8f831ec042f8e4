"""What a mode must provide."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

from shipsim._base.errors import InputError
from shipsim._base.progress import Advance
from shipsim._modes.records import RunRecord
from shipsim._scenario.schema import Scenario, origin

if TYPE_CHECKING:
    from shipsim._modes.fits import Fit, FitRequest


class Mode(ABC):
    """A model of an outbreak on a ship."""

    runs_per_task = 1
    """Runs are sent to workers, and saved, so many at a time."""
    stochastic = True
    worth_workers = True
    """False where a run costs so little that starting a process would dwarf it."""

    def check(self, scenario: Scenario) -> Sequence[str]:
        """Raise InputError for whatever would stop a run, and return notes for the user."""
        return ()

    def shared_work(self, scenario: Scenario) -> Hashable:
        """Scenarios with equal values reach `simulate` together."""
        return None

    def warm_up(self) -> None:  # noqa: B027
        """Compile the kernels, so that workers find them ready."""

    def attachments(self, scenario: Scenario) -> dict[str, str]:
        """Text that the report needs later, by file name."""
        return {}

    def fit(self, scenario: Scenario, request: "FitRequest") -> "Fit":
        """Fit the model to case counts. Raise InputError before any long work."""
        raise InputError(
            f"{origin(scenario).label} is in {scenario.mode} mode, which cannot be fitted. To "
            "estimate R0 from case counts, use: shipsim fit seir --data FILE."
        )

    @abstractmethod
    def simulate(
        self, scenarios: Sequence[Scenario], runs: range, advance: Advance
    ) -> list[list[RunRecord]]:
        """For each scenario, its runs in order. A record depends on its scenario and run alone."""
