"""Finding the cheapest measures that meet an aim."""

from shipsim._api.result import Result
from shipsim._api.studies import Folder, study
from shipsim._scenario.load import ScenarioLike, load_scenario
from shipsim._study.options import GivenOptions
from shipsim._study.search.menu import GivenMenu
from shipsim._study.search.rounds import search_design


def optimise(
    scenario: ScenarioLike,
    keep: str,
    *,
    chance: float | str = 0.9,
    menu: GivenMenu | None = None,
    options: GivenOptions | None = None,
    trials: int | None = None,
    runs: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: Folder = None,
) -> Result:
    """Find the cheapest bundle of measures that keeps an outcome under a bound.

    The result's `summary["best"]` has its `settings`, and its `cost` and `chance` on a fresh seed.
    It is None if no bundle was shown to meet the aim, and `summary["nearest"]` then has the same.
    `table("bundles")` lists all that were tried. `seed`, `jobs`, `scheduler` and `out` are those
    of `run`.

    Args:
        scenario: A crowd scenario, a bundled name or a path. Its `prices` give the costs.
        keep: Such as "symptomatic<2%", where a share is of everyone aboard, or "admitted<=3".
        chance: The share of voyages in which that must hold.
        menu: What to try, in place of the measures that suit the disease. Each entry is a dotted
            key with its values, or a name with a list of dicts of keys, of which a bundle takes
            one or none. It may be the path of a TOML file.
        options: Your own measures, to try beside those of the menu: by name, a `Policy` or a dict
            of scenario keys. It may be the path of a TOML or Python file.
        trials: The most bundles to try, 120 by default. A menu of no more is tried whole.
        runs: Of each finalist: by default 2,000 outbreaks, or 100 where each may cost a walk, and
            more for a chance above 90%. The search itself gives each bundle an eighth as many.

    Raises:
        InputError: Before any long work, if the scenario, the menu or an argument is wrong.
    """
    plan = search_design(load_scenario(scenario), keep, chance, menu, options, trials, runs, seed)
    return study(plan, jobs, scheduler, out)
