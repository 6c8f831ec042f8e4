"""Summaries over runs."""

import numpy as np
from numpy.typing import ArrayLike


def describe(values: ArrayLike) -> dict[str, float | None]:
    """The mean, the spread between runs, and Student's 95% interval of the mean.

    Runs in which the outcome is undefined are left out. One run has no `sd` and no interval.
    """
    sample = np.asarray(values, np.float64)
    sample = sample[np.isfinite(sample)]
    found: dict[str, float | None]
    found = dict.fromkeys(("mean", "sd", "low", "high", "mean_low", "mean_high", "median"))
    if len(sample):
        mean = float(sample.mean())
        low, median, high = np.quantile(sample, [0.025, 0.5, 0.975]).tolist()
        found |= {"mean": mean, "low": low, "high": high, "median": median}
    if len(sample) > 1:
        from scipy.special import stdtrit

        sd = float(sample.std(ddof=1))
        margin = float(stdtrit(len(sample) - 1, 0.975)) * sd / len(sample) ** 0.5
        found |= {"sd": sd, "mean_low": mean - margin, "mean_high": mean + margin}
    return found
