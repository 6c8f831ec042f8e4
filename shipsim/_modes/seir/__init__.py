"""The SEIR mode, plain or by deck."""

from typing import TYPE_CHECKING

from shipsim._modes.cost import Cost
from shipsim._modes.equations import EquationMode
from shipsim._modes.records import RunRecord
from shipsim._modes.seir.model import Model
from shipsim._scenario.schema import Scenario

if TYPE_CHECKING:
    from shipsim._modes.fits import Fit, FitRequest

_DRAW_S = 2.5e-3
"""For one effective draw by MCMC, on one deck."""


class SeirMode(EquationMode):
    """Everybody mixes evenly, on the ship or within each deck."""

    day_keys = ("seir.quarantine_from",)

    def solve(self, scenario: Scenario) -> RunRecord:
        return Model(scenario).records({})[0]

    def fit_cost(self, scenario: Scenario, method: str | None) -> Cost:
        draws = scenario.seir.draws if method in (None, "mcmc") else 0
        seconds = draws * _DRAW_S * max(len(scenario.seir.decks), 1)
        return Cost(lone_seconds=seconds, on_time=("Lower seir.draws, or try --method mle.",))

    def fit(self, scenario: Scenario, request: "FitRequest") -> "Fit":
        from shipsim._modes.seir.fit import fit

        return fit(scenario, request, self)


MODE = SeirMode()
