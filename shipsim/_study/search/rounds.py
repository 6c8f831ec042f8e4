"""A search, round by round: many bundles, then a shortlist, then finalists on a fresh seed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from shipsim._base.errors import StudyError
from shipsim._results.findings import Findings
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import Scenario
from shipsim._study.design import Design, Further, single
from shipsim._study.listed import NAME, listed
from shipsim._study.search.aim import RATIO, Aim
from shipsim._study.search.explore import explore, first_bundles
from shipsim._study.search.menu import Bundle, Menu, less_each_part
from shipsim._study.search.trials import Trial, contenders, trial_of
from shipsim._study.search.verdict import Verdict, winner

FINALISTS, _SHORTLIST = 5, 10
_FRESH = 1_000_000
"""Added to the seed, to give one that a user is unlikely to check the answer on."""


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
        more = min(self.trials, menu.size) - len(first_bundles(menu, self.trials))
        stages = [
            (more, self.search_runs, False),
            (min(_SHORTLIST, menu.size) * (self._shortlist_runs > 0), self.runs // 2 or 1, False),
            (min(FINALISTS + 1 + len(menu.measures) // 2, menu.size), self.runs, True),
        ]
        return [
            scenario
            for count, runs, fresh in stages
            for scenario in [self.design([dearest], runs, fresh).points[0].scenario] * count
        ]

    def go_on(self, first: Findings, further: Further) -> Findings:
        """All that follows the first round."""
        aim, menu, tables = self.aim, self.menu, dict[Bundle, pd.DataFrame]()
        begun = _tables(first, first_bundles(menu, self.trials))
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
