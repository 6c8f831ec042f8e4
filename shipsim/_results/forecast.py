"""The result of forecasting an outbreak under way."""

from typing import Any, NotRequired, TypedDict

from shipsim._results.findings import SUMMARY, Findings, Summary

Spread = dict[str, float]
"""A `median` or a `mean`, and the `low` and `high` ends of the middle 90%."""


class Introduction(TypedDict):
    """One way in which infection may have come on board. With no chance, it has no other key."""

    chance: float
    day: NotRequired[int]
    infected: NotRequired[Spread]


class Introductions(TypedDict):
    """How infection came on board."""

    boarded_infected: Spread
    meal: Introduction
    port: Introduction


class RankedOption(TypedDict):
    """Something that could still be done. Its cost and its uses are beyond those of doing none."""

    name: str
    prevented: Spread
    on_arrival: Spread
    chance_over: dict[str, float]
    cost: float
    confined_days: float
    tests: float
    like_nothing: bool
    like_the_one_above: bool
    is_bundle: bool
    finds_cases: bool
    settings: dict[str, Any]


class Forecast(TypedDict):
    """Dates are in ISO form. `power` is the exponent with which the likelihood was tempered."""

    known: int
    on_arrival: Spread
    chance_over: dict[str, float]
    already_over: list[str]
    unknown_today: Spread
    left_infected: Spread
    admitted: Spread | None
    infected_so_far: Spread
    effective_sample: float
    simulated: int
    kept: int
    power: float
    came_on_board: Introductions
    measures: list[RankedOption]
    follows_data: bool
    miss: str | None
    assumed: list[dict[str, str]]
    sailed: str
    today: str
    arrives: str
    today_was_given: bool
    passengers: int
    crew: int
    counted_by: str
    by_role: bool


class ForecastSummary(Summary):
    """Its `results` are empty, since its runs have weights."""

    forecast: Forecast


class ForecastFindings(Findings):
    """What `shipsim forecast` found."""

    kind = "forecast"
    summary: ForecastSummary
    files = (
        *(SUMMARY, "runs.csv", "daily.csv", "observed.csv", "measures.csv"),
        *("report.html", "forecast.png"),
    )
    instead_of_repeating = "Run a scenario of that ship and disease"
    from_posterior = True
