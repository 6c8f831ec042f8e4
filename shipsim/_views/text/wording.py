"""Numbers, and the names of a study's points, as people read them."""

import math
from collections.abc import Callable, Mapping
from typing import Any


def percent(share: float | None) -> str:
    """A share, with enough digits to tell a small one from zero."""
    if share is None:
        return "n/a"
    return f"{100 * share:.2g}%" if 0 < abs(share) < 0.001 else f"{100 * share:.1f}%"


def chance(share: float) -> str:
    """A share of runs, in whole per cent unless it is small, or that would round it to all."""
    if 0 < share < 0.1:
        return f"{_figures(100 * share, 1 if share < 0.001 else 2)}%"
    return percent(min(share, 0.999)) if 0.99 < share < 1 else f"{share:.0%}"


def small_percent(share: float | None) -> str:
    """A share that is often below 1%, where it gets two figures."""
    return f"{_figures(100 * share, 2)}%" if share and share < 0.01 else percent(share)


def mean_count(mean: float) -> str:
    """A mean number of people, which may be far below one."""
    return people(mean) if abs(mean) >= 99.95 else _figures(mean, 3 if abs(mean) >= 1 else 2)


def _figures(value: float, count: int) -> str:
    """So many significant figures at most, and never an exponent."""
    if not value or not math.isfinite(value):
        return "0" if not value else "n/a"
    places = max(count - 1 - math.floor(math.log10(abs(value))), 0)
    return f"{value:.{places}f}".rstrip("0").rstrip(".") if places else f"{value:.0f}"


def people(count: float) -> str:
    """A number of people, to the nearest whole one."""
    return f"{count:,.0f}"


def points(difference: float) -> str:
    """A signed difference of shares, in percentage points."""
    if 0 < abs(difference) < 0.001:
        return "+" * (difference > 0) + _figures(100 * difference, 2)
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
    """A point's own name, or its varied values, or else its scenario's name."""
    if "name" in result["values"]:
        return result["values"]["name"]
    pairs = [f"{key} = {value_text(value)}" for key, value in result["values"].items()]
    return ", ".join(pairs) or result["scenario"]


def with_interval(found: Mapping[str, Any], show: Callable[[Any], str] = amount) -> str:
    """An estimate, and after it the middle 95% of draws or runs if they differ."""
    low, high, estimate = show(found["low"]), show(found["high"]), estimate_of(found)
    if low == high:
        return low
    return f"{low} to {high}" if estimate is None else f"{show(estimate)} ({low} to {high})"


def estimate_of(found: Mapping[str, Any]) -> float | None:
    """None if there is only a mean, and far values have pulled it out of the interval."""
    value = found.get("estimate", found["mean"])
    if value is None or found["low"] == found["high"]:
        return found["low"]
    return value if found["low"] <= value <= found["high"] else None


def only_some(shown: int, every: int) -> str:
    """A sentence to end a caption with, if some of the settings are left out."""
    return f" {shown} of the {every:,} settings are shown." * (shown < every)
