"""From the kept outbreaks' futures to a forecast's summary and tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from shipsim._base.records import Table
from shipsim._forecast.bank import Kept
from shipsim._forecast.known import Known
from shipsim._forecast.options import Option
from shipsim._forecast.prior import Floats
from shipsim._forecast.weights import effective_sample, quantiles
from shipsim._interventions._base import worst_share
from shipsim._params.outbreak import THRESHOLDS

Heads = NDArray[np.int64]
FAN = {"low": 0.05, "lower": 0.25, "median": 0.5, "upper": 0.75, "high": 0.95}
_RANGES = ("unknown_today", "left_infected", "admitted")
_SOME = 3
"""A meal or a day in port counts as a way in if it infected so many."""
_LEAST_GAP = 0.05


def confirmed(known: Known, heads: Heads, found: Table) -> NDArray[np.float64]:
    """By run, day from today, and role: the known cases, and those that the run still has to come.

    Cases of no stated role are shared out as the run's own are.
    """
    own = found["past"][:, -1] + heads / heads.sum()
    rest = (known.total - sum(known.by_role)) * own / own.sum(axis=1, keepdims=True)
    return (np.array(known.by_role) + rest)[:, None] + found["to_come"]


def totals(known: Known, heads: Heads, found: Table) -> NDArray[np.int64]:
    """By run and day from today."""
    return np.minimum(known.total + found["to_come"].sum(axis=2), heads.sum())


def spread(values: NDArray[Any], shares: Floats) -> dict[str, float] | None:
    """The median and the middle 90%. None if the disease does not say."""
    if np.isnan(values).any():
        return None
    ends = quantiles(values, shares, [0.5, 0.05, 0.95]).tolist()
    return dict(zip(("median", "low", "high"), (round(end, 4) for end in ends), strict=True))


def headline(known: Known, heads: Heads, found: Table, shares: Floats) -> dict[str, Any]:
    """The cases on arrival, and the chances of passing each threshold."""
    worst = worst_share(confirmed(known, heads, found)[:, -1], heads)
    on_arrival = spread(totals(known, heads, found)[:, -1], shares) or {}
    return {
        "on_arrival": {name: int(value) for name, value in on_arrival.items()},
        "chance_over": {
            f"{s:.0%}": round(float(shares @ (worst >= s)), 6) for s in THRESHOLDS.values()
        },
    }


def as_things_are(known: Known, heads: Heads, found: Table, kept: Kept) -> dict[str, Any]:
    """All of the summary's `forecast` that no option changes."""
    shares, draws = kept.shares, kept.draws
    gap = known.total - found["past"][:, -1].sum(axis=1)
    sure = worst_share(np.array(known.by_role), heads), known.total / heads.sum()
    return {
        "known": known.total,
        **headline(known, heads, found, shares),
        "already_over": [f"{s:.0%}" for s in THRESHOLDS.values() if max(sure) >= s],
        **{name: spread(found[name], shares) for name in _RANGES},
        "infected_so_far": spread(np.clip(found["infected_so_far"] + gap, 0, heads.sum()), shares),
        "effective_sample": round(effective_sample(shares), 1),
        "simulated": kept.simulated,
        "kept": len(shares),
        "power": round(kept.power, 4),
        "came_on_board": {
            "boarded_infected": spread(found["boarded_infected"], shares),
            "meal": _way_in(found["by_a_meal"], draws["meal_on"], shares),
            "port": _way_in(found["in_port"], draws["port_on"], shares),
        },
    }


def _way_in(infected: NDArray[Any], days: Floats, shares: Floats) -> dict[str, Any]:
    weight = shares * (infected >= _SOME) * (days > 0)
    if not weight.any():
        return {"chance": 0.0}
    likeliest = int(np.bincount(days.astype(int), weight).argmax())
    return {
        "chance": round(float(weight.sum()), 6),
        "day": likeliest,
        "infected": spread(infected, weight),
    }


def ranked(
    known: Known, heads: Heads, options: Sequence[Option], futures: Sequence[Table], shares: Floats
) -> list[dict[str, Any]]:
    """The options, by the infections that they prevent by arrival. The first future has none."""
    usual, measures, above = futures[0], [], None
    pairs = zip(options, futures[1:], strict=True)
    for option, found in sorted(pairs, key=lambda pair: float(shares @ pair[1]["infected"])):
        prevented = usual["infected"] - found["infected"]
        measures.append(
            {
                "name": option.name,
                "prevented": _effect(prevented, shares),
                **headline(known, heads, found, shares),
                **{
                    name: round(float(shares @ (found[name] - usual[name])), 2)
                    for name in ("cost", "confined_days", "tests")
                },
                "like_nothing": _alike(prevented, 0 * prevented, shares),
                "like_the_one_above": above is not None and _alike(above, prevented, shares),
                "is_bundle": option.is_bundle,
                "finds_cases": option.finds_cases,
                "settings": option.tables,
            }
        )
        above = prevented
    return measures


def _effect(values: NDArray[Any], shares: Floats) -> dict[str, float]:
    """The mean, and the middle 90%, widened to it where a few outbreaks carry all the effect."""
    mean, (low, high) = float(shares @ values), quantiles(values, shares, [0.05, 0.95])
    found = {"mean": mean, "low": min(low, mean), "high": max(high, mean)}
    return {name: round(float(value), 2) for name, value in found.items()}


def _alike(first: NDArray[Any], second: NDArray[Any], shares: Floats) -> bool:
    """Whether two paired effects differ by under two standard errors, half a person or 5%."""
    gap = shares @ (first - second)
    error = np.sqrt(np.sum((shares * (first - second - gap)) ** 2))
    return bool(abs(gap) <= max(2 * error, 0.5, _LEAST_GAP * abs(shares @ first)))


def fan(known: Known, heads: Heads, found: Table, kept: Kept) -> pd.DataFrame:
    """The running total's quantiles: of the kept outbreaks' own logs, and then of the forecast."""
    parts = {
        "fitted": (1, kept.logs.sum(axis=2).cumsum(axis=1)),
        "forecast": (known.today, totals(known, heads, found)),
    }
    return pd.concat(
        pd.DataFrame(
            {"part": part, "day": first + np.arange(values.shape[1])}
            | dict(
                zip(FAN, quantiles(values, kept.shares, [*FAN.values()]).astype(int), strict=True)
            )
        )
        for part, (first, values) in parts.items()
    )


def observed(known: Known) -> pd.DataFrame:
    """The running total, on the days on which every role's count ends."""
    groups = len({count.roles for count in known.counts})
    lasts = [count.last for count in known.counts]
    days = sorted({day for day in lasts if lasts.count(day) == groups})
    rows = [(d, round(sum(c.cases for c in known.counts if c.last <= d)), True) for d in days]
    return pd.DataFrame(
        [*rows, *((*row, False) for row in known.later)], columns=["day", "cases", "used"]
    )
