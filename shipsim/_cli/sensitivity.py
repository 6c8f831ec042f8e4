"""sensitivity."""

from typing import Annotated

from typer import Option

from shipsim._cli import options
from shipsim._cli.options import Jobs, Json, Out, ScenarioName, Scheduler, Seed, Settings
from shipsim._cli.studies import carry_out


def sensitivity(
    scenario: ScenarioName,
    vary: Annotated[
        list[str],
        Option(metavar="KEY=LOW:HIGH", help="Numbers, shares or dates. Repeat it for each key."),
    ],
    method: Annotated[
        str, Option(metavar="NAME", help="morris, or sobol for shares of variance.")
    ] = "morris",
    samples: Annotated[
        int | None, Option(metavar="N", help="Default: 20 for morris, and 256 for sobol.")
    ] = None,
    outcome: Annotated[
        str, Option(metavar="COLUMN", help="Any outcome in runs.csv. Default: infection_ratio.")
    ] = "infection_ratio",
    settings: Settings = None,
    runs: Annotated[
        int | None,
        Option(
            metavar="N", help="Of each setting. Default: 200 outbreaks, or 10 of the risk rule."
        ),
    ] = None,
    seed: Seed = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Rank keys by their effect on an outcome."""
    loaded, ranges = options.scenario_from(scenario, settings), options.pairs("--vary", vary)
    from shipsim._study.sensitivity.plan import sensitivity_design

    design = sensitivity_design(loaded, ranges, method, samples, outcome, runs, seed)
    folder = options.result_folder(out, loaded.name, "sensitivity")
    carry_out(design, jobs, scheduler, folder, as_json)
