"""Prior distributions, and the standard normal scores in which the samplers move."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv, ndtr, ndtri

from shipsim._params.fitting import prior_terms

Floats = NDArray[np.float64]
_TAIL = 1e-15


class Prior:
    """One parameter's prior, from text such as "gamma(53, 278)"."""

    def __init__(self, text: str) -> None:
        self._family, self._a, self._b = prior_terms(text)

    def quantile(self, share: Floats) -> Floats:
        """The values below which these shares of the prior lie."""
        a, b = self._a, self._b
        if self._family == "uniform":
            return uniform(share, a, b)
        if self._family == "log-uniform":
            return log_uniform(share, a, b)
        if self._family == "gamma":
            return gammaincinv(a, share) / b
        return log_normal(share, a, b)


def uniform(share: Floats, low: float, high: float) -> Floats:
    """The quantile function of a uniform distribution."""
    return low + (high - low) * share


def log_uniform(share: Floats, low: float, high: float) -> Floats:
    """That of one whose logarithm is uniform."""
    return low * (high / low) ** share


def log_normal(share: Floats, median: float, sd: float) -> Floats:
    """That of one whose logarithm is normal, with this standard deviation."""
    return median * np.exp(sd * ndtri(share))


def from_scores(priors: Mapping[str, Prior], scores: Floats) -> dict[str, Floats]:
    """Each parameter's values, from a column of scores. Standard normal scores give the prior."""
    shares = np.clip(ndtr(scores), _TAIL, 1 - _TAIL)
    return {name: prior.quantile(shares[:, at]) for at, (name, prior) in enumerate(priors.items())}
