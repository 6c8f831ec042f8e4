"""Numbers, and the names of a study's points, as people read them."""

from collections.abc import Mapping, Sequence
from typing import Any


def percent(share: float | None) -> str:
    """A share, with enough digits to tell a small one from zero."""
    if share is None:
        return "n/a"
    return f"{100 * share:.2g}%" if 0 < abs(share) < 0.001 else f"{100 * share:.1f}%"


def chance(share: float) -> str:
    """A share of runs, in whole per cent unless that would round it to none or all."""
    near_an_end = 0 < share < 0.01 or 0.99 < share < 1
    return percent(min(share, 0.999)) if near_an_end else f"{share:.0%}"


def people(count: float) -> str:
    """A number of people, to the nearest whole one."""
    return f"{count:,.0f}"


def points(difference: float) -> str:
    """A signed difference of shares, in percentage points."""
    return f"{100 * difference:+.{2 if abs(difference) < 0.01 else 1}f}"


def amount(value: float | None) -> str:
    """A count or a rate, to about three figures."""
    if value is None:
        return "n/a"
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:.3g}"


def counted(count: int, noun: str) -> str:
    """Such as "1 run" or "5 runs"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listing(words: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def value_text(value: Any) -> str:
    """A swept value."""
    return f"{value:g}" if isinstance(value, float) else str(value)


def label(result: Mapping[str, Any]) -> str:
    """A point's own name, or its varied values, or else its scenario's name."""
    if "name" in result["values"]:
        return result["values"]["name"]
    pairs = [f"{key} = {value_text(value)}" for key, value in result["values"].items()]
    return ", ".join(pairs) or result["scenario"]


def mean_of(result: Mapping[str, Any], outcome: str = "infection_ratio") -> float | None:
    """The mean of one of a point's outcomes, if it has any."""
    return result["outcomes"].get(outcome, {}).get("mean")
