"""run, sweep, compare, sensitivity, optimise and report."""

import gc
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from shipsim._base.errors import InputError
from shipsim._cli import options

if TYPE_CHECKING:
    from shipsim._scenario.schema import Scenario
    from shipsim._study.design import Design


def run(
    scenario: options.ScenarioName = "self-protection",
    settings: options.Settings = None,
    runs: options.Runs = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    as_json: options.Json = False,
    contacts: Annotated[
        Path | None, Option(metavar="FILE", help="Also write the first run's contacts, as CSV.")
    ] = None,
    tracks: Annotated[
        Path | None, Option(metavar="FILE", help="Also write the first run's tracks, for PedPy.")
    ] = None,
) -> None:
    """Run a scenario, and save its result and report."""
    loaded = options.scenario_from(scenario, settings)
    folder = options.result_folder(out, loaded.name)
    _check_exports(loaded, folder, [path for path in (contacts, tracks) if path])
    from shipsim._study.design import single

    carry_out(single(loaded, runs, seed), jobs, scheduler, folder, as_json, contacts, tracks)


def sweep(
    scenario: options.ScenarioName,
    vary: Annotated[
        list[str] | None,
        Option(metavar="KEY=VALUES", help="a,b,c or first:last:step. Repeat it for more keys."),
    ] = None,
    table: Annotated[
        Path | None,
        Option(metavar="FILE", help="A CSV file or workbook: keys across, a setting to a row."),
    ] = None,
    settings: options.Settings = None,
    runs: options.Runs = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Run a scenario at every combination of some keys' values, or at each row of a table."""
    loaded = options.scenario_from(scenario, settings)
    if vary and table:
        raise InputError("Give --vary or --table, not both. Add the key to the table as a column.")
    from shipsim._study.design import grid
    from shipsim._study.listed import sweep_of

    if table:
        design = sweep_of(loaded, table, runs, seed)
    else:
        design = grid(loaded, options.pairs("--vary", vary), runs, seed)
    folder = options.result_folder(out, loaded.name, "sweep")
    carry_out(design, jobs, scheduler, folder, as_json)


def compare(
    scenarios: Annotated[
        list[str], Argument(metavar="SCENARIO SCENARIO ...", help="The first is the baseline.")
    ],
    settings: options.Settings = None,
    runs: Annotated[
        int | None, Option(metavar="N", help="Replicates. Default: the scenarios', at least 5.")
    ] = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Rank scenarios, and set each against the first on the same seeds."""
    loaded = [options.scenario_from(scenario, settings) for scenario in scenarios]
    from shipsim._study.design import comparison

    folder = options.result_folder(out, "compare", *(scenario.name for scenario in loaded))
    carry_out(comparison(loaded, runs, seed), jobs, scheduler, folder, as_json)


def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="A result folder.")],
    as_json: options.Json = False,
) -> None:
    """Draw a saved result's report again."""
    from shipsim._api.result import redraw
    from shipsim._cli.terminal import show

    folder = folder.parent if folder.is_file() else folder
    show(redraw(folder), folder, as_json)


def _check_exports(scenario: "Scenario", folder: Path, paths: list[Path]) -> None:
    from shipsim._disk.writing import require_writable
    from shipsim._results.findings import USUAL_FILES
    from shipsim._scenario.load import named_files
    from shipsim._scenario.schema import origin

    if paths and scenario.mode != "crowd":
        raise InputError(f"Nobody walks in {scenario.mode} mode. Drop --contacts and --tracks.")
    inputs = [Path(origin(scenario).label), *named_files(scenario).values()]
    taken = {path.resolve() for path in [*inputs, folder, *(folder / n for n in USUAL_FILES)]}
    for path in paths:
        require_writable(path)
        if path.resolve() in taken:
            raise InputError(f"This run already reads or writes {path}. Choose another name.")
        taken.add(path.resolve())


def carry_out(
    design: "Design",
    jobs: int | None,
    scheduler: str | None,
    folder: Path,
    as_json: bool,
    contacts: Path | None = None,
    tracks: Path | None = None,
) -> None:
    """Run a study with its progress shown, then save it and print its finding."""
    from shipsim._cli.report_process import report_process

    with ExitStack() as stack:
        draw = stack.enter_context(report_process(design.points[0].scenario))
        from shipsim._api.result import save_findings
        from shipsim._cli.terminal import meter, show
        from shipsim._results.folder import occupying
        from shipsim._study.run import prepare, run_study

        stack.enter_context(occupying(folder))
        with meter("Finished runs are saved, and the same command goes on from them.") as progress:
            store, notes = prepare(design, jobs, folder, progress)
            exports = {}
            if contacts or tracks:
                from shipsim._modes.crowd.cost import export_costs

                costs = zip((contacts, tracks), export_costs(design.scenarios[0]), strict=True)
                exports = {path: cost for path, cost in costs if path}
            gc.freeze()
            gc.set_threshold(50_000)
            findings = run_study(design, jobs, scheduler, store, notes, progress, exports)
            if exports:
                from shipsim._modes.crowd.contacts import export_walk, note_on_repeats

                if note := note_on_repeats(design.scenarios[0]):
                    progress.note(note)
                progress.start("Writing out the first run's walk", 1)
                export_walk(design.scenarios[0], contacts, tracks, progress.advance)
            progress.start("Drawing the report", 1)
            save_findings(findings, folder, draw)
        show(findings, folder, as_json)
        if findings.summary["failures"]:
            raise Exit(1)
        store.clear()


def sensitivity(
    scenario: options.ScenarioName,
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
    settings: options.Settings = None,
    runs: Annotated[
        int | None,
        Option(
            metavar="N", help="Of each setting. Default: 200 outbreaks, or 10 of the risk rule."
        ),
    ] = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Rank keys by their effect on an outcome."""
    loaded, ranges = options.scenario_from(scenario, settings), options.pairs("--vary", vary)
    from shipsim._study.sensitivity.plan import sensitivity_design

    design = sensitivity_design(loaded, ranges, method, samples, outcome, runs, seed)
    folder = options.result_folder(out, loaded.name, "sensitivity")
    carry_out(design, jobs, scheduler, folder, as_json)


def optimise(
    scenario: options.ScenarioName,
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
    own: options.OwnOptions = None,
    trials: Annotated[
        int | None, Option(metavar="N", help="The most bundles to try. Default: 120.")
    ] = None,
    runs: Annotated[
        int | None,
        Option(metavar="N", help="Of each finalist. Default: 2,000, or 100 of the risk rule."),
    ] = None,
    settings: options.Settings = None,
    seed: options.Seed = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Find the cheapest measures that meet an aim."""
    loaded = options.scenario_from(scenario, settings)
    if vary and menu:
        raise InputError("Give --vary or --menu, not both. Add the key to the menu's file.")
    from shipsim._study.search.rounds import search_design

    given = options.pairs("--vary", vary) or menu
    design = search_design(loaded, keep, chance, given, own, trials, runs, seed)
    carry_out(design, jobs, scheduler, options.result_folder(out, loaded.name, "search"), as_json)
