"""A search, round by round: many bundles, a shortlist, finalists on a fresh seed, a verdict."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import chain
from numbers import Integral
from typing import Any

import pandas as pd

from shipsim._base.errors import Caution, InputError, StudyError
from shipsim._modes import mode_named
from shipsim._results.findings import Findings, PointResult, Summary
from shipsim._results.search import BundleResult, SearchFindings, SearchSummary
from shipsim._results.statistics import clopper_pearson, describe
from shipsim._scenario.load import load_scenario, with_options
from shipsim._scenario.schema import MAX_RUNS, MODE_KEYS, Scenario, origin, settings
from shipsim._study.design import Design, Further, check_size, single
from shipsim._study.fitted_file import scenario_toml
from shipsim._study.listed import NAME, listed
from shipsim._study.options import GivenOptions, own_options
from shipsim._study.search.aim import RATIO, Aim, aim_of
from shipsim._study.search.menu import (
    Bundle,
    GivenMenu,
    Menu,
    less_each_part,
    menu_for,
)
from shipsim._study.search.trials import Trial, contenders, explore, front, trial_of, winner

_HEADINGS = {
    "best": "# The scenario with the cheapest measures that were shown to meet the aim.",
    "nearest": "# These measures were NOT shown to meet the aim. They came nearest to it.",
}
_LACKS_A_POLICY = (
    "\n# The bundle also has your own Policy, which this file LACKS. Add it from Python."
)
FINALISTS, _SHORTLIST = 5, 10
_FRESH = 1_000_000
"""Added to the seed, to give one that a user is unlikely to check the answer on."""
_TRIALS = 120
_RUNS, _COSTLY_RUNS = 2000, 100
"""Of each finalist, at a chance of up to 90%. The second is where each run may cost a walk."""
_LEAST_SEARCH_RUNS = 40


@dataclass(frozen=True)
class Verdict:
    """`tried` are on the search's seed, and `fresh` on another."""

    scenario: Scenario
    aim: Aim
    menu: Menu
    tried: Sequence[Trial]
    fresh: Sequence[Trial]
    finalists: Sequence[Bundle]
    chosen: Trial
    met: bool

    def findings(
        self, first: Summary, whole: Summary, tables: Mapping[Bundle, pd.DataFrame], fresh_seed: int
    ) -> SearchFindings:
        """`first` and `whole` are the summaries of the first round, and of the chosen by itself."""
        scenario, word = self.scenario, "best" if self.met else "nearest"
        order = dict.fromkeys(trial.bundle for trial in [*self.tried, *self.fresh])
        numbers, file = {bundle: n for n, bundle in enumerate(order, 1)}, f"{word}.toml"
        fresh = {trial.bundle: self._entry(trial, numbers[trial.bundle]) for trial in self.fresh}
        results = [
            PointResult(
                scenario=scenario.name,
                values={"bundle": numbers[bundle]},
                runs=len(table),
                outcomes={name: describe(table[name]) for name in table.columns[1:]},
                attachments={file: file} if bundle == self.chosen.bundle else {},
            )
            for bundle, table in tables.items()
        ]
        summary: SearchSummary = {
            **first,
            "scenarios": [settings(scenario)],
            "varied": ["bundle"],
            "results": results,
            "notes": whole["notes"],
            "best": fresh[self.chosen.bundle] if self.met else None,
            "nearest": None if self.met else fresh[self.chosen.bundle],
            "search": {
                "aim": asdict(self.aim),
                "bundles": self.menu.size,
                "tried": len(self.tried),
                "search_runs": self.tried[0].runs,
                "runs": self.chosen.runs,
                "fresh_seed": fresh_seed,
                "fresh": list(fresh.values()),
                "without": [numbers[bundle] for bundle in less_each_part(self.chosen.bundle)],
            },
        }
        policies = [o.name for o in self.menu.options(self.chosen.bundle) if o.policies]
        if self.menu.own:
            alone = list(self.menu.around(self.menu.nothing))[-self.menu.own :]
            summary["search"]["options"] = {self._name(b): numbers[b] for b in alone}
            summary["search"]["policies"] = policies
        summary.pop("warnings", None)
        if "warnings" in whole:
            summary["warnings"] = whole["warnings"]
        parts = [t.assign(scenario=scenario.name, bundle=numbers[b]) for b, t in tables.items()]
        runs = pd.concat(parts, ignore_index=True)
        runs, bundles = runs[["scenario", "bundle", *runs.columns[:-2]]], self._bundles(numbers)
        changes = self.menu.settings(self.chosen.bundle) | {"name": f"{scenario.name}-{word}"}
        changes["description"] = f"{scenario.name}, with {self._name(self.chosen.bundle)}"
        text = scenario_toml(scenario, changes, _HEADINGS[word] + _LACKS_A_POLICY * bool(policies))
        sources = {"runs": lambda: iter([runs]), "bundles": lambda: iter([bundles])}
        return SearchFindings(summary, sources, {file: text})

    def _entry(self, trial: Trial, number: int) -> BundleResult:
        low, high = clopper_pearson(trial.hits, trial.runs, len(self.finalists))
        return {
            "bundle": number,
            "measures": [option.name for option in self.menu.options(trial.bundle)],
            "settings": json.loads(self._settings(trial.bundle)),
            "cost": trial.cost,
            "mean": trial.mean,
            "chance": trial.chance,
            "chance_low": low,
            "chance_high": high,
            "finalist": trial.bundle in self.finalists,
        }

    def _bundles(self, numbers: Mapping[Bundle, int]) -> pd.DataFrame:
        leading = front(self.tried, lambda trial: -trial.mean)
        return pd.DataFrame(
            {"bundle": numbers[t.bundle], "cost": t.cost, "mean": t.mean, "chance": t.chance}
            | {"on_front": int(t in leading), "measures": self._name(t.bundle)}
            | {"settings": self._settings(t.bundle)}
            for t in self.tried
        )

    def _name(self, bundle: Bundle) -> str:
        return "; ".join(option.name for option in self.menu.options(bundle)) or "nothing more"

    def _settings(self, bundle: Bundle) -> str:
        return json.dumps(self.menu.settings(bundle), ensure_ascii=False, default=str)


@dataclass(frozen=True)
class Search:
    """`runs` are those of each finalist."""

    scenario: Scenario
    aim: Aim
    menu: Menu
    trials: int
    search_runs: int
    runs: int
    notes: Sequence[str]

    def design(self, bundles: Sequence[Bundle], runs: int, fresh: bool = False) -> Design:
        """One round. Its points are the bundles, in order."""
        seed = self.scenario.seed + _FRESH * fresh
        rows = [{NAME: n, "seed": seed, **self.menu.settings(b)} for n, b in enumerate(bundles)]
        places = [f"The menu's {'; '.join(o.name for o in self.menu.options(b))}" for b in bundles]
        design = listed(load_scenario(self.scenario, {"runs": runs}), rows, places, [RATIO])
        points = [
            replace(point, scenario=load_scenario(point.scenario, policies=self.menu.policies(b)))
            for point, b in zip(design.points, bundles, strict=True)
        ]
        return replace(design, points=points)

    def foreseen(self) -> list[Scenario]:
        """Scenarios that cost about what the rounds after the first will."""
        menu = self.menu
        dearest = next(filter(menu.policies, menu.around(menu.nothing)), menu.nothing)
        more = min(self.trials, menu.size) - len(menu.first_bundles(self.trials))
        stages = [
            (more, self.search_runs, False),
            (min(_SHORTLIST, menu.size) * (self._shortlist_runs > 0), self.runs // 2 or 1, False),
            (min(FINALISTS + 1 + len(menu.measures) // 2, menu.size), self.runs, True),
        ]
        found = []
        for count, runs, fresh in stages:
            found += [self.design([dearest], runs, fresh).points[0].scenario] * count
        return found

    def go_on(self, first: Findings, further: Further) -> Findings:
        """All that follows the first round."""
        aim, menu, tables = self.aim, self.menu, dict[Bundle, pd.DataFrame]()
        begun = _tables(first, menu.first_bundles(self.trials))
        done = len(begun)

        def run(label: str, bundles: Sequence[Bundle], runs: int, fresh: bool) -> list[Trial]:
            found = _tables(further(label, self.design(bundles, runs, fresh)), bundles)
            tables.update(found if fresh else {})
            return [trial_of(bundle, table, aim) for bundle, table in found.items()]

        def search(bundles: Sequence[Bundle]) -> list[Trial]:
            nonlocal done
            done += len(bundles)
            label = f"Bundles {done - len(bundles) + 1} to {done} of at most {self.trials}"
            return run(label, bundles, self.search_runs, False)

        target = aim.needs(self.runs, FINALISTS)
        tried = [trial_of(bundle, table, aim) for bundle, table in begun.items()]
        leading = tried = explore(menu, tried, search, target, self.trials, self.scenario.seed)
        if self._shortlist_runs:
            shortlist = contenders(tried, aim, target, _SHORTLIST)
            leading = run("The shortlist", shortlist, self._shortlist_runs, False)
        finalists = contenders(leading, aim, target, FINALISTS)
        fresh = run("The finalists", [*dict.fromkeys([menu.nothing, *finalists])], self.runs, True)
        chosen, met = winner([trial for trial in fresh if trial.bundle in finalists], aim)
        while True:
            parts = less_each_part(chosen.bundle)
            if missing := [bundle for bundle in parts if bundle not in tables]:
                fresh += run("The best, less each part", missing, self.runs, True)
            # A part that changes no figure, as one that never starts, is left out.
            same = [twin for b in parts if (twin := replace(chosen, bundle=b)) in fresh]
            if not same:
                break
            finalists[finalists.index(chosen.bundle)], chosen = same[0].bundle, same[0]

        # Only a whole study says what should lower trust in a measure, such as too few cabins.
        runs = self.search_runs if self.scenario.infection.rule == "outbreak" else 1
        alone = self.design([chosen.bundle], runs, True).points[0].scenario
        in_full = replace(single(alone, None, None), notes=self.notes)
        whole = further("The best, in full", in_full).summary
        verdict = Verdict(self.scenario, aim, menu, tried, fresh, finalists, chosen, met)
        return verdict.findings(first.summary, whole, tables, alone.seed)

    @property
    def _shortlist_runs(self) -> int:
        """0 where the search already gives each bundle more than an eighth of the runs."""
        return self.runs // 2 if self.runs // 8 == self.search_runs else 0


def _tables(findings: Findings, bundles: Sequence[Bundle]) -> dict[Bundle, pd.DataFrame]:
    """Each bundle's rows of runs.csv, from `run` on."""
    if failures := findings.summary["failures"]:
        raise StudyError(
            f"{len(failures):,} run(s) failed, and leaving them out could pick the wrong winner. "
            f"The first: {failures[0]['error']}"
        )
    return {b: t.loc[:, "run":] for b, t in zip(bundles, findings.by_point("runs"), strict=True)}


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
    chosen = own if given is None else chain.from_iterable(menu.measures)
    if free := ", ".join(dict.fromkeys(key for each in chosen for key in each.unpriced_keys)):
        notes.append(Caution(f"No price follows {free}, so the search takes that choice as free."))
    search = Search(scenario, aim, menu, int(trials), search_runs, runs, notes)
    design = search.design(menu.first_bundles(trials), search_runs)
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
