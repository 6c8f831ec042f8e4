"""Log-likelihoods of observed counts. `expected` has a row for each set of parameters."""

import numpy as np
from scipy.special import gammaln

from shipsim._inference.priors import Floats

_LEAST_EXPECTED = 1e-9
"""A case where none is expected counts heavily against a fit, but does not rule it out."""
_TWIN_SD = 100


def poisson(counts: Floats, expected: Floats) -> Floats:
    """Independent counts whose variance is their mean."""
    mean = np.maximum(expected, _LEAST_EXPECTED)
    return (counts * np.log(mean) - mean - gammaln(counts + 1)).sum(axis=1)


def negative_binomial(counts: Floats, expected: Floats, dispersion: Floats) -> Floats:
    """Independent counts whose variance is 1 + `dispersion` times their mean.

    Sums of such counts are of the same kind, so a count may cover any number of days. A variance
    that grew with the mean's square would also excuse a curve far above all the data.
    """
    odds = dispersion[:, None]
    size = np.maximum(expected, _LEAST_EXPECTED) / odds
    return _log_pmf(counts, size, -np.log1p(odds), -np.log1p(1 / odds)).sum(axis=1)


def negative_binomial_of_size(counts: Floats, expected: Floats, size: float) -> Floats:
    """Independent counts whose variance is mean + mean^2 / `size`."""
    logs = np.log(size / (size + expected)), np.log(expected / (size + expected))
    return _log_pmf(counts, size, *logs).sum(axis=1)


def _log_pmf(counts: Floats, size: Floats | float, log_p: Floats, log_q: Floats) -> Floats:
    """The logarithm of the negative binomial, Gamma(k + n) / (Gamma(n) k!) p^n q^k.

    That of scipy.stats takes only whole counts, and cases with no date are shared out in fractions.
    """
    ways = gammaln(counts + size) - gammaln(size) - gammaln(counts + 1)
    return ways + size * log_p + counts * log_q


def binomial(totals: Floats, expected: Floats, people: Floats) -> Floats:
    """Equation 9 of Lai et al. (2021), which takes running totals as independent."""
    mean = np.clip(expected, _LEAST_EXPECTED, people - _LEAST_EXPECTED)
    return (totals * np.log(mean) + (people - totals) * np.log(people - mean)).sum(axis=1)


def twin_normal(totals: Floats, expected: Floats) -> Floats:
    """Their equation 6: a normal term for the cases, and an equal one for everybody else."""
    return -(((totals - expected) / _TWIN_SD) ** 2).sum(axis=1)
