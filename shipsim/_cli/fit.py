"""fit."""

from typing import Annotated

from typer import Option

from shipsim._cli import options
from shipsim._cli.options import (
    Column,
    Counts,
    DateOrder,
    Jobs,
    Json,
    Out,
    ScenarioName,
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
