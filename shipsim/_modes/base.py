"""What a mode must provide."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol

from numpy.typing import ArrayLike

from shipsim._errors import InputError
from shipsim._scenario.schema import Scenario

if TYPE_CHECKING:
    from shipsim._modes.fits import Fit, FitRequest

Columns = dict[str, ArrayLike]
Advance = Callable[[float], None]
"""Takes the share of a call's work that has just been done."""


class Progress(Protocol):
    """Hears how long work is going."""

    def note(self, text: str) -> None:
        """Something that the user should know."""

    def start(self, label: str, total: float) -> None:
        """A stage of work begins."""

    def advance(self, amount: float) -> None:
        """Some of the stage is done."""


@dataclass(frozen=True)
class RunRecord:
    """What one run found."""

    outcomes: dict[str, float]
    """A row of runs.csv: `infection_ratio`, `infected`, then the mode's own. NaN means none."""
    tables: dict[str, Columns]
    """Rows kept run by run. `daily` has `day`, `infection_ratio` and `infected`."""
    tallies: dict[str, Columns] = field(default_factory=dict)
    """Tables kept only as a mean over runs: the last column, by the values of the others."""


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
            f"{scenario._source} is in {scenario.mode} mode, which cannot be fitted. To estimate "
            "R0 from case counts, use: shipsim fit seir --data FILE."
        )

    @abstractmethod
    def simulate(
        self, scenarios: Sequence[Scenario], runs: range, advance: Advance
    ) -> list[list[RunRecord]]:
        """For each scenario, its runs in order. A record depends on its scenario and run alone."""
