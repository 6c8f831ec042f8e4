"""The result of ranking a scenario's keys by their effect on an outcome."""

from typing import Literal, TypedDict

from shipsim._results.findings import SUMMARY, Findings, Summary

Effect = Literal["clear", "untested", "noise", "none"]
"""What the runs show of a key's effect, in the order in which the keys rank."""
_Range = TypedDict("_Range", {"from": float | str, "to": float | str})


class RankedKey(_Range):
    """It also has the method's indices, whose names vary, and the ends of their intervals."""

    key: str
    rank: int
    effect: Effect
    direction: str | None
    tied_with: list[str]
    changes_shared_work: bool


class Ranking(TypedDict):
    """`samples` and `runs` count those that the ranking rests on."""

    method: str
    outcome: str
    samples: int
    runs: int
    stochastic: bool
    keys: list[RankedKey]


class SensitivitySummary(Summary):
    """Its `results` hold only the outcome that was ranked."""

    sensitivity: Ranking


class SensitivityFindings(Findings):
    """What `shipsim sensitivity` found."""

    kind = "sensitivity"
    summary: SensitivitySummary
    files = (SUMMARY, "runs.csv", "sensitivity.csv", "report.html", "sensitivity.png", "steps.png")
    instead_of_repeating = "Run the setting that you want"
