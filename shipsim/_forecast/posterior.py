"""Finding the outbreaks that could be the ship's own, and checking that they follow her log.

The likelihood of a simulated log x, given the ship's counts y, is negative binomial:

    L = NB(sum y | sum x + FLOOR, TOTAL_SIZE) * prod_i NB(y_i | x_i + FLOOR, SIZE)
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.special import nbdtr, nbdtrc

from shipsim._base.random import stream
from shipsim._forecast.candidates import simulate_logs
from shipsim._forecast.prior import SIDES, draws_at
from shipsim._forecast.question import Count, Known, Question
from shipsim._inference.importance_sampling import (
    PosteriorSample,
    Runs,
    Stopping,
    importance_sampling,
    quantiles,
)
from shipsim._inference.likelihoods import negative_binomial_of_size
from shipsim._inference.priors import Floats
from shipsim._runner.runner import Runner
from shipsim._scenario.schema import date_of

SIZE, FLOOR = 10, 0.5
"""Each count is negative binomial, of this size, about the simulated count plus the floor."""
TOTAL_SIZE = 40
"""The total is held closer. The floors of many days would otherwise favour too few cases."""
MANY_CASES, _RECENT_DAYS, _POOLED_DAYS = 100, 3, 3
_USUAL_RUNS, _FEWEST_RUNS, _USUAL_PERSON_DAYS = 24_000, 8_000, 8_000
_RARE = 0.005
"""A count is not followed if the chance of one so far out, among all the counts, is below this."""
_TOTAL_FACTOR, _TOTAL_SLACK = 1.6, 6
_WHO = {(0,): " among passengers", (1,): " among the crew", (0, 1): ""}


def usual_runs(question: Question) -> int:
    """Fewer where each costs more."""
    people = question.scenario.people
    person_days = ((people.passengers or 0) + (people.crew or 0)) * question.known.today
    return int(np.clip(_USUAL_RUNS * _USUAL_PERSON_DAYS / person_days, _FEWEST_RUNS, _USUAL_RUNS))


def sample_posterior(question: Question, most: int, runner: Runner) -> PosteriorSample:
    """Simulate at most so many outbreaks up to today. The sample's `data` are their logs."""
    scenario, known = question.scenario, question.known
    bound = partial(best_log_likelihoods, known)

    def logs_at(runs: Runs, points: Floats, stopping: Stopping) -> tuple[NDArray[np.int32], Floats]:
        inputs = {"run": runs, **draws_at(points, scenario, known.today), **stopping._asdict()}
        found = simulate_logs(scenario, known.today, known.clock, inputs, runner, bound)
        return found["counts"], found["survival"]

    runner.progress.start("Simulating outbreaks up to today", most)
    random = stream(scenario.seed, 0, "forecast")
    return importance_sampling(
        logs_at, partial(log_likelihoods, known=known), len(SIDES), most, random
    )


def compared(known: Known) -> list[Count]:
    """With many cases, no outbreak could match every day, so the older days are pooled."""
    if known.total <= MANY_CASES:
        return list(known.counts)
    pools: dict[tuple[tuple[int, ...], int], list[Count]] = defaultdict(list)
    for count in known.counts:
        age = known.today - count.last
        pool = age if age < _RECENT_DAYS else _RECENT_DAYS + (age - _RECENT_DAYS) // _POOLED_DAYS
        pools[count.roles, pool].append(count)
    return [
        Count(found[0].first, found[-1].last, roles, sum(count.cases for count in found))
        for (roles, _), found in pools.items()
    ]


def simulated(logs: NDArray[np.int32], counts: Sequence[Count]) -> Floats:
    """By run, what each count would have been."""
    columns = [logs[:, c.first - 1 : c.last, list(c.roles)].sum(axis=(1, 2)) for c in counts]
    return np.stack(columns, axis=1).astype(np.float64)


def log_likelihoods(logs: NDArray[np.int32], known: Known) -> Floats:
    """By run."""
    return best_log_likelihoods(known, logs, known.today)


def best_log_likelihoods(known: Known, logs: NDArray[np.int32], day: int) -> Floats:
    """By run, after a day: the log-likelihood if every count that can still rise comes out best.

    A negative binomial gives a count its greatest chance when that count is its mean.
    """
    counts = compared(known)
    seen, theirs = np.array([count.cases for count in counts]), simulated(logs, counts)
    means, total = theirs + FLOOR, theirs.sum(axis=1, keepdims=True) + FLOOR
    if day < known.today:
        may_rise = [count.last > day or known.clock == "onset" for count in counts]
        means, total = np.maximum(means, seen * may_rise), np.maximum(total, seen.sum())
    by_count = negative_binomial_of_size(seen, means, SIZE)
    return by_count + negative_binomial_of_size(seen.sum(keepdims=True), total, TOTAL_SIZE)


def posterior_predictive_check(question: Question, posterior: PosteriorSample) -> str | None:
    """What the sample does not follow, in a sentence: one count far in a tail, or the total."""
    known, counts = question.known, compared(question.known)
    seen, theirs = np.round([count.cases for count in counts]), simulated(posterior.data, counts)
    chance, whole = SIZE / (SIZE + theirs + FLOOR), seen.astype(int)
    at_most = posterior.weights @ nbdtr(whole, SIZE, chance)
    at_least = np.where(
        whole, posterior.weights @ nbdtrc(np.maximum(whole - 1, 0), SIZE, chance), 1
    )
    tails = 2 * np.minimum(at_most, at_least)
    if tails[worst := int(tails.argmin())] < _RARE / len(counts):
        (usual,) = quantiles(theirs[:, worst], posterior.weights, [0.5])
        return (
            f"The log has {seen[worst]:,.0f} new cases{_WHO[counts[worst].roles]} "
            f"{_when(question, counts[worst])}, and the nearest outbreaks about {usual:,.0f}."
        )
    (total,) = quantiles(posterior.data.sum(axis=(1, 2)), posterior.weights, [0.5])
    if max(total, known.total) > _TOTAL_FACTOR * min(total, known.total) + _TOTAL_SLACK:
        return f"The log has {known.total:,} cases, and the nearest outbreaks about {total:,.0f}."
    return None


def _when(question: Question, count: Count) -> str:
    first, last = (date_of(question.scenario, day) for day in (count.first, count.last))
    end = f"{last.day} {last:%B}"
    return f"on {end}" if first == last else f"from {first.day} {first:%B} to {end}"
