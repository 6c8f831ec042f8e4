"""What a study is to run: its points, each a scenario with a name and its varied values."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice, product
from typing import Any, Protocol

from shipsim._base.errors import InputError
from shipsim._modes import mode_named
from shipsim._results.findings import Findings
from shipsim._results.studies import ComparisonFindings, RunFindings, SweepFindings
from shipsim._scenario.load import load_scenario, parse_value, with_options
from shipsim._scenario.schema import Scenario, settings

MAX_POINTS = 10_000
MAX_TOTAL_RUNS = 1_000_000
_COMPARISON_RUNS = 5


@dataclass(frozen=True)
class Point:
    """One scenario of a study."""

    scenario: Scenario
    values: dict[str, Any]
    """The varied keys, as the tables show them."""


@dataclass(frozen=True)
class Design:
    """`kind` is that of the result. `scenarios` are those given, before any key is varied."""

    kind: type[Findings]
    scenarios: Sequence[Scenario]
    points: Sequence[Point]
    varied: Sequence[str] = ()
    rows: Sequence[int] = ()
    """If the settings came as a list: the point of each. Those that repeat share one."""
    outcomes: Sequence[str] = ()
    """If any, the study is lean: it keeps only the table of runs, and summarises only these."""
    notes: Sequence[str] = ()
    """On how the input was read."""
    advice: Sequence[str] = ()
    """Sentences to follow the estimate of its time, which a lean study always gives."""
    conclude: Callable[["Design", Findings], Findings] | None = None
    """What the study makes of its runs, once they are gathered."""
    rounds: "Rounds | None" = None
    """If its runs decide what to run next."""


Further = Callable[[str, Design], Findings]
"""Carries out one more round, under a label, with the workers and the folder of the first."""


class Rounds(Protocol):
    """The rest of a study whose design is only its first round."""

    def foreseen(self) -> Sequence[Scenario]:
        """Scenarios that cost about what it will."""

    def go_on(self, first: Findings, further: Further) -> Findings:
        """The findings of the whole."""


def single(scenario: Scenario, runs: int | None, seed: int | None) -> Design:
    """One scenario."""
    scenario = with_options(scenario, runs=runs, seed=seed)
    return Design(RunFindings, [scenario], [Point(scenario, {})])


def comparison(scenarios: Sequence[Scenario], runs: int | None, seed: int | None) -> Design:
    """Scenarios on the first one's seed, each run equally often, so that runs pair up."""
    if len(scenarios) < 2:
        raise InputError("A comparison needs at least two scenarios. Name another.")
    if runs is None:
        random = any(mode_named(scenario.mode).stochastic for scenario in scenarios)
        runs = max(_COMPARISON_RUNS if random else 1, *(scenario.runs for scenario in scenarios))
    seed = scenarios[0].seed if seed is None else seed
    named: dict[str, Scenario] = {}
    for scenario in scenarios:
        name, copy = scenario.name, 1
        while name in named:
            copy += 1
            name = f"{scenario.name} ({copy})"
        named[name] = with_options(scenario, runs=runs, seed=seed, name=name)
    check_size(len(named), runs)
    return Design(ComparisonFindings, [*named.values()], [Point(s, {}) for s in named.values()])


def grid(
    scenario: Scenario, vary: Mapping[str, Iterable[Any] | str], runs: int | None, seed: int | None
) -> Design:
    """Every combination of the keys' values, the last key changing fastest."""
    scenario = with_options(scenario, runs=runs, seed=seed)
    if not vary:
        raise InputError(
            "A sweep needs a key to vary, such as --vary masks.ratio=0:1:0.1, or a --table."
        )
    axes = {key: values_of(key, values) for key, values in vary.items()}
    check_size(math.prod(map(len, axes.values())), scenario.runs)
    for key, values in axes.items():
        # Each value alone first, so that a late mistake in a large grid is found at once.
        for value in (values[-1], *values[:-1]) if len(axes) > 1 else values[-1:]:
            load_scenario(scenario, {k: v[0] for k, v in axes.items()} | {key: value})
        refuse_idle([key])
    points = {}
    for chosen in product(*axes.values()):
        point = point_at(scenario, dict(zip(axes, chosen, strict=True)), axes)
        points[repr(point.values)] = point
    return Design(SweepFindings, [scenario], [*points.values()], [*axes])


def point_at(scenario: Scenario, changes: Mapping[str, Any], varied: Iterable[str]) -> Point:
    """The scenario with these changes, and the values that it then has for the `varied` keys."""
    changed = load_scenario(scenario, changes)
    keys = settings(changed)
    return Point(changed, {key: as_shown(_looked_up(keys, key)) for key in varied})


def refuse_idle(keys: Iterable[str]) -> None:
    """Refuse to vary a key that no run reads."""
    for key in keys:
        if key in ("runs", "name", "description", "detail_runs"):
            raise InputError(f"Varying {key} changes no run. Vary a key of the model, or seed.")


def check_size(points: int, runs: int, remedy: str = "Take larger steps") -> None:
    """Refuse a study that is too large to hold."""
    if points > MAX_POINTS or points * runs > MAX_TOTAL_RUNS:
        raise InputError(
            f"{points:,} settings with {runs:,} run(s) each is past the limit of {MAX_POINTS:,} "
            f"settings and {MAX_TOTAL_RUNS:,} runs in all. {remedy}, or fewer runs."
        )


def _looked_up(keys: Any, dotted_key: str) -> Any:
    for part in dotted_key.split("."):
        keys = keys.get(part) if isinstance(keys, dict) else None
    return keys


def as_shown(value: Any) -> Any:
    """As the tables show a varied value."""
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value))
    return "none" if value is None else str(value) if isinstance(value, dict) else value


def values_of(key: str, given: Iterable[Any] | str) -> list[Any]:
    """A key's values, from a list or from text such as "0.5:1:0.1"."""
    if isinstance(given, str):
        values = _parse_values(key, given.strip())
    elif isinstance(given, Iterable):
        values = list(islice(given, MAX_POINTS + 1))
    else:
        values = [given]
    if not values:
        raise InputError(f"{key} has no values to sweep. Give a,b,c or first:last:step.")
    return values


def _parse_values(key: str, text: str) -> list[Any]:
    """a,b,c or first:last:step, where the ends of a range may be numbers, shares or dates."""
    if isinstance(whole := parse_value(f"[{text}]"), list) and text.count(":") != 2:
        return whole
    parts = text.split(":")
    if "," in text or len(parts) == 1 or (len(parts) == 3 and "-" in parts[1][1:3]):
        return [parse_value(part) for part in text.split(",") if part.strip()]
    remedy = "Write first:last:step, such as 0.5:1:0.1, or a list such as 0.5,0.8."
    first = parse_value(parts[0])
    dated = hasattr(first, "toordinal")
    try:
        ends = [parse_value(part).toordinal() for part in parts[:2]] if dated else parts[:2]
        start, last, step = (decimal(str(part)) for part in [*ends, *parts[2:]])
        count = math.floor((last - start) / step) + 1
    except (ValueError, ArithmeticError, AttributeError):
        raise InputError(f"{key}={text} is not a range. {remedy}") from None
    if count < 1:
        raise InputError(f"{key}={text} is an empty range. {remedy}")
    check_size(count, 1)
    # Both ends are included, even where the step does not land on the last.
    numbers = list(dict.fromkeys([*(start + i * step for i in range(count)), last]))
    if dated:
        return [first.fromordinal(int(number)) for number in numbers]
    whole_numbers = all(number == number.to_integral() for number in numbers)
    return [int(number) if whole_numbers else float(number) for number in numbers]


def decimal(text: str) -> Decimal:
    """A number, or a share such as "10%"."""
    text = text.strip()
    return Decimal(text[:-1]) / 100 if text.endswith("%") else Decimal(text)
