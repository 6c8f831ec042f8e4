"""The result of searching for the cheapest measures that meet an aim."""

from typing import Any, NotRequired, TypedDict

from shipsim._results.findings import SUMMARY, Findings, Summary


class BundleResult(TypedDict):
    """A bundle's figures on the fresh seed. `mean` is that of the aim's outcome."""

    bundle: int
    measures: list[str]
    settings: dict[str, Any]
    cost: float
    mean: float
    chance: float
    chance_low: float
    chance_high: float
    finalist: bool


class SearchDetails(TypedDict):
    """The first of `fresh` is the baseline. `without` numbers the chosen bundle less each part."""

    aim: dict[str, Any]
    bundles: int
    tried: int
    search_runs: int
    runs: int
    fresh_seed: int
    fresh: list[BundleResult]
    without: list[int]
    options: NotRequired[dict[str, int]]
    """For each of the user's own options, the number of the bundle that has it alone."""
    policies: NotRequired[list[str]]
    """The names of those in the chosen bundle that are a `Policy`, which no file can hold."""


class SearchSummary(Summary):
    """It has a `best` if some bundle was shown to meet the aim, and otherwise a `nearest`."""

    best: BundleResult | None
    nearest: BundleResult | None
    search: SearchDetails


class SearchFindings(Findings):
    """What `shipsim optimise` found."""

    kind = "optimise"
    summary: SearchSummary
    files = (
        *(SUMMARY, "runs.csv", "bundles.csv", "best.toml", "nearest.toml"),
        *("report.html", "front.png"),
    )
    instead_of_repeating = "Save it, and run its best.toml"
