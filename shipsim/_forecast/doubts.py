"""Whether the kept outbreaks follow the ship's own counts."""

import numpy as np
from scipy.special import betainc

from shipsim._forecast.bank import Kept
from shipsim._forecast.known import Count
from shipsim._forecast.question import Question
from shipsim._forecast.weights import FLOOR, SIZE, compared, quantiles, simulated
from shipsim._scenario.schema import date_of

_RARE = 0.005
"""A count is not followed if the chance of one so far out, among all the counts, is below this."""
_TOTAL_FACTOR, _TOTAL_SLACK = 1.6, 6
_WHO = {(0,): " among passengers", (1,): " among the crew", (0, 1): ""}


def miss(question: Question, kept: Kept) -> str | None:
    """What they do not follow, in a sentence."""
    known, counts = question.known, compared(question.known)
    seen, theirs = np.round([count.cases for count in counts]), simulated(kept.logs, counts)
    chance = SIZE / (SIZE + theirs + FLOOR)
    at_most = kept.shares @ betainc(SIZE, seen + 1, chance)
    at_least = 1 - kept.shares @ betainc(SIZE, np.maximum(seen, 1), chance) * (seen > 0)
    tails = 2 * np.minimum(at_most, at_least)
    if tails[worst := int(tails.argmin())] < _RARE / len(counts):
        (usual,) = quantiles(theirs[:, worst], kept.shares, [0.5])
        return (
            f"The log has {seen[worst]:,.0f} new cases{_WHO[counts[worst].roles]} "
            f"{_when(question, counts[worst])}, and the nearest outbreaks about {usual:,.0f}."
        )
    (total,) = quantiles(kept.logs.sum(axis=(1, 2)), kept.shares, [0.5])
    if max(total, known.total) > _TOTAL_FACTOR * min(total, known.total) + _TOTAL_SLACK:
        return f"The log has {known.total:,} cases, and the nearest outbreaks about {total:,.0f}."
    return None


def _when(question: Question, count: Count) -> str:
    first, last = (date_of(question.scenario, day) for day in (count.first, count.last))
    end = f"{last.day} {last:%B}"
    return f"on {end}" if first == last else f"from {first.day} {first:%B} to {end}"
