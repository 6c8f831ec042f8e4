"""The base of a user's own measures."""

from abc import ABC, abstractmethod
from datetime import date

from shipsim._disease.measures.bridge import Bridge
from shipsim._params.values import when


class Policy(ABC):
    """Subclass this and override `act` to add a measure. Each run gets its own copy.

    Args:
        start: The date or day number on which it starts.
        at_cases: Or the number of confirmed cases, if that comes first. With neither, day 1.
        until: Its last date or day number.
    """

    start: date | int | None = None
    at_cases: int | None = None
    until: date | int | None = None

    def __init__(
        self,
        *,
        start: date | int | str | None = None,
        at_cases: int | None = None,
        until: date | int | str | None = None,
    ) -> None:
        self.start, self.at_cases, self.until = when(start), at_cases, when(until)

    @abstractmethod
    def act(self, bridge: Bridge) -> None:
        """Give the day's orders. It is called each morning while the policy is in force."""
