"""optimise."""

from pathlib import Path
from typing import Annotated

from typer import Option

from shipsim._base.errors import InputError
from shipsim._cli import options
from shipsim._cli.options import (
    Jobs,
    Json,
    Out,
    OwnOptions,
    ScenarioName,
    Scheduler,
    Seed,
    Settings,
)
from shipsim._cli.studies import carry_out


def optimise(
    scenario: ScenarioName,
    keep: Annotated[
        str,
        Option(metavar="AIM", help='Such as "symptomatic<2%": under 2% of all aboard fall ill.'),
    ],
    chance: Annotated[
        str, Option(metavar="SHARE", help="The share of voyages that must meet the aim.")
    ] = "90%",
    vary: Annotated[
        list[str] | None,
        Option(metavar="KEY=VALUES", help="Try these values, in place of the usual measures."),
    ] = None,
    menu: Annotated[
        Path | None, Option(metavar="FILE", help="Or try the measures in this TOML file.")
    ] = None,
    own: OwnOptions = None,
    trials: Annotated[
        int | None, Option(metavar="N", help="The most bundles to try. Default: 120.")
    ] = None,
    runs: Annotated[
        int | None,
        Option(metavar="N", help="Of each finalist. Default: 2,000, or 100 of the risk rule."),
    ] = None,
    settings: Settings = None,
    seed: Seed = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Find the cheapest measures that meet an aim."""
    loaded = options.scenario_from(scenario, settings)
    if vary and menu:
        raise InputError("Give --vary or --menu, not both. Add the key to the menu's file.")
    from shipsim._study.search.plan import search_design

    given = options.pairs("--vary", vary) or menu
    design = search_design(loaded, keep, chance, given, own, trials, runs, seed)
    carry_out(design, jobs, scheduler, options.result_folder(out, loaded.name, "search"), as_json)
