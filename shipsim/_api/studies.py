"""The functions that run studies."""

import warnings
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from shipsim._api.result import Result, save_findings
from shipsim._base.progress import Silent
from shipsim._results.folder import occupying
from shipsim._scenario.load import ScenarioLike, load_scenario
from shipsim._scenario.schema import Scenario
from shipsim._study import design
from shipsim._study.listed import GivenSettings, sweep_of
from shipsim._study.provenance import set_aside_own_code
from shipsim._study.run import prepare, run_study

Folder = str | PathLike[str] | None


def run(
    scenario: ScenarioLike = "self-protection",
    *,
    runs: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: Folder = None,
) -> Result:
    """Run a scenario.

    Args:
        scenario: A scenario, a bundled name or a path.
        runs: How many replicates. By default, the scenario's `runs`.
        seed: By default, the scenario's `seed`.
        jobs: How many processes. By default, one for each core. Results do not depend on it.
        scheduler: The address of a Dask scheduler, to run there instead.
        out: A folder to save the result in. Runs are kept there as they finish, so that the same
            call goes on from where it was interrupted.

    Raises:
        InputError: Before any long work, if the scenario, its files or an argument is wrong.
    """
    return study(design.single(load_scenario(scenario), runs, seed), jobs, scheduler, out)


def sweep(
    scenario: ScenarioLike,
    vary: Mapping[str, Iterable[Any] | str] | GivenSettings,
    *,
    runs: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: Folder = None,
) -> Result:
    """Run a scenario at many settings, on the same seeds.

    As a dict, `vary` gives each dotted key a list of values, or text such as "0.5:1:0.1", and every
    combination is run. As a list of dicts, a DataFrame, or the path of a CSV file or workbook, it
    gives the settings one by one. There a missing value keeps the scenario's, and `name` labels a
    setting. The other arguments are those of `run`.
    """
    loaded = load_scenario(scenario)
    if isinstance(vary, Mapping):
        return study(design.grid(loaded, vary, runs, seed), jobs, scheduler, out)
    return study(sweep_of(loaded, vary, runs, seed), jobs, scheduler, out)


def compare(
    *scenarios: ScenarioLike | Iterable[ScenarioLike],
    runs: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: Folder = None,
) -> Result:
    """Rank scenarios, and set each against the first, run by run on the first one's seed.

    Give the scenarios one by one or as a list. `runs` defaults to the most that any of them asks
    for, and to at least 5 where chance plays a part. The other arguments are those of `run`.
    """
    given: list[ScenarioLike] = []
    for item in scenarios:
        given.extend([item] if isinstance(item, str | PathLike | Scenario) else item)
    plan = design.comparison([load_scenario(scenario) for scenario in given], runs, seed)
    return study(plan, jobs, scheduler, out)


def study(plan: design.Design, jobs: int | None, scheduler: str | None, out: Folder) -> Result:
    """Run a study for a public function, to whose caller its warnings point."""
    folder = None if out is None else Path(out)
    with occupying(folder):
        store, notes = prepare(plan, jobs, folder, Silent())
        findings = run_study(plan, jobs, scheduler, store, notes, Silent())
        findings, own_code = set_aside_own_code(findings, plan)
        result = Result(findings, own_code)
        if folder is not None:
            save_findings(findings, folder)
        if not findings.summary["failures"]:
            store.clear()
    for caution in findings.summary.get("warnings", ()):
        warnings.warn(caution, RuntimeWarning, stacklevel=3)
    if failures := findings.summary["failures"]:
        first = failures[0]["error"]
        message = f"{len(failures)} run(s) failed and are left out. The first: {first}"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return result
