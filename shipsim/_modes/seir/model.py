"""A scenario's SEIR equations, solved for many values of its parameters at once."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from shipsim._base.records import Columns, RunRecord
from shipsim._modes.equations import day_or_never
from shipsim._modes.seir.equations import WITHIN, E, Floats, I, R, Rates, S, solve
from shipsim._params.fitting import MAX_RATE_PER_DAY
from shipsim._params.seir import Deck
from shipsim._scenario.schema import Scenario

Values = Mapping[str, Floats]
"""Values that replace the scenario's, by parameter. A deck's coefficient is `beta_` + its name."""


class Model:
    """The plain model is one deck with a blank name."""

    def __init__(self, scenario: Scenario) -> None:
        self.params = params = scenario.seir
        whole = Deck(people=params.population, exposed=params.exposed, infectious=params.infectious)
        self.decks = params.decks or {"": whole}
        self.people = np.array([deck.people for deck in self.decks.values()], float)
        self.days = scenario.days
        self.quarantine_day = day_or_never(scenario, params.quarantine_from)
        self.betas = {f"beta_{name}" if name else "beta": name for name in self.decks}
        """The parameters on the matrix's diagonal, each with its deck."""

    def rates(self, values: Values) -> Rates:
        """The scenario's rates, with these values in their place."""
        count = max(map(len, values.values()), default=1)

        def column(name: str, otherwise: float, most: float = MAX_RATE_PER_DAY) -> Floats:
            return np.minimum(values[name], most) if name in values else np.full(count, otherwise)

        decks, params = self.decks.values(), self.params
        between = [[deck.beta_to.get(other, 0.0) for other in self.decks] for deck in decks]
        beta = np.tile(between, (count, 1, 1)).astype(float)
        for at, (name, deck) in enumerate(zip(self.betas, decks, strict=True)):
            beta[:, at, at] = column(name, params.beta if deck.beta is None else deck.beta)
        return Rates(
            beta,
            column("sigma", params.sigma),
            column("alpha", params.alpha),
            column("quarantine_efficacy", params.quarantine_efficacy, most=1),
            np.column_stack([column("infectious", d.infectious, most=d.people) for d in decks]),
        )

    def states(self, rates: Rates, days: int) -> Floats:
        """By set of values, time, compartment and deck."""
        exposed = np.array([deck.exposed for deck in self.decks.values()], float)
        return solve(rates, self.people, exposed, days, self.quarantine_day)

    def cases(self, rates: Rates, days: int) -> Floats:
        """The running total of cases, I + R, by set of values, time and deck."""
        return self.states(rates, days)[:, :, [I, R]].sum(axis=2)

    def uncontained_cases(self, rates: Rates, day: int) -> Floats:
        """The cases on the ship by the end of a day, had there been no quarantine."""
        free = replace(rates, quarantine_efficacy=np.zeros_like(rates.alpha))
        return self.cases(free, day)[:, day].sum(axis=1)

    def records(self, values: Values) -> list[RunRecord]:
        """A run for each set of values."""
        rates = self.rates(values)
        states = self.states(rates, self.days)
        records = [self._record(s, r0) for s, r0 in zip(states, rates.r0, strict=True)]
        if self.quarantine_day <= self.days:
            uncontained = self.uncontained_cases(rates, self.days)
            for at, record in enumerate(records):
                found, efficacy = record.outcomes, rates.quarantine_efficacy[at]
                found["re"] = found["r0"] * (1 - efficacy)
                found["averted_share"] = _share(uncontained[at] - found["cases"], uncontained[at])
        return records

    def _record(self, states: Floats, r0: float) -> RunRecord:
        ship, days = states.sum(axis=2), np.arange(1, self.days + 1)
        infected, cases = self.people.sum() - ship[:, S], ship[:, I] + ship[:, R]
        ahead = ship[:, E] > ship[:, I]
        crossings = days[ahead[:-1] & ~ahead[1:]]
        outcomes = {
            "infection_ratio": infected[-1] / self.people.sum(),
            "infected": infected[-1],
            "cases": cases[-1],
            "r0": r0,
            "peak_exposed": ship[1:, E].max(),
            "peak_exposed_day": days[ship[1:, E].argmax()],
            "crossing_day": crossings[0] if len(crossings) else np.nan,
        }
        daily: Columns = {
            "day": days,
            "infection_ratio": infected[1:] / self.people.sum(),
            "infected": infected[1:],
            "cases": cases[1:],
            "new_cases": np.diff(cases[1:], prepend=0),
        }
        names = {"susceptible": S, "exposed": E, "infectious": I, "removed": R}
        tables = {"daily": daily | {name: ship[1:, row] for name, row in names.items()}}
        if self.params.decks:
            within = _share(ship[-1, WITHIN], infected[-1] - infected[0])
            outcomes |= {"within_deck_share": within, "between_deck_share": 1 - within}
            tables["decks"] = {
                "deck": np.array([*self.decks]),
                "people": self.people.astype(int),
                "infected": self.people - states[-1, S],
                "cases": states[-1, I] + states[-1, R],
                "within_deck": states[-1, WITHIN],
                "between_deck": np.maximum(states[0, S] - states[-1, S] - states[-1, WITHIN], 0),
            }
        return RunRecord({name: float(value) for name, value in outcomes.items()}, tables)


def _share(part: float, whole: float) -> float:
    return float(np.clip(part / whole, 0, 1)) if whole > 0 else np.nan
