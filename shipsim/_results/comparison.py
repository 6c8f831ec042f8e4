"""The result of running several scenarios on the same seeds."""

from shipsim._results.findings import Findings, Gathered, mean_of
from shipsim._results.statistics import describe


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
