"""The design of a search: its aim, its menu, and how many runs each stage gets."""

import math
from dataclasses import replace
from numbers import Integral
from typing import Any

from shipsim._base.errors import Caution, InputError
from shipsim._modes import mode_named
from shipsim._results.search import SearchFindings
from shipsim._scenario.load import load_scenario, with_options
from shipsim._scenario.schema import MAX_RUNS, MODE_KEYS, Scenario, origin
from shipsim._study.design import Design, check_size
from shipsim._study.options import GivenOptions, own_options
from shipsim._study.search.aim import Aim, aim_of
from shipsim._study.search.explore import first_bundles
from shipsim._study.search.menu import GivenMenu, menu_for, unpriced_keys
from shipsim._study.search.rounds import FINALISTS, Search

_TRIALS = 120
_RUNS, _COSTLY_RUNS = 2000, 100
"""Of each finalist, at a chance of up to 90%. The second is where each run may cost a walk."""
_LEAST_SEARCH_RUNS = 40


def search_design(
    scenario: Scenario,
    keep: Any,
    chance: Any,
    given: GivenMenu | None,
    options: GivenOptions | None,
    trials: int | None,
    runs: int | None,
    seed: int | None,
) -> Design:
    """The first round, which leads to the rest. The seed fixes them all, so a search can resume."""
    if "prices" not in MODE_KEYS[scenario.mode]:
        raise InputError(
            f"{origin(scenario).label} is in {scenario.mode} mode, whose measures have no prices. "
            "Search a crowd scenario, such as cruise-norovirus, or use `shipsim sweep`."
        )
    scenario = with_options(scenario, seed=seed)
    aim = aim_of(scenario, keep, chance)
    trials = _TRIALS if trials is None else trials
    if not isinstance(trials, Integral) or trials < 1:
        raise InputError(f"--trials is {trials}. Give a whole number, 1 or more.")
    own = own_options(options)
    policies = [policy for option in own for policy in option.policies]
    runs = _fresh_runs(load_scenario(scenario, policies=policies), aim, runs)
    search_runs = max(runs // 8, min(runs, _LEAST_SEARCH_RUNS))
    menu = menu_for(scenario, given, own)
    check_size(min(trials, menu.size), search_runs, "Take fewer --trials")
    check_size(FINALISTS + len(menu.measures), runs, "Take fewer measures")
    notes = []
    if free := ", ".join(unpriced_keys([own] if given is None else menu.measures)):
        notes.append(Caution(f"No price follows {free}, so the search takes that choice as free."))
    search = Search(scenario, aim, menu, int(trials), search_runs, runs, notes)
    design = search.design(first_bundles(menu, trials), search_runs)
    return replace(design, kind=SearchFindings, notes=notes, rounds=search)


def _fresh_runs(scenario: Scenario, aim: Aim, runs: int | None) -> int:
    """The rarer a miss may be, the more runs it takes to show it."""
    least = math.ceil(math.log(0.025 / FINALISTS) / math.log(aim.chance))
    if least > MAX_RUNS:
        raise InputError(
            f"No search has the runs to show a chance of {aim.chance}. Lower --chance."
        )
    if runs is None:
        many = load_scenario(scenario, {"runs": _RUNS})
        usual = _COSTLY_RUNS if mode_named(many.mode).runs_per_task(many) == 1 else _RUNS
        return min(round(usual * max(0.1 / (1 - aim.chance), 1)), max(MAX_RUNS // 2, least))
    if (runs := load_scenario(scenario, {"runs": runs}).runs) < least:
        raise InputError(
            f"--runs is {runs}, too few to show a chance of {100 * aim.chance:g}% even if every "
            f"run met the aim. Give at least {least:,}, or lower --chance."
        )
    return runs
