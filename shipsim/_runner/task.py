"""The unit of work that is sent to a worker, and what comes back."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from shipsim._base.progress import Advance
from shipsim._base.records import Piece
from shipsim._scenario.schema import Scenario


@dataclass(frozen=True)
class Done:
    """What came of one point's share of a task."""

    point: int
    runs: range
    piece: Piece
    failures: dict[int, str]
    """Why each failed run did."""


@dataclass(frozen=True)
class Task(ABC):
    """Some runs. On a cluster, its `scenarios` are replaced by ones that name copies of files."""

    scenarios: dict[int, Scenario]
    runs: range

    @property
    def size(self) -> int:
        """The number of runs that it makes."""
        return len(self.runs)

    @abstractmethod
    def perform(self, advance: Advance = lambda share: None) -> list[Done]:
        """Make them."""
