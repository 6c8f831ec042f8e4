"""Ranking a scenario's keys by their effect."""

from collections.abc import Mapping, Sequence
from typing import Any

from shipsim._api.result import Result
from shipsim._api.studies import Folder, study
from shipsim._scenario.load import ScenarioLike, load_scenario
from shipsim._study.sensitivity.plan import sensitivity_design


def sensitivity(
    scenario: ScenarioLike,
    vary: Mapping[str, Sequence[Any] | str],
    *,
    method: str = "morris",
    samples: int | None = None,
    outcome: str = "infection_ratio",
    runs: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: Folder = None,
) -> Result:
    """Rank keys by their effect on an outcome's mean, with intervals.

    The result's `table("sensitivity")` has a row for each key, the weightiest first. `seed`,
    `jobs`, `scheduler` and `out` are those of `run`.

    Args:
        scenario: A scenario, a bundled name or a path.
        vary: Each dotted key's range, as a pair or as text such as "10%:30%". The ends may be
            numbers, shares or dates.
        method: "morris", or "sobol", which needs far more settings and gives shares of variance.
        samples: Morris's paths (20 by default) or Sobol's base samples (256, a power of two). Each
            takes a setting for each key, and one or two more.
        outcome: Any column of the runs' outcomes.
        runs: How many replicates of each setting, all on the same seeds. By default, the
            scenario's, but at least 200 of an outbreak and 10 under the risk rule.

    Raises:
        InputError: Before any long work, if the scenario, a range or an argument is wrong.
    """
    plan = sensitivity_design(load_scenario(scenario), vary, method, samples, outcome, runs, seed)
    return study(plan, jobs, scheduler, out)
