"""The SEAIJ mode, by cabin or homogeneous."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from shipsim._base.records import RunRecord
from shipsim._modes.base import Cost
from shipsim._modes.equations import EquationMode
from shipsim._modes.seaij.model import Setup, cabin_records
from shipsim._scenario.schema import Scenario

if TYPE_CHECKING:
    from shipsim._modes.fits import Fit, FitRequest

_HOMOGENEOUS = (
    *("form", "passengers", "crew", "carriers", "alpha1", "alpha2", "beta1", "beta2"),
    *("c", "c_pp1", "c_pw1", "gamma1", "gamma2", "mu"),
)
_SIMULATIONS_PER_PARTICLE = 100_000
"""As on the paper's data, to its last tolerance."""
_SIMULATED_DAY_S = 0.33e-6


class SeaijMode(EquationMode):
    """Passengers and crew infect one another in their cabins and outside them."""

    day_keys = ("seaij.quarantine_from", "seaij.carriers_onset", "seaij.carriers_leave")

    def check(self, scenario: Scenario) -> Sequence[str]:
        if scenario.seaij.form == "homogeneous":
            super().check(scenario)
            return ["The homogeneous form has constant rates, and no cabins, stages or table."]
        return [*super().check(scenario), *Setup(scenario).notes]

    def ignores(self, scenario: Scenario, key: str) -> str | None:
        form, (table, name, *_) = scenario.seaij.form, f"{key}.".split(".")
        if table == "seaij" and form == "cabins" and name == "c":
            return "has no effect by cabin. Set seaij.c_pp1, seaij.c_pw1 and seaij.c_ww1."
        if table == "seaij" and form == "homogeneous" and name not in ("", *_HOMOGENEOUS):
            return 'has no effect with even mixing. Leave it out, or set seaij.form = "cabins".'
        return super().ignores(scenario, key)

    def solve(self, scenario: Scenario) -> RunRecord:
        params = scenario.seaij
        if params.form == "cabins":
            setup = Setup(scenario)
            return cabin_records(setup, setup.point[None])[0]

        from shipsim._modes.seaij import homogeneous

        daily = homogeneous.solve(params, scenario.days)
        daily = {"infection_ratio": daily["infected"] / (params.passengers + params.crew), **daily}
        ends = ("infection_ratio", "infected", "cases", "exposed_leavers")
        outcomes = {name: float(daily[name][-1]) for name in ends}
        outcomes |= {"in_room": np.nan, "distance": np.nan, "r0": homogeneous.r0(params)}
        return RunRecord(outcomes, {"daily": {"day": np.arange(1, scenario.days + 1), **daily}})

    def fit_cost(self, scenario: Scenario, method: str | None) -> Cost:
        abc = scenario.seaij.abc
        simulations = min(abc.particles * _SIMULATIONS_PER_PARTICLE, abc.max_simulations)
        advice = "seaij.abc.particles and seaij.abc.max_simulations set the size of the fit."
        return Cost(simulations * scenario.days * _SIMULATED_DAY_S, on_time=(advice,))

    def fit(self, scenario: Scenario, request: "FitRequest") -> "Fit":
        from shipsim._modes.seaij.fit import fit

        return fit(scenario, request, self)


MODE = SeaijMode()
