"""Spreads, intervals and differences, claimed only where there are the runs to support them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from shipsim._results.statistics import student_interval

Ends = tuple[float, float]

_LEAST_RUNS = {95: 39, 90: 19, 80: 9}
"""A further run falls outside the range of n runs 2 times in n + 1."""
_LEAST_STEADY_RUNS = 5
_LEAST_LUMPY_RUNS = 50
ENOUGH_RUNS = 500
"""So many seldom miss an outbreak that takes off once in 200 voyages."""


def spread_level(runs: int) -> int | None:
    """The widest middle share, in per cent, that so many runs can mark out."""
    return next((level for level, least in _LEAST_RUNS.items() if runs >= least), None)


def spread_name(runs: int) -> str:
    """What `spread` gives for so many runs."""
    level = spread_level(runs)
    return f"middle {level}% of runs" if level else f"range of the {runs} runs"


def spread(values: ArrayLike, runs: int | None = None, level: int | None = None) -> NDArray[Any]:
    """The ends of `spread_name(runs)`, along the last axis. Another run falls within as often."""
    sample = np.asarray(values, np.float64)
    level = level or spread_level(runs or sample.shape[-1]) or 100
    ends = [(100 - level) / 200, (100 + level) / 200]
    quantile = np.nanquantile if np.isnan(sample).any() else np.quantile
    return quantile(sample, ends, axis=-1, method="weibull")


def mean_interval(values: ArrayLike, lumpy: bool, any_large: bool = True) -> Ends | None:
    """Student's 95% interval of the mean, or None where it would not hold.

    Outbreaks are `lumpy`: some die out and some explode. They need many runs, and the more the
    more skewed they are, at least 28 + 25 times the squared skewness. Unless
    `any_large` one was seen, a rare one could still outweigh them all.
    """
    sample = np.asarray(values, np.float64)
    sample = sample[np.isfinite(sample)]
    least = _LEAST_LUMPY_RUNS if any_large else ENOUGH_RUNS
    if len(sample) < (least if lumpy else _LEAST_STEADY_RUNS):
        return None
    mean, sd = float(sample.mean()), float(sample.std(ddof=1))
    if lumpy and (sd == 0 or len(sample) < 28 + 25 * np.mean(((sample - mean) / sd) ** 3) ** 2):
        return None
    return student_interval(sample)


def between(ends: Any, show: Callable[[float], str]) -> str:
    """Two ends in words."""
    return "too few runs" if ends is None else f"{show(ends[0])} to {show(ends[1])}"


def stand_out(shares: ArrayLike, usual: ArrayLike, trials: ArrayLike) -> NDArray[np.bool_]:
    """Which shares differ from the usual by more than chance gives any of so many, 99 times in 100.

    Each is the mean of `trials` values from 0 to 1, which vary no more than tosses of a coin.
    """
    from scipy.special import betainc

    n, p = np.asarray(trials, float), np.clip(usual, 0, 1)
    hits = np.clip(shares, 0, 1) * n
    so_many = betainc(hits + 1e-9, n - hits + 1, p)
    so_few = betainc(n - hits + 1e-9, hits + 1, 1 - p)
    return np.asarray(np.minimum(so_many, so_few) < 0.005 / max(hits.size, 1))


def cabins_less_noise(cabins: pd.DataFrame, runs: int) -> pd.DataFrame:
    """Each cabin keeps its risk if it is `distinct`, and else has the mean of its role's cabins."""
    usual = _usual(cabins)
    distinct = stand_out(cabins["risk"], usual, runs)
    rest = cabins["risk"].mask(distinct).groupby(_roles(cabins)).transform("mean")
    return cabins.assign(risk=cabins["risk"].where(distinct, rest), distinct=distinct)


def distinct_decks(cabins: pd.DataFrame, runs: int) -> set[str]:
    """The decks whose cabins fare otherwise than those of the same role on the whole ship."""
    by_deck = cabins.assign(usual=_usual(cabins)).groupby("deck")
    means = by_deck[["risk", "usual"]].mean()
    # Mates infect each other, so a cabin counts as one trial.
    distinct = stand_out(means["risk"], means["usual"], runs * by_deck.size())
    return set(means.index[distinct].astype(str))


def _usual(cabins: pd.DataFrame) -> pd.Series:
    return cabins["risk"].groupby(_roles(cabins)).transform("mean")


def _roles(cabins: pd.DataFrame) -> pd.Series:
    return cabins.get("role", pd.Series("", cabins.index))  # The first release gave none.
