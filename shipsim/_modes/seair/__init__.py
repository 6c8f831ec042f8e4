"""The SEAIR mode: passengers and crew, with quarantine, immunity and evacuation."""

import numpy as np

from shipsim._base.records import Columns, RunRecord
from shipsim._modes.equations import EquationMode, day_or_never
from shipsim._modes.seair import equations as model
from shipsim._scenario.schema import Scenario


class SeairMode(EquationMode):
    """Each group mixes evenly, and quarantine changes the contacts from one day on."""

    day_keys = ("seair.quarantine_from",)

    def solve(self, scenario: Scenario) -> RunRecord:
        params = scenario.seair
        free, confined = model.Rates.under(params, 0), model.Rates.under(params, params.quarantine)
        free_days = min(day_or_never(scenario, params.quarantine_from) - 1, scenario.days)
        states = model.starting_state(params)[None]
        for rates, days in ((free, free_days), (confined, scenario.days - free_days)):
            if days:
                states = np.concatenate([states, model.solve(rates, states[-1], days)])

        by_group = np.maximum(states[0, 0] - states[1:, 0], 0) + np.array([params.carriers, 0])
        infected = by_group.sum(axis=1)
        daily = {
            "infection_ratio": infected / (params.passengers + params.crew),
            "infected": infected,
            "infected_passengers": by_group[:, 0],
            "infected_crew": by_group[:, 1],
        }
        states_by_name = dict(zip(model.STATES, states[1:].sum(axis=2).T, strict=True))
        of_crew = (1 - params.immune_crew) * (params.crew > 0)
        susceptible = np.array([1 - params.immune_passengers, of_crew])
        outcomes = {name: float(column[-1]) for name, column in daily.items()} | {
            "r0": model.reproduction_number(free, susceptible),
            "re": model.reproduction_number(confined, susceptible),
            "evacuated": float(states_by_name["evacuated"][-1]),
        }
        before, during = (model.sensitivity(rates, susceptible) for rates in (free, confined))
        indices: Columns = {
            "parameter": [*before],
            "r0": [*before.values()],
            "re": [*during.values()],
        }
        by_day = {"day": np.arange(1, scenario.days + 1), **daily, **states_by_name}
        return RunRecord(outcomes, {"daily": by_day, "sensitivity": indices})


MODE = SeairMode()
