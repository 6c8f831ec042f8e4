"""Numbers, and the names of a study's points, as people read them."""

from collections.abc import Callable, Mapping
from typing import Any

RANGES = ("Middle 95% of runs", "95% interval of the mean")


def percent(share: float | None) -> str:
    """A share, with enough digits to tell a small one from zero."""
    if share is None:
        return "n/a"
    return f"{100 * share:.2g}%" if 0 < abs(share) < 0.001 else f"{100 * share:.1f}%"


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


def value_text(value: Any) -> str:
    """A swept value."""
    return f"{value:g}" if isinstance(value, float) else str(value)


def label(result: Mapping[str, Any]) -> str:
    """A point's varied values, or else its scenario's name."""
    pairs = [f"{key} = {value_text(value)}" for key, value in result["values"].items()]
    return ", ".join(pairs) or result["scenario"]


def mean_of(result: Mapping[str, Any], outcome: str = "infection_ratio") -> float | None:
    """The mean of one of a point's outcomes, if it has any."""
    return result["outcomes"].get(outcome, {}).get("mean")


def ranges(outcome: Mapping[str, Any], show: Callable[[float], str]) -> list[str]:
    """An outcome's two intervals, to go under `RANGES`."""
    return [
        "n/a" if outcome.get(low) is None else f"{show(outcome[low])} to {show(outcome[high])}"
        for low, high in (("low", "high"), ("mean_low", "mean_high"))
    ]
