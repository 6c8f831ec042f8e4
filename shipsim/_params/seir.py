"""The `seir` table."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from shipsim._params.fitting import CaseData, Day, PositiveRate, PriorText, Rate
from shipsim._params.values import NonNegative, PositiveCount, Section, Share, written

SEIR_VOYAGE: dict[str, Any] = {"start": date(2020, 1, 20), "days": 48}
"""The mode's own defaults for `start`, `days` and `runs`."""


class Deck(Section):
    """One stratum. `beta_to` is its row of the matrix, apart from the diagonal."""

    people: PositiveCount
    exposed: NonNegative = 0
    infectious: NonNegative = 0
    beta: Rate | None = None
    beta_to: dict[str, Rate] = Field(default_factory=dict)


class SeirPriors(Section):
    """What is believed before the data. A parameter that is "fixed" keeps the scenario's value."""

    beta: PriorText = "log-uniform(0.01, 20)"
    sigma: PriorText = "gamma(53, 278)"
    alpha: PriorText = "gamma(24, 168)"
    infectious: PriorText = "fixed"
    quarantine_efficacy: PriorText = "uniform(0, 1)"


class Seir(CaseData):
    """Susceptible, exposed, infectious and removed, after Lai et al. (2021)."""

    population: PositiveCount = 3711
    exposed: NonNegative = 0
    infectious: NonNegative = 1
    beta: Rate = 0.78
    sigma: PositiveRate = 1 / 5.25
    alpha: PositiveRate = 1 / 7
    quarantine_from: Day = None
    quarantine_efficacy: Share = 0.5
    decks: dict[str, Deck] = Field(default_factory=dict)
    likelihood: Literal["paper", "negative-binomial", "poisson"] | None = None
    priors: SeirPriors = written({})
    draws: Annotated[PositiveCount, Field(ge=100, le=100_000)] = 2000
    """The effective draws at which the chains stop."""

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        if not self.decks and self.exposed + self.infectious > self.population:
            raise ValueError("has more exposed and infectious people than its population")
        for name, deck in self.decks.items():
            if "." in name:
                raise ValueError(f"has a dot in the name of deck {name!r}. Name it without one")
            if deck.exposed + deck.infectious > deck.people:
                raise ValueError(f"has more exposed and infectious on deck {name} than people")
            if stray := [other for other in deck.beta_to if other not in {*self.decks} - {name}]:
                raise ValueError(
                    f"has decks.{name}.beta_to.{stray[0]}, which is not another of its decks "
                    f"({', '.join(self.decks)}). A deck's own coefficient is its `beta`"
                )
        if self.decks and not any(d.exposed + d.infectious for d in self.decks.values()):
            raise ValueError("has decks, but no first case. Give one of them infectious = 1")
        return self
