"""Whether a fitted model follows the data that it was fitted to."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shipsim._inference.priors import Floats
from shipsim._modes.fits import Fit
from shipsim._scenario.schema import date_of

_TYPICAL_SHARE = 0.2
_WORST_SHARE = 0.4
"""A fit misses if its running total is out by these shares of all the cases, beyond chance."""


@dataclass(frozen=True)
class Check:
    """How far the model's running total is from the data's, in cases."""

    typical_gap: float
    miss: str | None
    """What is wrong, in a sentence, if the model does not follow the data."""


def check(fit: Fit, daily: pd.DataFrame) -> Check:
    """A model of chance is judged by the nearest that it came, since many outbreaks die out."""
    rows = fit.observations.fitted
    totals = np.array([row.total for row in rows], float)
    curve = _nearest_run(fit, daily, totals) if fit.expected is None else fit.expected
    gaps, most = np.abs(curve - totals), totals.max()
    typical, worst = float(np.sqrt(np.mean(gaps**2))), int(gaps.argmax())
    allowed = _TYPICAL_SHARE * most + np.sqrt(most)
    if fit.expected is None:  # Its few runs may all be unlucky, where its many trials were not.
        follows = min(typical, fit.convergence.get("tolerance", typical)) <= allowed
    else:
        follows = typical <= allowed and gaps[worst] <= _WORST_SHARE * most + 3 * np.sqrt(most)
    if follows:
        return Check(typical, None)
    row, who = rows[worst], "its nearest run" if fit.expected is None else "it"
    return Check(
        typical,
        f"By {date_of(fit.observations.scenario, row.day)} {who} has {curve[worst]:,.0f} cases"
        f"{row.deck and f' on deck {row.deck}'}, where {row.total:,} were counted.",
    )


def _nearest_run(fit: Fit, daily: pd.DataFrame, totals: Floats) -> Floats:
    days = [row.day for row in fit.observations.fitted]
    curves = daily.pivot(index="run", columns="day", values=fit.cases_column)[days].to_numpy(float)
    return curves[((curves - totals) ** 2).sum(axis=1).argmin()]
