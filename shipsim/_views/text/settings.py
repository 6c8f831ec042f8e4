"""Each scenario or swept setting of a study, with its runs, and what may be said of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from shipsim._scenario.outbreak import took_off
from shipsim._study.findings import Findings
from shipsim._views.text import claims
from shipsim._views.text.wording import label


@dataclass(frozen=True)
class Setting:
    """One entry of the summary's `results`. `runs` is indexed by the run's number."""

    point: int
    result: Mapping[str, Any]
    keys: Mapping[str, Any]
    runs: pd.DataFrame

    @property
    def name(self) -> str:
        return label(self.result)

    @property
    def is_outbreak(self) -> bool:
        """Whether it follows the crowd's outbreak rule."""
        return self.keys["mode"] == "crowd" and "confirmed" in self.result["outcomes"]

    @property
    def lumpy(self) -> bool:
        """Whether its runs may die out or explode."""
        return self.is_outbreak or self.keys["mode"] == "network"

    @property
    def any_large(self) -> bool:
        """Whether some run took off."""
        return bool(self.values("took_off").any() or not self.values("died_out").all())

    def values(self, outcome: str) -> pd.Series:
        """An outcome in each run that has it."""
        return self.runs.get(outcome, pd.Series(dtype=float)).dropna()

    def ranges(self, outcome: str, show: Callable[[float], str], runs: int) -> list[str]:
        """The spread of an outcome and the interval of its mean, to go under `range_headings`."""
        if (values := self.values(outcome)).empty:
            return ["n/a", "n/a"]
        ends = claims.mean_interval(values, self.lumpy, self.any_large)
        if values.nunique() == 1 and len(values) >= claims.ENOUGH_RUNS:
            ends = values.min(), values.max()
        elif ends and values.min() >= 0:
            ends = max(ends[0], 0), min(ends[1], 1) if outcome.endswith("_ratio") else ends[1]
        return [claims.between(claims.spread(values, runs), show), claims.between(ends, show)]

    def difference(self, first: "Setting", outcome: str) -> tuple[float, claims.Ends | None] | None:
        """The mean paired difference from another setting, and its interval if it has one."""
        gaps = (self.values(outcome) - first.values(outcome)).dropna()
        if gaps.empty:
            return None
        lumpy, any_large = self.lumpy or first.lumpy, self.any_large or first.any_large
        return float(gaps.mean()), claims.mean_interval(gaps, lumpy, any_large)


def settings_of(findings: Findings) -> list[Setting]:
    """Those in which some run finished."""
    found = []
    pairs = zip(findings.summary["results"], findings.by_point("runs"), strict=True)
    for point, (result, runs) in enumerate(pairs):
        if result["runs"]:
            setting = Setting(point, result, findings.settings(result), runs.set_index("run"))
            if setting.is_outbreak and "took_off" not in runs:  # The first release had no column.
                least = max(2, took_off(int(runs["embarked"].iloc[0])))
                setting.runs["took_off"] = (setting.runs["infected"] >= least).astype(int)
            found.append(setting)
    return found


def fewest_runs(settings: list[Setting]) -> int:
    """What limits the spread that a table or chart of them all can claim."""
    return min(len(setting.runs) for setting in settings)


def range_headings(runs: int) -> list[str]:
    """For `Setting.ranges`."""
    return [claims.spread_name(runs).capitalize(), "95% interval of the mean"]
