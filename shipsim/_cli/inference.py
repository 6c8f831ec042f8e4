"""fit and forecast, the two commands that learn from a ship's cases."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from shipsim._cli import options


def fit(
    scenario: options.ScenarioName,
    data: Annotated[
        str | None, Option(metavar="FILE", help="A line list or counts. Default: the scenario's.")
    ] = None,
    column: options.Column = None,
    counts: options.Counts = None,
    date_order: options.DateOrder = None,
    until: Annotated[
        str | None, Option(metavar="DATE", help="The last date or day number to fit.")
    ] = None,
    method: Annotated[
        str | None, Option(metavar="NAME", help="For seir: mcmc (default), mle or least-squares.")
    ] = None,
    settings: options.Settings = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Fit a scenario to case counts, and forecast from the fit."""
    loaded = options.scenario_from(scenario, settings)
    folder = options.result_folder(out, loaded.name, "fit")
    from shipsim._study.fitting import run_fit

    given = {"data": data, "column": column, "counts": counts, "date_order": date_order}
    work = partial(run_fit, loaded, given | {"until": until}, method, seed)
    _carry_out(work, jobs, None, folder, as_json)


def forecast(
    cases: Annotated[Path, Argument(metavar="CASES", help="A line list, or daily counts.")],
    disease: Annotated[str, Option(metavar="NAME", help="norovirus, covid-19, flu or a file.")],
    passengers: Annotated[int, Option(metavar="N", help="How many are on board.")],
    crew: Annotated[int, Option(metavar="N", help="How many are on board.")],
    sailed: Annotated[str, Option(metavar="DATE", help="Such as 2026-03-01.")],
    arrives: Annotated[str, Option(metavar="DATE", help="That day's cases count too.")],
    today: Annotated[
        str | None, Option(metavar="DATE", help="The last whole day. Default: the log's last.")
    ] = None,
    ship: Annotated[
        str | None, Option("--ship", metavar="SHIP", help="Default: one made for the head count.")
    ] = None,
    scenario: Annotated[
        str | None, Option(metavar="FILE", help="The measures already in force.")
    ] = None,
    own: options.OwnOptions = None,
    column: options.Column = None,
    counts: options.Counts = None,
    date_order: options.DateOrder = None,
    settings: options.Settings = None,
    runs: Annotated[
        int | None, Option(metavar="N", help="The most outbreaks to try. Default: up to 24,000.")
    ] = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Forecast an outbreak under way, and rank what could still be done."""
    from shipsim._forecast.question import Asked
    from shipsim._forecast.run import run_forecast
    from shipsim._tables.cases.log import Reading

    asked = Asked(
        cases=cases,
        disease=disease,
        passengers=passengers,
        crew=crew,
        sailed=sailed,
        arrives=arrives,
        today=today,
        ship=ship,
        scenario=scenario,
        overrides=options.overrides_from(settings),
        reading=Reading(column, counts, date_order),
        options=own,
        seed=seed,
    )
    folder = options.result_folder(out, "forecast")
    _carry_out(partial(run_forecast, asked, runs), jobs, scheduler, folder, as_json)


def _carry_out(
    work: Callable[..., Any], jobs: int | None, scheduler: str | None, folder: Path, as_json: bool
) -> None:
    from shipsim._api.result import carry_out
    from shipsim._cli.terminal import meter, show

    with meter("Finished runs are saved, and the same command goes on from them.") as progress:
        findings = carry_out(work, jobs, scheduler, folder, progress)
    show(findings, folder, as_json)
