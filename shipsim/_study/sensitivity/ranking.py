"""From the runs of a sample to its keys in order, each with what can be said of it."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from shipsim._base.errors import StudyError
from shipsim._modes import mode_named
from shipsim._study.design import Design
from shipsim._study.findings import Findings
from shipsim._study.listed import by_row
from shipsim._study.sensitivity.methods import LEAST_SAMPLES, Floats, Method
from shipsim._study.sensitivity.noise import LEAST_RUNS, chance_of_noise, estimate

_LEAST_LUMPY_RUNS = 50
_LUMPY_OUTCOMES = {"took_off", "died_out"}
_VERDICTS = ("clear", "untested", "noise", "none")
"""In the order in which they rank."""
_NOISE_LEVEL = 0.01
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Sample:
    """`redrawing` keys change the few walks or graphs that the runs share."""

    method: Method
    numbers: Floats
    redrawing: Collection[str] = ()

    def conclude(self, design: Design, findings: Findings) -> Findings:
        """The findings with their ranking, in the summary and as a table."""
        scenario, (outcome,), summary = design.scenarios[0], design.outcomes, findings.summary
        table = by_row(design, findings, outcome).to_numpy()
        numbers, values, warnings = _whole(self.numbers, table, outcome)
        least = 0
        if mode_named(scenario.mode).stochastic:
            lumpy = _LUMPY_OUTCOMES & set(findings.table("runs"))
            least = _LEAST_LUMPY_RUNS if lumpy else LEAST_RUNS
        if (runs := values.shape[2]) < least:
            warnings.append(
                f"With {runs} run(s) of each setting, no effect can be told from chance, and the "
                f"order may be luck. Ask for at least {least}, with --runs."
            )
        keys = rank_keys(self.method, numbers, values if least else values[..., :1], least)
        for key in keys:
            key["changes_shared_work"] = key["key"] in self.redrawing
        found = {"method": self.method.name, "outcome": outcome, "samples": len(numbers)}
        found |= {"runs": runs, "stochastic": bool(least), "keys": keys}
        summary = summary | {"sensitivity": found, "notes": [*summary["notes"], *warnings]}
        if warnings:
            summary["warnings"] = [*summary.get("warnings", ()), *warnings]
        flat = pd.DataFrame([key | {"tied_with": ", ".join(key["tied_with"])} for key in keys])
        flat = flat.astype({"from": str, "to": str}) if _any_dated(self.method) else flat
        runs_table = findings.table("runs")
        sources = {"runs": lambda: iter([runs_table]), "sensitivity": lambda: iter([flat])}
        return Findings(summary, sources)


def rank_keys(method: Method, numbers: Floats, values: Floats, least: int) -> list[dict[str, Any]]:
    """`values` are by block, setting and run. `least` runs are needed, or 0 without chance."""
    rises, found = method.rises(numbers, values), estimate(method, numbers, values, seed=0)
    moved = np.abs(rises).max(axis=(0, 2)) > _ROUNDING * np.abs(values).max()
    verdicts = np.full(len(moved), "clear" if values.shape[2] >= least else "untested", object)
    if 0 < least <= values.shape[2]:
        verdicts[chance_of_noise(rises, seed=0) > _NOISE_LEVEL] = "noise"
    verdicts[~moved] = "none"
    index = found.figures[method.indices[0]] * moved
    places = [(_VERDICTS.index(v), -float(size)) for v, size in zip(verdicts, index, strict=True)]
    order = sorted(range(len(places)), key=places.__getitem__)
    keys = []
    for at in order:
        span, clear = method.ranges[at], verdicts[at] == "clear"
        figures = {name: float(by_key[at] * moved[at]) for name, by_key in found.figures.items()}
        if not clear:
            figures |= {f"{name}_low": 0.0 for name in method.indices}
        # A key that may be noise could lie anywhere below its index, so it is above none.
        tied = [
            method.ranges[other].key
            for other in order
            if other != at and moved[at] and moved[other]
            if not (clear and found.above[at, other])
            if not (verdicts[other] == "clear" and found.above[other, at])
        ]
        keys.append(
            {"key": span.key, "rank": 1 + sum(place < places[at] for place in places)}
            | {"from": _plain(span.value(span.low)), "to": _plain(span.value(span.high))}
            | {"effect": verdicts[at], "direction": _direction(rises[:, at]) if clear else None}
            | figures
            | {"tied_with": tied}
        )
    return keys


def _direction(rises: Floats) -> str:
    means = rises.mean(axis=1)
    balance = means.sum() / (np.abs(means).sum() or 1)
    way = "up" if balance > 0 else "down"
    return way if abs(balance) > 0.95 else f"mostly {way}" if abs(balance) > 0.6 else "mixed"


def _plain(value: float | date) -> float | str:
    return str(value) if isinstance(value, date) else value


def _any_dated(method: Method) -> bool:
    return any(span.dated for span in method.ranges)


def _whole(numbers: Floats, table: Floats, outcome: str) -> tuple[Floats, Floats, list[str]]:
    """Only the blocks, and then the runs, that have the outcome throughout, so that all pair up."""
    values = table.reshape(*numbers.shape[:2], -1)
    blocks = np.flatnonzero(np.all(np.isfinite(values).any(axis=2), axis=1))
    runs = np.flatnonzero(np.isfinite(values[blocks]).all(axis=(0, 1)))
    if len(blocks) < LEAST_SAMPLES or not len(runs):
        raise StudyError(
            f"{outcome} is missing from too many runs to rank the keys: they failed, or it is not "
            "defined in them. Choose another --outcome, or narrow the ranges."
        )
    warning = (
        f"Some runs failed or have no {outcome}. The ranking rests on {len(blocks):,} of "
        f"{len(values):,} samples and {len(runs):,} of {values.shape[2]:,} runs, which may bias it."
    )
    return numbers[blocks], values[blocks][..., runs], [warning] * (not np.isfinite(values).all())
