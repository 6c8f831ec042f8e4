"""Forecasting an outbreak under way."""

import datetime as dt
import warnings
from collections.abc import Mapping
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from shipsim._api.result import Result, carry_out
from shipsim._api.studies import Folder
from shipsim._base.progress import Silent
from shipsim._forecast.question import Asked
from shipsim._forecast.run import run_forecast
from shipsim._scenario.load import ScenarioLike
from shipsim._ship.plan import Ship
from shipsim._study.options import GivenOptions
from shipsim._tables.cases.log import Reading


def forecast(
    cases: str | PathLike[str],
    *,
    disease: str | PathLike[str],
    passengers: int,
    crew: int,
    sailed: dt.date | str,
    arrives: dt.date | str,
    today: dt.date | str | int | None = None,
    ship: str | PathLike[str] | Ship | None = None,
    scenario: ScenarioLike | None = None,
    overrides: Mapping[str, Any] | None = None,
    options: GivenOptions | None = None,
    column: str | None = None,
    counts: str | None = None,
    date_order: str | None = None,
    runs: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: Folder = None,
) -> Result:
    """Forecast the cases on arrival, and rank what could still be done.

    The answer is in the result's `summary["forecast"]`. If the model does not follow the cases,
    its `follows_data` is false, with a `RuntimeWarning`.

    Args:
        cases: A line list or a table of counts, as a CSV file or workbook.
        disease: "norovirus", "covid-19", "flu" or a disease file.
        passengers: How many are on board.
        crew: The same.
        sailed: The date on which they boarded.
        arrives: The date of arrival, whose own cases count.
        today: The last date or day number whose cases are all in. By default, the log's last.
        ship: By default the scenario's, or else one made for the head count.
        scenario: The measures already in force, and anything else that is known of the voyage.
        overrides: Keys to lay over it, as `load_scenario` takes them.
        options: Your own measures, to rank beside the usual ones from tomorrow: by name, a `Policy`
            or a dict of scenario keys. It may be the path of a TOML or Python file.
        column: With `counts` and `date_order`, how to read the table, as in `fit`.
        runs: The most outbreaks to simulate. By default, 8,000 to 24,000.
        seed: By default, the scenario's.
        jobs: How many cores. By default, all. Results do not depend on it.
        scheduler: The address of a Dask scheduler, to run there instead.
        out: A folder to save the result and its briefing in. Runs are kept there as they finish, so
            that the same call goes on from where it was interrupted.

    Raises:
        InputError: Before any long work, if the table or an argument is wrong.
    """
    asked = Asked(
        cases=Path(cases),
        disease=disease,
        passengers=passengers,
        crew=crew,
        sailed=sailed,
        arrives=arrives,
        today=today,
        ship=ship,
        scenario=scenario,
        overrides=overrides,
        reading=Reading(column, counts, date_order),
        options=options,
        seed=seed,
    )
    findings = carry_out(partial(run_forecast, asked, runs), jobs, scheduler, out, Silent())
    if missed := findings.summary["forecast"]["miss"]:
        message = f"The model cannot follow these cases. {missed}"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return Result(findings)
