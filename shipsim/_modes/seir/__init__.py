"""The SEIR mode, plain or by deck."""

from typing import TYPE_CHECKING

from shipsim._base.errors import Idle
from shipsim._base.records import RunRecord
from shipsim._modes.base import Cost
from shipsim._modes.equations import EquationMode
from shipsim._modes.seir.model import Model
from shipsim._scenario.schema import Scenario

if TYPE_CHECKING:
    from shipsim._modes.fits import Fit, FitRequest

_BY_DECK = {"seir.population": "people", "seir.exposed": "exposed", "seir.infectious": "infectious"}
_DRAW_S = 2.5e-3
"""For one effective draw by MCMC, on one deck."""


class SeirMode(EquationMode):
    """Everybody mixes evenly, on the ship or within each deck."""

    day_keys = ("seir.quarantine_from",)

    def ignores(self, scenario: Scenario, key: str) -> str | None:
        params = scenario.seir
        if params.decks and (twin := _BY_DECK.get(key)):
            return f"has no effect on a model by deck. Set seir.decks.NAME.{twin}."
        if key == "seir.quarantine_efficacy" and params.quarantine_from is None:
            return Idle("changes nothing, since there is no quarantine. Set seir.quarantine_from.")
        return super().ignores(scenario, key)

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
