"""The results of running one scenario, many settings of one, or several on the same seeds."""

from shipsim._results.findings import Findings, Gathered, Statistics, Summary, mean_of
from shipsim._results.statistics import describe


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


class SweepSummary(Summary, total=False):
    """`listed` is there only if the settings came one by one, and so need form no grid."""

    listed: bool


class SweepFindings(Findings):
    """What `shipsim sweep` found."""

    kind = "sweep"
    summary: SweepSummary

    @classmethod
    def from_runs(cls, found: Gathered) -> "SweepFindings":
        summary: SweepSummary = {**found.summary}
        if found.listed:
            summary["listed"] = True
        return cls(summary, found.sources, found.attachments)


class ComparisonFindings(Findings):
    """What `shipsim compare` found. Each entry of `results` has a `rank` and `differences`."""

    kind = "compare"

    @classmethod
    def from_runs(cls, found: Gathered) -> "ComparisonFindings":
        """Rank by the mean infection ratio, and pair each scenario's runs with the first's."""
        results, first = found.summary["results"], found.runs[0]
        means = [mean for result in results if (mean := mean_of(result)) is not None]
        for result, table in zip(results, found.runs, strict=True):
            mean = mean_of(result)
            result["rank"] = None if mean is None else 1 + sum(other < mean for other in means)
            shared = [name for name in table if name in first]
            result["differences"] = {name: describe(table[name] - first[name]) for name in shared}
        return cls(found.summary, found.sources, found.attachments)
