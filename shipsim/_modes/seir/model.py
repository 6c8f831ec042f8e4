"""The SEIR equations of Lai et al. (2021), by deck, solved for many parameters' values at once.

Deck j, of N_j people, meets the force of infection lambda_j = q sum_i beta_ij I_i / N_i, where q is
1 before quarantine and 1 - quarantine_efficacy during it. On each deck,

    dS/dt = -lambda S           dE/dt = lambda S - sigma E
    dI/dt = sigma E - alpha I   dR/dt = alpha I
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import kernel, part
from shipsim._base.records import Columns, RunRecord
from shipsim._modes.equations import day_or_never
from shipsim._params.fitting import MAX_RATE_PER_DAY
from shipsim._params.seir import Deck
from shipsim._scenario.schema import Scenario

Floats = NDArray[np.float64]
S, E, I, R, WITHIN = range(5)  # noqa: E741
"""The rows of a state. `WITHIN` counts the infections that came from the same deck."""
_LEAST_STEPS_PER_DAY = 4
Values = Mapping[str, Floats]
"""Values that replace the scenario's, by parameter. A deck's coefficient is `beta_` + its name."""


@dataclass(frozen=True)
class Rates:
    """Many sets of parameters. Each array has a row for each set."""

    beta: Floats
    """By set, deck of the infectious and deck of the susceptible."""
    sigma: Floats
    alpha: Floats
    quarantine_efficacy: Floats
    infectious: Floats
    """By set and deck, at the start."""

    @property
    def r0(self) -> Floats:
        """The spectral radius of the next-generation matrix: R0 = max |eig(beta)| / alpha."""
        return np.abs(np.linalg.eigvals(self.beta)).max(axis=1) / self.alpha


def solve(rates: Rates, people: Floats, exposed: Floats, days: int, quarantine_day: int) -> Floats:
    """The states by set, time (0 to `days`), row and deck."""
    states = np.zeros((len(rates.beta), days + 1, 5, len(people)))
    states[:, 0, E], states[:, 0, I] = exposed, np.minimum(rates.infectious, people - exposed)
    states[:, 0, S] = people - exposed - states[:, 0, I]
    per_contact = np.ascontiguousarray(rates.beta / people[:, None])
    fastest = np.max([(per_contact * people).sum(axis=1).max(axis=1), rates.sigma, rates.alpha], 0)
    others = np.column_stack([rates.sigma, rates.alpha, rates.quarantine_efficacy, fastest])
    _runge_kutta(states, per_contact, others, quarantine_day)
    return states


@kernel
def _runge_kutta(states: Floats, per_contact: Floats, others: Floats, quarantine_day: int) -> None:
    """The classical Runge-Kutta method (RK4), with steps well under the fastest rate's time."""
    decks = states.shape[3]
    y, trial, slope = np.empty((5, decks)), np.empty((5, decks)), np.empty((5, decks))
    for n in range(len(states)):
        sigma, alpha, efficacy = others[n, 0], others[n, 1], others[n, 2]
        steps = max(_LEAST_STEPS_PER_DAY, math.ceil(3 * others[n, 3]))
        for day in range(1, states.shape[1]):
            mixing = 1 - efficacy if day >= quarantine_day else 1.0
            now = states[n, day]
            _copy(states[n, day - 1], now)
            for _ in range(steps):
                _copy(now, y)
                _copy(now, trial)
                for weight, reach in ((1 / 6, 0.5), (1 / 3, 0.5), (1 / 3, 1.0), (1 / 6, 0.0)):
                    _derivatives(trial, per_contact[n], mixing, sigma, alpha, slope)
                    for row in range(5):
                        for deck in range(decks):
                            now[row, deck] += weight * slope[row, deck] / steps
                            trial[row, deck] = y[row, deck] + reach * slope[row, deck] / steps


@part
def _copy(source: Floats, target: Floats) -> None:
    for row in range(5):
        for deck in range(source.shape[1]):
            target[row, deck] = source[row, deck]


@part
def _derivatives(
    y: Floats, per_contact: Floats, mixing: float, sigma: float, alpha: float, slope: Floats
) -> None:
    """The right-hand sides above, which are the paper's equations 4 and 5."""
    for deck in range(y.shape[1]):
        force = 0.0
        for source in range(y.shape[1]):
            force += mixing * per_contact[source, deck] * y[I, source]
        slope[S, deck] = -force * y[S, deck]
        slope[E, deck] = force * y[S, deck] - sigma * y[E, deck]
        slope[I, deck] = sigma * y[E, deck] - alpha * y[I, deck]
        slope[R, deck] = alpha * y[I, deck]
        slope[WITHIN, deck] = mixing * per_contact[deck, deck] * y[I, deck] * y[S, deck]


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
