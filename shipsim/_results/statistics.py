"""Summaries and confidence intervals over runs. SciPy is loaded only when one is needed."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from shipsim._results.findings import Statistics


def describe(values: ArrayLike) -> Statistics:
    """The mean, the spread between runs, and Student's 95% interval of the mean.

    Runs in which the outcome is undefined are left out. One run has no `sd` and no interval.
    """
    sample = np.asarray(values, np.float64)
    sample = sample[np.isfinite(sample)]
    mean = sd = low = high = mean_low = mean_high = median = None
    if len(sample):
        mean = float(sample.mean())
        low, median, high = np.quantile(sample, [0.025, 0.5, 0.975]).tolist()
    if len(sample) > 1:
        sd, (mean_low, mean_high) = float(sample.std(ddof=1)), student_interval(sample)
    return Statistics(
        mean=mean, sd=sd, low=low, high=high, mean_low=mean_low, mean_high=mean_high, median=median
    )


def student_interval(sample: NDArray[np.float64]) -> tuple[float, float]:
    """The 95% interval of the mean of n values: mean ± t(0.975, n - 1) sd / √n."""
    from scipy.special import stdtrit

    mean, sd = float(sample.mean()), float(sample.std(ddof=1))
    margin = float(stdtrit(len(sample) - 1, 0.975)) * sd / len(sample) ** 0.5
    return mean - margin, mean + margin


def clopper_pearson(hits: int, runs: int, among: int = 1) -> tuple[float, float]:
    """The exact 95% interval of a chance, from k hits in n runs. It holds for any n.

    Its ends are the a/2 quantile of Beta(k, n - k + 1) and the 1 - a/2 quantile of
    Beta(k + 1, n - k). With Bonferroni's a = 0.05 / `among`, so many intervals all hold at once.
    """
    from scipy.special import betaincinv

    tail = 0.025 / among
    low = betaincinv(hits, runs - hits + 1, tail) if hits else 0
    high = betaincinv(hits + 1, runs - hits, 1 - tail) if hits < runs else 1
    return float(low), float(high)
