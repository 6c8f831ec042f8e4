"""From the posterior sample's futures to a forecast's summary and tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from shipsim._base.keys import nested
from shipsim._base.records import Table
from shipsim._forecast.prior import Draws
from shipsim._forecast.question import Known
from shipsim._inference.importance_sampling import PosteriorSample, effective_sample, quantiles
from shipsim._inference.priors import Floats
from shipsim._interventions import INTERVENTIONS
from shipsim._interventions._base import worst_share
from shipsim._params.outbreak import THRESHOLDS
from shipsim._study.options import Option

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


def spread(values: NDArray[Any], weights: Floats) -> dict[str, float] | None:
    """The median and the middle 90%. None if the disease does not say."""
    if np.isnan(values).any():
        return None
    ends = quantiles(values, weights, [0.5, 0.05, 0.95]).tolist()
    return dict(zip(("median", "low", "high"), (round(end, 4) for end in ends), strict=True))


def headline(known: Known, heads: Heads, found: Table, weights: Floats) -> dict[str, Any]:
    """The cases on arrival, and the chances of passing each threshold."""
    worst = worst_share(confirmed(known, heads, found)[:, -1], heads)
    on_arrival = spread(totals(known, heads, found)[:, -1], weights) or {}
    return {
        "on_arrival": {name: int(value) for name, value in on_arrival.items()},
        "chance_over": {
            f"{s:.0%}": round(float(weights @ (worst >= s)), 6) for s in THRESHOLDS.values()
        },
    }


def as_things_are(
    known: Known, heads: Heads, found: Table, posterior: PosteriorSample, draws: Draws
) -> dict[str, Any]:
    """All of the summary's `forecast` that no option changes."""
    weights = posterior.weights
    gap = known.total - found["past"][:, -1].sum(axis=1)
    sure = worst_share(np.array(known.by_role), heads), known.total / heads.sum()
    return {
        "known": known.total,
        **headline(known, heads, found, weights),
        "already_over": [f"{s:.0%}" for s in THRESHOLDS.values() if max(sure) >= s],
        **{name: spread(found[name], weights) for name in _RANGES},
        "infected_so_far": spread(np.clip(found["infected_so_far"] + gap, 0, heads.sum()), weights),
        "effective_sample": round(effective_sample(weights), 1),
        "simulated": posterior.simulated,
        "kept": len(weights),
        "power": round(posterior.power, 4),
        "came_on_board": {
            "boarded_infected": spread(found["boarded_infected"], weights),
            "meal": _way_in(found["by_a_meal"], draws["meal_on"], weights),
            "port": _way_in(found["in_port"], draws["port_on"], weights),
        },
    }


def _way_in(infected: NDArray[Any], days: Floats, weights: Floats) -> dict[str, Any]:
    weight = weights * (infected >= _SOME) * (days > 0)
    if not weight.any():
        return {"chance": 0.0}
    likeliest = int(np.bincount(days.astype(int), weight).argmax())
    return {
        "chance": round(float(weight.sum()), 6),
        "day": likeliest,
        "infected": spread(infected, weight),
    }


def ranked(
    known: Known, heads: Heads, options: Sequence[Option], futures: Sequence[Table], weights: Floats
) -> list[dict[str, Any]]:
    """The options, by the infections that they prevent by arrival. The first future has none."""
    usual, measures, above = futures[0], [], None
    pairs = zip(options, futures[1:], strict=True)
    for option, found in sorted(pairs, key=lambda pair: float(weights @ pair[1]["infected"])):
        prevented = usual["infected"] - found["infected"]
        measures.append(
            {
                "name": option.name,
                "prevented": _effect(prevented, weights),
                **headline(known, heads, found, weights),
                **{
                    name: round(float(weights @ (found[name] - usual[name])), 2)
                    for name in ("cost", "confined_days", "tests")
                },
                "like_nothing": _alike(prevented, 0 * prevented, weights),
                "like_the_one_above": above is not None and _alike(above, prevented, weights),
                "is_bundle": option.is_bundle,
                "finds_cases": _finds_cases(option, found["tests"] - usual["tests"]),
                "settings": nested(option.keys),
            }
        )
        above = prevented
    return measures


def _finds_cases(option: Option, extra_tests: NDArray[Any]) -> bool:
    """Whether it brings more of the infected to light. Only its tests show that of a policy."""
    finders = {name for name, kind in INTERVENTIONS.items() if kind.finds_cases}
    turned_on = {key.split(".")[0] for key, value in option.keys.items() if value is not False}
    return bool(turned_on & finders or (option.policies and extra_tests.sum() > 0))


def _effect(values: NDArray[Any], weights: Floats) -> dict[str, float]:
    """The mean, and the middle 90%, widened to it where a few outbreaks carry all the effect."""
    mean, (low, high) = float(weights @ values), quantiles(values, weights, [0.05, 0.95])
    found = {"mean": mean, "low": min(low, mean), "high": max(high, mean)}
    return {name: round(float(value), 2) for name, value in found.items()}


def _alike(first: NDArray[Any], second: NDArray[Any], weights: Floats) -> bool:
    """Whether two paired effects differ by under two standard errors, half a person or 5%."""
    gap = weights @ (first - second)
    error = np.sqrt(np.sum((weights * (first - second - gap)) ** 2))
    return bool(abs(gap) <= max(2 * error, 0.5, _LEAST_GAP * abs(weights @ first)))


def fan(known: Known, heads: Heads, found: Table, posterior: PosteriorSample) -> pd.DataFrame:
    """The running total's quantiles: of the kept outbreaks' own logs, and then of the forecast."""
    parts = {
        "fitted": (1, posterior.data.sum(axis=2).cumsum(axis=1)),
        "forecast": (known.today, totals(known, heads, found)),
    }
    return pd.concat(
        pd.DataFrame(
            {"part": part, "day": first + np.arange(values.shape[1])}
            | dict(
                zip(
                    FAN,
                    quantiles(values, posterior.weights, [*FAN.values()]).astype(int),
                    strict=True,
                )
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
