"""The result of fitting a scenario to case counts."""

from typing import Any, NotRequired, TypedDict

from shipsim._results.findings import USUAL_FILES, Findings
from shipsim._results.studies import RunSummary

FITTED = "fitted.toml"
POOR_FIT = "The model follows the data poorly"
"""How the warning of a fit that misses begins."""


class Posterior(TypedDict):
    """One parameter. `low` and `high` are the ends of its 95% credible interval."""

    mean: float
    sd: float | None
    low: float
    high: float
    estimate: NotRequired[float | None]
    effective_draws: NotRequired[float]
    r_hat: NotRequired[float]


class FitDetails(TypedDict):
    """The data, and how well the model follows them. A mode may add keys of its own."""

    method: str
    data: str
    until: str
    cases_column: str
    # The first release stored none of the rest.
    data_sha256: NotRequired[str]
    cases: NotRequired[int]
    follows_data: NotRequired[bool]
    typical_gap: NotRequired[float]
    miss: NotRequired[str | None]
    at_prior_edge: NotRequired[list[str]]


class FitSummary(RunSummary):
    """`fitted` has the best values by dotted key, and `convergence` the sampler's own figures."""

    parameters: dict[str, Posterior]
    fitted: dict[str, Any]
    fit: FitDetails
    convergence: dict[str, Any]


class FitFindings(Findings):
    """What `shipsim fit` found."""

    kind = "fit"
    summary: FitSummary
    files = (
        *USUAL_FILES,
        *(FITTED, "prior.csv", "observed.csv", "chains.csv", "generations.csv", "fit.png"),
    )
    instead_of_repeating = f"Save it, and run its {FITTED}"
    from_posterior = True

    @property
    def missed(self) -> bool:
        """Whether it does not follow its data. An older result says so only among its warnings."""
        older = (POOR_FIT, "Even the nearest replays")
        warned = any(text.startswith(older) for text in self.summary.get("warnings", []))
        return not self.summary["fit"].get("follows_data", not warned)

    @property
    def runs_were_accepted(self) -> bool:
        """An older fit of the crowd showed fresh runs instead."""
        return "replays" in self.summary["fit"] and "boarded_infected" in self.summary["outcomes"]
