"""The prior in words, beside what the log made of it."""

from collections.abc import Iterator

import numpy as np

from shipsim._base.random import stream
from shipsim._forecast.prior import SIDES, Draws, Floats, draws_at
from shipsim._forecast.weights import quantiles
from shipsim._scenario.schema import Scenario

_SHOWN = {
    "scale": ("Rate of spread, against the disease's usual", "{:.1f}"),
    "reported_share": ("The ill who come forward", "{:.0%}"),
    "report_delay": ("Their mean delay, in days", "{:.1f}"),
    "crew_susceptibility": ("The crew's susceptibility, against passengers'", "{:.0%}"),
    "responds_at": ("The ship responds of itself at this share reported", "{:.1%}"),
    "response_cut": ("That response cuts spread by", "{:.0%}"),
}
_WAYS_IN = {"meal_on": "Chance of a contaminated meal", "port_on": "Chance that it came in a port"}
_PRIOR_DRAWS = 20_000


def assumed(
    scenario: Scenario, today: int, draws: Draws, shares: Floats
) -> Iterator[dict[str, str]]:
    """A row for each value: its middle 90% `before` and `after`."""
    points = stream(0, 0, "assumed").uniform(1e-9, 1 - 1e-9, (_PRIOR_DRAWS, len(SIDES)))
    sides = {
        "before": (draws_at(points, scenario, today), np.ones(len(points))),
        "after": (draws, shares),
    }
    for name, (what, form) in {
        "prevalence": ("The share who boarded infected", "{:.2%}"),
        **_SHOWN,
    }.items():
        ends = {side: quantiles(d[name], w, [0.05, 0.95]) for side, (d, w) in sides.items()}
        yield {"what": what} | {
            side: " to ".join(dict.fromkeys(map(form.format, found)))
            for side, found in ends.items()
        }
    for name, what in _WAYS_IN.items():
        chances = {side: np.average(d[name] > 0, weights=w) for side, (d, w) in sides.items()}
        if chances["before"]:
            yield {"what": what} | {side: f"{chance:.0%}" for side, chance in chances.items()}
