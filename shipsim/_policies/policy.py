"""The base of every policy, and when one is in force."""

from abc import ABC, abstractmethod
from datetime import date

from shipsim._policies.bridge import Bridge
from shipsim._scenario.schema import day_number
from shipsim._scenario.values import when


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
    _started = False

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


def act_if_in_force(policy: Policy, bridge: Bridge) -> None:
    """Start a policy if its time has come, and let it act unless it has been lifted."""
    scenario = bridge._state.scenario
    by_date = policy.start is not None and bridge.day >= day_number(scenario, policy.start)
    by_cases = policy.at_cases is not None and bridge.confirmed.sum() >= policy.at_cases
    policy._started |= bool(by_date or by_cases) or (policy.start, policy.at_cases) == (None, None)
    lifted = policy.until is not None and bridge.day > day_number(scenario, policy.until)
    if policy._started and not lifted:
        policy.act(bridge)
