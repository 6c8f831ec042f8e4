"""What a mode must provide, with an estimate of its work to within a factor of two or so."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

from shipsim._base.errors import InputError
from shipsim._base.progress import Advance, Progress
from shipsim._base.records import Piece, Table
from shipsim._modes.twins import remedy
from shipsim._scenario.schema import COMMON_KEYS, MODE_KEYS, Scenario, origin

if TYPE_CHECKING:
    from shipsim._modes.fits import Fit, FitRequest


WALK_S = 0.55e-3
"""For one person and day, on one core."""
_NUMBER_BYTES = 8
_LABEL_BYTES = 30
"""The scenario's name and the date, which only the CSV files hold."""


@dataclass(frozen=True)
class Cost:
    """Costs add up."""

    seconds: float = 0
    """Of one core, for work that workers can share."""
    lone_seconds: float = 0
    """For work that one process does alone."""
    table_bytes: float = 0
    """The result's CSV files."""
    piece_bytes: float = 0
    """The finished runs, which are kept until the tables are written."""
    cache_bytes: float = 0
    on_time: tuple[str, ...] = ()
    """Sentences to add if it takes long."""
    on_size: tuple[str, ...] = ()
    """Sentences to add if it is large."""

    def __add__(self, other: "Cost") -> "Cost":
        sums = [getattr(self, field.name) + getattr(other, field.name) for field in fields(self)]
        return Cost(*(tuple(dict.fromkeys(s)) if isinstance(s, tuple) else s for s in sums))  # type: ignore[arg-type]


def of_rows(rows: float, columns: int, characters: float) -> Cost:
    """A table whose columns take so many characters each, in the mean."""
    return Cost(
        table_bytes=rows * (_LABEL_BYTES + columns * characters),
        piece_bytes=rows * columns * _NUMBER_BYTES,
    )


class Mode(ABC):
    """A model of an outbreak on a ship."""

    stochastic = True
    recurring_tables: tuple[str, ...] = ()
    """Those that most keys leave alone. A sweep gives them only where they change."""
    worth_workers = True
    """False where a run costs so little that starting a process would dwarf it."""

    def check(self, scenario: Scenario) -> Sequence[str]:
        """Raise InputError for whatever would stop a run, and return notes for the user."""
        return ()

    def ignores(self, scenario: Scenario, key: str) -> str | None:
        """If a dotted key has no effect, the reason and the remedy, to follow its name."""
        if key.split(".")[0] in (*COMMON_KEYS, *MODE_KEYS[scenario.mode]):
            return None
        return self._unread(scenario, key)

    def notes_on(self, scenario: Scenario, table: Callable[[str], Table]) -> Sequence[str]:
        """Notes on what came of the runs, given a reader of their tables."""
        return ()

    def _unread(self, scenario: Scenario, key: str) -> str:
        return f"has no effect in {scenario.mode} mode. {remedy(key, scenario.mode)}"

    def runs_per_task(self, scenario: Scenario) -> int:
        """Runs are sent to workers, and saved, so many at a time."""
        return 1

    def shared_work(self, scenario: Scenario) -> Hashable:
        """Scenarios with equal values reach `simulate` together."""
        return None

    def prepare(self, scenarios: Sequence[Scenario], workers: int, progress: Progress) -> None:  # noqa: B027
        """Do, on this machine's cores, the work that many tasks will want."""

    def warm_up(self, scenarios: Sequence[Scenario]) -> None:  # noqa: B027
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

    def fit_cost(self, scenario: Scenario, method: str | None) -> Cost:
        """About what a fit will take."""
        return Cost()

    @abstractmethod
    def cost(self, scenarios: Sequence[Scenario]) -> Cost:
        """About what all the runs of these checked scenarios will take."""

    @abstractmethod
    def simulate(self, scenarios: Sequence[Scenario], runs: range, advance: Advance) -> list[Piece]:
        """These runs of each scenario. A run's rows depend on its scenario and number alone."""
