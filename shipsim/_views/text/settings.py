"""Each scenario or swept setting of a study, with its runs, and what may be said of them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from shipsim._params.outbreak import THRESHOLDS, took_off
from shipsim._results.findings import Findings, PointResult
from shipsim._results.statistics import clopper_pearson
from shipsim._views.text import claims
from shipsim._views.text.wording import chance, counted, label, mean_count, people

CHANCES = {"took_off": "Takes off"} | {k: f"Passes {v:.0%}" for k, v in THRESHOLDS.items()}


@dataclass(frozen=True)
class Setting:
    """One entry of the summary's `results`. `runs` is indexed by the run's number."""

    point: int
    result: PointResult
    keys: Mapping[str, Any]
    runs: pd.DataFrame
    findings: Findings

    @property
    def name(self) -> str:
        return label(self.result)

    @property
    def called(self) -> str:
        """Its name within a sentence, where one of several words needs quotes."""
        return f"“{self.name}”" if " " in self.name else self.name

    @property
    def which(self) -> str:
        """Words that name it in a caption, if the study has several."""
        return f", for {self.name}" if len(self.findings.summary["results"]) > 1 else ""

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

    @property
    def large(self) -> pd.DataFrame:
        """The runs of an outbreak that took off."""
        return self.runs[self.runs["took_off"] == 1]

    @cached_property
    def voyages(self) -> int:
        """How many each run has."""
        return int(table["voyage"].max()) if len(table := self.table("voyages")) else 1

    @cached_property
    def days(self) -> int:
        """Of each voyage."""
        return int(self.table("daily")["day"].max()) // self.voyages

    @cached_property
    def heads(self) -> dict[str, int]:
        """The berths that an outbreak's passengers and crew fill on each voyage, by role."""
        rows = self.table("groups").query("by == 'role' and of == 'people'")
        return {
            role: round(count / (1 if role == "crew" else self.voyages))
            for role, count in zip(rows["group"], rows["count"], strict=True)
        }

    @property
    def booked(self) -> int:
        """The people of all the voyages, with any whom screening turned away."""
        return int(self.runs["embarked"].iloc[0] + self.values("turned_away").iloc[:1].sum())

    @property
    def aboard(self) -> int:
        """Those booked on each voyage."""
        return sum(self.heads.values()) if self.voyages > 1 else self.booked

    def key(self, dotted: str) -> Any:
        """A key of one of the scenario's tables, as it was varied. None if the result lacks it."""
        table, name = dotted.split(".")
        value = self.result["values"].get(dotted, (self.keys.get(table) or {}).get(name))
        return None if value == "None" else value  # Values of mixed kinds are stored as text.

    def table(self, name: str) -> pd.DataFrame:
        """Its rows of one of the result's tables."""
        return self.findings.by_point(name)[self.point]

    def by_day(self, column: str) -> NDArray[np.float64]:
        """A daily figure, by run and day."""
        return self.table("daily").pivot(index="run", columns="day", values=column).to_numpy(float)

    def has(self, outcome: str) -> bool:
        """Whether the result holds an outcome. A blank one is unknown, and never zero."""
        return not self.values(outcome).empty

    def in_a_run(self, outcome: str, show: Callable[[float], str]) -> Callable[[float], str]:
        """How to show one run's outcome: as a whole number, if it is one in every run."""
        whole = (self.values(outcome) % 1 == 0).all()
        return people if whole and not outcome.endswith(("_ratio", "_share")) else show

    def values(self, outcome: str) -> pd.Series:
        """An outcome in each run that has it."""
        return self.runs.get(outcome, pd.Series(dtype=float)).dropna()

    def mean(self, outcome: str) -> str:
        """The mean over runs of a number of people, as text."""
        return mean_count(self.values(outcome).mean())

    def chance(self, outcome: str) -> str:
        """The share of runs in which something happened, as text."""
        return chance(self.values(outcome).mean())

    def chance_interval(self, outcome: str) -> str:
        """The 95% interval of `chance`."""
        values = self.values(outcome)
        return claims.between(clopper_pearson(int(values.sum()), len(values)), chance)

    def as_supported(self, outcome: str) -> dict[str, Any]:
        """An outcome's statistics, with the widest spread that the runs can mark out."""
        found: dict[str, Any] = dict(self.result["outcomes"][outcome])
        if len(values := self.values(outcome)):
            found["low"], found["high"] = claims.spread(values)
        return found

    def day_text(self, day: float) -> str:
        """A day of the study's first scenario, such as "26 Feb"."""
        start = date.fromisoformat(self.findings.summary["scenarios"][0]["start"])
        when = start + timedelta(round(day) - 1)
        return f"{when.day} {when:%b}"

    def ranges(self, outcome: str, show: Callable[[float], str], runs: int) -> list[str]:
        """The spread of an outcome and the interval of its mean, to go under `range_headings`."""
        if (values := self.values(outcome)).empty:
            return ["n/a", "n/a"]
        ends = claims.mean_interval(values, self.lumpy, self.any_large)
        if values.nunique() == 1 and len(values) >= claims.ENOUGH_RUNS:
            ends = values.min(), values.max()
        elif ends and values.min() >= 0:
            ends = max(ends[0], 0), min(ends[1], 1) if outcome.endswith("_ratio") else ends[1]
        spread = claims.between(claims.spread(values, runs), self.in_a_run(outcome, show))
        return [spread, claims.between(ends, show)]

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
            keys = findings.settings(result)
            setting = Setting(point, result, keys, runs.set_index("run"), findings)
            if setting.is_outbreak and "took_off" not in runs:  # The first release had no column.
                least = max(2, took_off(int(runs["embarked"].iloc[0])))
                setting.runs["took_off"] = (setting.runs["infected"] >= least).astype(int)
            found.append(setting)
    return found


def fewest_runs(settings: Sequence[Setting]) -> int:
    """What limits the spread that a table or chart of them all can claim."""
    return min(len(setting.runs) for setting in settings)


def range_headings(runs: int) -> list[str]:
    """For `Setting.ranges`."""
    return [claims.spread_name(runs).capitalize(), "95% interval of the mean"]


def other_causes(setting: Setting) -> Iterator[str]:
    """That some of the confirmed never had the disease."""
    if (others := setting.values("other_reports")).any():
        part, whole = setting.mean("other_reports"), setting.mean("confirmed")
        yield (
            f"The confirmed include reports of illness from other causes: {part} of {whole}"
            f"{', on average' * (len(others) > 1)}."
        )


def too_few(runs: int) -> Iterator[str]:
    """A word on a study whose runs cannot show what chance does."""
    if claims.spread_level(runs) != 95:
        yield (
            f"Outbreaks vary greatly, and {counted(runs, 'run')} cannot show how much. Ask for "
            f"more, as with --runs {claims.ENOUGH_RUNS}."
        )
