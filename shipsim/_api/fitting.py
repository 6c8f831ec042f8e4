"""Fitting a scenario to case counts."""

import datetime as dt
import warnings
from functools import partial
from os import PathLike

from shipsim._api.result import Result, carry_out
from shipsim._api.studies import Folder
from shipsim._base.progress import Silent
from shipsim._scenario.load import ScenarioLike, load_scenario
from shipsim._study.fitting import run_fit


def fit(
    scenario: ScenarioLike = "seir",
    data: str | PathLike[str] | None = None,
    *,
    column: str | None = None,
    counts: str | None = None,
    date_order: str | None = None,
    until: dt.date | str | int | None = None,
    method: str | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    out: Folder = None,
) -> Result:
    """Fit a scenario's model to case counts.

    The result's summary has the estimates under `parameters`, any doubts under `warnings`, and
    under `fitted` the overrides that give `load_scenario` the best-fitting values. If the model
    does not follow the data, `summary["fit"]["follows_data"]` is false, with a `RuntimeWarning`.

    Args:
        scenario: A scenario, a bundled name or a path.
        data: A line list or a table of counts, as a CSV file or workbook, or a bundled table's
            name. By default, the scenario's.
        column: The heading of the cases, where the table has several likely columns. In a line
            list, that of the dates to count by, or of who is a case.
        counts: "daily", "cumulative" or "rows" (a case to a row), where the table leaves it open.
        date_order: "day-first", "month-first" or "year-first", for dates such as 03/04.
        until: The last date or day number to fit. Later counts are set against the forecast.
        method: One of the mode's methods, such as "mcmc", "mle" or "least-squares".
        seed: By default, the scenario's `seed`.
        jobs: How many cores. By default, all. Results do not depend on it.
        out: A folder to save the result in. A long fit keeps its progress there, so that the same
            call goes on from where it was interrupted.

    Raises:
        InputError: Before any long work, if the scenario, the table or an argument is wrong.
    """
    options = {"data": data, "column": column, "counts": counts, "date_order": date_order}
    work = partial(run_fit, load_scenario(scenario), options | {"until": until}, method, seed)
    findings = carry_out(work, jobs, None, out, Silent())
    if not findings.summary["fit"]["follows_data"]:
        warnings.warn(findings.summary["warnings"][0], RuntimeWarning, stacklevel=2)
    if not (convergence := findings.summary["convergence"]).get("converged", True):
        warnings.warn(convergence["text"], RuntimeWarning, stacklevel=2)
    return Result(findings)
