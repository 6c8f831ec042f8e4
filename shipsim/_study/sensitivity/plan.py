"""The design of a sensitivity study, and the ranking of its keys once the runs are done."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from numbers import Integral
from typing import Any, cast, get_args

import numpy as np
import pandas as pd

from shipsim._base.errors import InputError, StudyError
from shipsim._modes import mode_named
from shipsim._results.findings import Findings
from shipsim._results.sensitivity import Effect, RankedKey, SensitivityFindings, SensitivitySummary
from shipsim._scenario.load import load_scenario, with_options
from shipsim._scenario.schema import Scenario
from shipsim._study.design import Design, check_size
from shipsim._study.listed import by_row, listed
from shipsim._study.sensitivity import methods
from shipsim._study.sensitivity.methods import LEAST_RUNS, LEAST_SAMPLES, Floats, Method

_RUNS, _COSTLY_RUNS = 200, 10
_TRIES = 20
_LEAST_LUMPY_RUNS = 50
_LUMPY_OUTCOMES = {"took_off", "died_out"}
_NOISE_LEVEL = 0.01
_ROUNDING = 1e-12


def sensitivity_design(
    scenario: Scenario,
    vary: Mapping[str, Any],
    method_name: str,
    samples: int | None,
    outcome: str,
    runs: int | None,
    seed: int | None,
) -> Design:
    """The seed fixes the settings too, so that the same command finds its saved runs."""
    if not vary or not isinstance(vary, Mapping):
        raise InputError("Give each key to rank a range, such as --vary masks.efficacy=0.5:0.9.")
    scenario = with_options(scenario, runs=_runs(scenario) if runs is None else runs, seed=seed)
    method = methods.method_named(method_name, methods.ranges_of(scenario, dict(vary)))
    samples = method.samples if samples is None else samples
    if not isinstance(samples, Integral) or samples < LEAST_SAMPLES:
        raise InputError(f"--samples is {samples}. Give a whole number, {LEAST_SAMPLES} or more.")
    size = samples * (len(method.ranges) + method.extra_settings)
    check_size(size, scenario.runs, "Take fewer keys or --samples")
    numbers = method.sample(int(samples), scenario.seed)
    rows = [
        {span.key: span.value(number) for span, number in zip(method.ranges, row, strict=True)}
        for row in numbers.reshape(size, -1).tolist()
    ]
    design = listed(scenario, rows, [_place(row) for row in rows], [outcome])
    costly = _costly_keys(scenario, method, rows)
    ways = len({tuple(row[key] for key in costly) for row in rows})
    advice = [
        f"The walk or graph changes with {', '.join(costly)}, so it is made anew for each of "
        f"{ways:,} {'combinations' if costly[1:] else 'values'}."
    ] * bool(costly)
    shared = mode_named(scenario.mode).runs_per_task(scenario) > 1
    conclude = partial(_with_ranking, method, numbers, costly if shared else ())
    return replace(design, kind=SensitivityFindings, advice=advice, conclude=conclude)


def _runs(scenario: Scenario) -> int:
    """Outbreaks need hundreds. Runs that go out singly may cost a walk each, and get fewer."""
    mode = mode_named(scenario.mode)
    if not mode.stochastic:
        return 1
    singly = mode.runs_per_task(load_scenario(scenario, {"runs": _RUNS})) == 1
    return max(scenario.runs, _COSTLY_RUNS if singly else _RUNS)


def _place(row: Mapping[str, Any]) -> str:
    values = ", ".join(f"{k} = {v:{'.4g' * isinstance(v, float)}}" for k, v in row.items())
    return f"Narrow the ranges, which allow {values}"


def _costly_keys(
    scenario: Scenario, method: Method, rows: Sequence[Mapping[str, Any]]
) -> list[str]:
    """Those whose two ends cost more together than either does twice, as they share less work."""
    mode, costly = mode_named(scenario.mode), []
    for span in method.ranges:
        ends = [span.value(end) for end in (span.low, span.high)]
        for row in rows[:_TRIES]:
            try:
                low, high = (load_scenario(scenario, {**row, span.key: end}) for end in ends)
                costs = [mode.cost(pair) for pair in ([low, high], [low, low], [high, high])]
            except InputError:
                continue  # The ends need not suit every setting of the other keys.
            both, *twice = (cost.seconds + cost.lone_seconds for cost in costs)
            costly += [span.key] * (both > 1.001 * max(twice))
            break
    return costly


def _with_ranking(
    method: Method, numbers: Floats, redrawing: Collection[str], design: Design, findings: Findings
) -> SensitivityFindings:
    """The findings with their ranking, in the summary and as a table.

    `redrawing` keys change the few walks or graphs that the runs share.
    """
    scenario, (outcome,) = design.scenarios[0], design.outcomes
    table = by_row(design, findings, outcome).to_numpy()
    numbers, values, warnings = _whole(numbers, table, outcome)
    least = 0
    if mode_named(scenario.mode).stochastic:
        lumpy = _LUMPY_OUTCOMES & set(findings.table("runs"))
        least = _LEAST_LUMPY_RUNS if lumpy else LEAST_RUNS
    if (runs := values.shape[2]) < least:
        warnings.append(
            f"With {runs} run(s) of each setting, no effect can be told from chance, and the "
            f"order may be luck. Ask for at least {least}, with --runs."
        )
    keys = rank_keys(method, numbers, values if least else values[..., :1], least)
    for key in keys:
        key["changes_shared_work"] = key["key"] in redrawing
    summary: SensitivitySummary = {
        **findings.summary,
        "notes": [*findings.summary["notes"], *warnings],
        "sensitivity": {
            "method": method.name,
            "outcome": outcome,
            "samples": len(numbers),
            "runs": runs,
            "stochastic": bool(least),
            "keys": keys,
        },
    }
    if warnings:
        summary["warnings"] = [*summary.get("warnings", ()), *warnings]
    flat = pd.DataFrame([{**key, "tied_with": ", ".join(key["tied_with"])} for key in keys])
    if any(span.dated for span in method.ranges):
        flat = flat.astype({"from": str, "to": str})
    runs_table = findings.table("runs")
    sources = {"runs": lambda: iter([runs_table]), "sensitivity": lambda: iter([flat])}
    return SensitivityFindings(summary, sources)


def rank_keys(method: Method, numbers: Floats, values: Floats, least: int) -> list[RankedKey]:
    """`values` are by block, setting and run. `least` runs are needed, or 0 without chance."""
    rises = method.rises(numbers, values)
    found, above = methods.bootstrap(method, numbers, values, seed=0)
    moved = np.abs(rises).max(axis=(0, 2)) > _ROUNDING * np.abs(values).max()
    verdicts = np.full(len(moved), "clear" if values.shape[2] >= least else "untested", object)
    if 0 < least <= values.shape[2]:
        verdicts[methods.sign_flip_test(rises, seed=0) > _NOISE_LEVEL] = "noise"
    verdicts[~moved] = "none"
    index = found[method.indices[0]] * moved
    effects = get_args(Effect)
    places = [(effects.index(v), -float(size)) for v, size in zip(verdicts, index, strict=True)]
    order = sorted(range(len(places)), key=places.__getitem__)
    keys: list[RankedKey] = []
    for at in order:
        span, clear = method.ranges[at], verdicts[at] == "clear"
        figures = {name: float(by_key[at] * moved[at]) for name, by_key in found.items()}
        if not clear:
            figures |= {f"{name}_low": 0.0 for name in method.indices}
        # A key that may be noise could lie anywhere below its index, so it is above none.
        tied = [
            method.ranges[other].key
            for other in order
            if other != at and moved[at] and moved[other]
            if not (clear and above[at, other])
            if not (verdicts[other] == "clear" and above[other, at])
        ]
        key: RankedKey = {
            "key": span.key,
            "rank": 1 + sum(place < places[at] for place in places),
            "from": _plain(span.value(span.low)),
            "to": _plain(span.value(span.high)),
            "effect": verdicts[at],
            "direction": _direction(rises[:, at]) if clear else None,
            **cast(RankedKey, figures),
            "tied_with": tied,
            "changes_shared_work": False,
        }
        keys.append(key)
    return keys


def _direction(rises: Floats) -> str:
    means = rises.mean(axis=1)
    balance = means.sum() / (np.abs(means).sum() or 1)
    way = "up" if balance > 0 else "down"
    return way if abs(balance) > 0.95 else f"mostly {way}" if abs(balance) > 0.6 else "mixed"


def _plain(value: float | date) -> float | str:
    return str(value) if isinstance(value, date) else value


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
