"""The result of running one scenario."""

from shipsim._results.findings import Findings, Gathered, Statistics, Summary


class RunSummary(Summary):
    """`outcomes` repeats those of the only entry of `results`."""

    outcomes: dict[str, Statistics]


class RunFindings(Findings):
    """What `shipsim run` found."""

    kind = "run"
    summary: RunSummary

    @classmethod
    def from_runs(cls, found: Gathered) -> "RunFindings":
        summary: RunSummary = {**found.summary, "outcomes": found.summary["results"][0]["outcomes"]}
        return cls(summary, found.sources, found.attachments)
