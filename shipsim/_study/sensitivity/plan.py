"""The design of a sensitivity study: its settings, its runs, and which keys make it costly."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

from shipsim._base.errors import InputError
from shipsim._modes import mode_named
from shipsim._scenario.load import load_scenario, with_options
from shipsim._scenario.schema import Scenario
from shipsim._study.design import Design, check_size
from shipsim._study.listed import listed
from shipsim._study.sensitivity.methods import LEAST_SAMPLES, Method, method_named
from shipsim._study.sensitivity.ranges import ranges_of
from shipsim._study.sensitivity.ranking import Sample

_RUNS, _COSTLY_RUNS = 200, 10
_TRIES = 20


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
    method = method_named(method_name, ranges_of(scenario, dict(vary)))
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
    conclude = Sample(method, numbers, costly if shared else ()).conclude
    return replace(design, kind="sensitivity", advice=advice, conclude=conclude)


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
