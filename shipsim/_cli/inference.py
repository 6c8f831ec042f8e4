"""fit and forecast, the two commands that learn from a ship's cases."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from shipsim._cli import options
from shipsim._cli.options import (
    Column,
    Counts,
    DateOrder,
    Jobs,
    Json,
    Out,
    OwnOptions,
    ScenarioName,
    Scheduler,
    Seed,
    Settings,
)


def fit(
    scenario: ScenarioName,
    data: Annotated[
        str | None, Option(metavar="FILE", help="A line list or counts. Default: the scenario's.")
    ] = None,
    column: Column = None,
    counts: Counts = None,
    date_order: DateOrder = None,
    until: Annotated[
        str | None, Option(metavar="DATE", help="The last date or day number to fit.")
    ] = None,
    method: Annotated[
        str | None, Option(metavar="NAME", help="For seir: mcmc (default), mle or least-squares.")
    ] = None,
    settings: Settings = None,
    seed: Seed = None,
    jobs: Jobs = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Fit a scenario to case counts, and forecast from the fit."""
    loaded = options.scenario_from(scenario, settings)
    folder = options.result_folder(out, loaded.name, "fit")
    from shipsim._api.result import save_findings
    from shipsim._cli.terminal import meter, show
    from shipsim._results.folder import occupying
    from shipsim._runner.store import clear_saved
    from shipsim._study.fitting import run_fit

    given = {"data": data, "column": column, "counts": counts, "date_order": date_order}
    with occupying(folder):
        with meter("The same command goes on from any stage that was finished.") as progress:
            findings = run_fit(
                loaded, given | {"until": until}, method, seed, jobs, folder, progress
            )
            progress.start("Drawing the report", 1)
            save_findings(findings, folder)
        clear_saved(folder)
        show(findings, folder, as_json)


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
    own: OwnOptions = None,
    column: Column = None,
    counts: Counts = None,
    date_order: DateOrder = None,
    settings: Settings = None,
    runs: Annotated[
        int | None, Option(metavar="N", help="The most outbreaks to try. Default: up to 24,000.")
    ] = None,
    seed: Seed = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Forecast an outbreak under way, and rank what could still be done."""
    from shipsim._api.result import save_findings
    from shipsim._base.cores import worker_count
    from shipsim._cli.terminal import meter, show
    from shipsim._forecast.question import Asked
    from shipsim._forecast.run import run_forecast
    from shipsim._results.folder import occupying
    from shipsim._runner.runner import Runner
    from shipsim._runner.store import clear_saved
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
    with occupying(folder):
        with meter("Finished runs are saved, and the same command goes on from them.") as progress:
            runner = Runner(worker_count(jobs), scheduler, folder, progress)
            findings = run_forecast(asked, runs, runner)
            progress.start("Drawing the briefing", 1)
            save_findings(findings, folder)
        clear_saved(folder)
        show(findings, folder, as_json)
