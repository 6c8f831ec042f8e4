"""From a search's trials to its winner, its tables and its summary."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

import pandas as pd

from shipsim._results.findings import PointResult, Summary
from shipsim._results.search import BundleResult, SearchFindings, SearchSummary
from shipsim._results.statistics import clopper_pearson, describe
from shipsim._scenario.schema import Scenario, settings
from shipsim._study.fitted_file import scenario_toml
from shipsim._study.search.aim import Aim
from shipsim._study.search.menu import Bundle, Menu, less_each_part
from shipsim._study.search.trials import Trial, by_cost, by_nearness, front

_HEADINGS = {
    "best": "# The scenario with the cheapest measures that were shown to meet the aim.",
    "nearest": "# These measures were NOT shown to meet the aim. They came nearest to it.",
}
_LACKS_A_POLICY = (
    "\n# The bundle also has your own Policy, which this file LACKS. Add it from Python."
)


def winner(finalists: Sequence[Trial], aim: Aim) -> tuple[Trial, bool]:
    """The cheapest whose whole interval reaches the chance, or else the nearest, and which."""
    shown = [
        t for t in finalists if clopper_pearson(t.hits, t.runs, len(finalists))[0] >= aim.chance
    ]
    return (min(shown, key=by_cost), True) if shown else (min(finalists, key=by_nearness), False)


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
        runs = pd.concat(
            [
                table.assign(scenario=scenario.name, bundle=numbers[b])
                for b, table in tables.items()
            ],
            ignore_index=True,
        )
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
