"""Fitting an outbreak's one transmission scale.

It is approximate Bayesian computation by rejection. A first round draws scales from the whole
prior, and a second from the part of it that came near the data. Each run has a fresh carrier and
fresh courses of illness, and the nearest runs are the posterior.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from shipsim._base.errors import Caution, InputError
from shipsim._base.random import stream
from shipsim._inference.priors import Floats, Prior
from shipsim._modes.crowd import ahead
from shipsim._modes.crowd.checks import check
from shipsim._modes.crowd.crowds import setup_of
from shipsim._modes.crowd.fit_runs import FitRuns
from shipsim._modes.fits import PRIOR_DRAWS, Fit, FitRequest, Parameter
from shipsim._modes.observations import Observations, observe
from shipsim._params.fitting import FIXED
from shipsim._params.outbreak import Outbreak
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import Scenario, day_number, origin

_FIRST_ROUND_SHARE = 0.25
_KEPT_SHARE = 0.04
_LEAST_KEPT, _ENOUGH_KEPT = 10, 80
"""A smaller fit keeps up to twice the share, since the ends of a few draws fall short."""


def fit_scale(scenario: Scenario, request: FitRequest) -> Fit:
    """Fit `outbreak.scale` to the running total of confirmed cases."""
    method = request.method_among("abc")
    _require_fittable(scenario)
    keys = scenario.outbreak.model_copy(update=request.options)
    sizes = {"walks": keys.fit_walks, "runs": keys.fit_replays}
    notes = check(load_scenario(scenario, sizes))
    seen = _within_the_voyage(scenario, keys, len(setup_of(scenario).roster))
    seen = replace(seen, notes=[*notes, *seen.notes])
    for note in seen.notes:
        request.progress.note(note)
    prior, random = Prior(keys.scale_prior), stream(scenario.seed, 0, "fit")
    sized = load_scenario(seen.scenario, sizes)
    ahead.walk_ahead([sized], request.workers, request.progress)
    if request.workers > 1:
        ahead.warm_up("outbreak")
    trials = FitRuns(sized, seen, request)
    request.progress.start("Simulating outbreaks", keys.fit_replays + kept_count(keys.fit_replays))
    runs, draws, tolerance = nearest_runs(trials.errors, prior, keys.fit_replays, random)
    best = float(np.exp(np.log(draws).mean()))
    text = (
        f"The {len(runs)} nearest of {keys.fit_replays:,} outbreaks were kept, whose running "
        f"totals miss the data by at most {tolerance:,.0f} (root mean square). They are the "
        "voyages shown, so their agreement is no prediction: at the same scale, others may die out."
    )
    return Fit(
        method,
        seen,
        {"scale": Parameter(draws, prior.quantile(random.random(PRIOR_DRAWS)), estimate=best)},
        {"outbreak.scale": float(f"{best:.3g}")},
        trials.whole(dict(zip(runs.tolist(), draws.tolist(), strict=True))),
        cases_column="confirmed",
        convergence={"converged": True, "text": text, "tolerance": tolerance},
        details={"walks": keys.fit_walks, "replays": keys.fit_replays},
        warnings=[str(note) for note in notes if isinstance(note, Caution)],
        advice="Check the start, the first carriers, the testing, outbreak.reported_share and "
        "outbreak.scale_prior.",
    )


def kept_count(replays: int) -> int:
    """How many of so many outbreaks make the posterior."""
    usual = round(_KEPT_SHARE * replays)
    return max(_LEAST_KEPT, usual, min(2 * usual, _ENOUGH_KEPT))


def nearest_runs(
    errors_at: Callable[[Floats], Floats], prior: Prior, replays: int, random: np.random.Generator
) -> tuple[NDArray[np.intp], Floats, float]:
    """The numbers and scales of the runs kept, and their greatest error.

    `errors_at` makes a new run at each scale, and numbers them from 1.
    """
    first = round(_FIRST_ROUND_SHARE * replays)
    shares = _spread(0, 1, first, random)
    errors = errors_at(prior.quantile(shares))
    near = shares[np.argsort(errors, kind="stable")[: max(_LEAST_KEPT, first // 20)]]
    margin = 0.25 * np.ptp(near)
    low, high = max(near.min() - margin, 0), min(near.max() + margin, 1)
    more = _spread(low, high, replays - first, random)
    shares, errors = np.append(shares, more), np.append(errors, errors_at(prior.quantile(more)))
    within = np.flatnonzero((low <= shares) & (shares <= high))
    kept = np.sort(within[np.argsort(errors[within], kind="stable")[: kept_count(replays)]])
    return kept + 1, prior.quantile(shares[kept]), float(errors[kept].max())


def _within_the_voyage(scenario: Scenario, keys: Outbreak, people: int) -> Observations:
    """The counts up to the last day. Later ones are left out, since each day is a costly walk."""
    until = scenario.days if keys.until is None else day_number(scenario, keys.until)
    keys = keys.model_copy(update={"until": min(until, scenario.days)})
    seen = observe(scenario, keys, people, forecast_days=None)
    return replace(seen, rows=[row for row in seen.rows if row.day <= scenario.days])


def _spread(low: float, high: float, count: int, random: np.random.Generator) -> Floats:
    """Uniform draws, one from each of `count` equal slices, shuffled."""
    return low + (high - low) * (random.permutation(count) + random.random(count)) / count


def _require_fittable(scenario: Scenario) -> None:
    if scenario.infection.rule != "outbreak":
        raise InputError(
            f"{origin(scenario).label} uses the risk rule, which has no cases to fit. Add --set "
            "infection.rule=outbreak, or estimate R0 with: shipsim fit seir --data FILE."
        )
    if scenario.voyages > 1:
        raise InputError(f"{origin(scenario).label}: a fit is to one voyage. Add --set voyages=1.")
    if scenario.outbreak.scale_prior == FIXED:
        raise InputError(
            f"{origin(scenario).label}: outbreak.scale_prior is fixed. Give it a range."
        )
