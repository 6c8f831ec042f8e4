"""The range over which a key is varied, and the values that it takes there."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from itertools import islice
from typing import Any

from shipsim._base.errors import InputError
from shipsim._scenario.load import load_scenario, parse_value
from shipsim._scenario.schema import Scenario, value_at
from shipsim._study.design import decimal

_OF_THE_STUDY = ("seed", "runs", "walks", "detail_runs", "format", "network.graphs")


@dataclass(frozen=True)
class Range:
    """A key that is `whole` takes only whole numbers. One that is `dated` has them as ordinals."""

    key: str
    low: float
    high: float
    whole: bool
    dated: bool

    def value(self, number: float) -> float | date:
        """A number of the range as the scenario takes it."""
        if self.dated:
            return date.fromordinal(round(number))
        return round(number) if self.whole else number

    def level(self, share: float) -> float:
        """The number that lies nearest to so far along, the ends included."""
        number = self.low + share * (self.high - self.low)
        return round(number) if self.whole else float(f"{number:.12g}")

    def draw(self, share: float) -> float:
        """As `level`, but an even `share` makes every whole number as likely as the others."""
        if not self.whole:
            return self.level(share)
        return min(self.low + math.floor(share * (self.high - self.low + 1)), self.high)


def ranges_of(scenario: Scenario, vary: dict[str, Any]) -> list[Range]:
    """From "LOW:HIGH" or a pair, for each key. The ends may be numbers, shares or dates."""
    ends = {key.strip(): _ends(key.strip(), given) for key, given in vary.items()}
    # Together, since one key may need another, as the start of a measure needs its strength.
    loaded = [load_scenario(scenario, {k: pair[at] for k, pair in ends.items()}) for at in (0, 1)]
    ranges = []
    for key, (low, high) in ends.items():
        held = value_at(loaded[0], key)
        held = held[0] if isinstance(held, tuple) else held
        if isinstance(held, bool) or not isinstance(held, int | float | date):
            raise InputError(f"{key} is not a number, so it has no range. Use sweep for it.")
        dated = isinstance(low, date)
        numbers = [end.toordinal() if dated else end for end in (low, high)]
        ranges.append(Range(key, numbers[0], numbers[1], not isinstance(held, float), dated))
    return ranges


def _ends(key: str, given: Any) -> tuple[Any, Any]:
    if key in _OF_THE_STUDY:
        raise InputError(f"{key} is no assumption of the model. Vary other keys.")
    parts = given.split(":") if isinstance(given, str) else given
    try:
        low, high = map(_end, islice(parts, 3) if isinstance(parts, Iterable) else ())
        in_order = low < high
    except (ValueError, ArithmeticError, TypeError):
        raise InputError(
            f"{key}={given} is not a range. Give its two ends as LOW:HIGH, such as 0.5:0.9, "
            "10%:30% or 2020-01-22:2020-01-28."
        ) from None
    if not in_order:
        raise InputError(f"{key}={given} is an empty range. Give the lower end first.")
    return low, high


def _end(given: Any) -> Any:
    if isinstance(when := parse_value(given) if isinstance(given, str) else given, date):
        return date.fromordinal(when.toordinal())
    number = decimal(str(given))
    return int(number) if number == number.to_integral() else float(number)
