"""The result of running one scenario at many settings."""

from shipsim._results.findings import Findings, Gathered, Summary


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
