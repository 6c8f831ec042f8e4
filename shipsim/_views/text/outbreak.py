"""Outbreaks in words: how many fall ill, and the chances that it takes off and passes 2% and 3%."""

from collections.abc import Iterator

from shipsim._scenario.outbreak import THRESHOLDS, took_off
from shipsim._views.panels import Grid, Tile
from shipsim._views.text import claims
from shipsim._views.text.settings import Setting, fewest_runs
from shipsim._views.text.wording import amount, chance, counted, mean_of, people, percent

CHANCES = {"took_off": "Takes off"} | {k: f"Passes {v:.0%}" for k, v in THRESHOLDS.items()}
PASSING = "Passing 2% or 3% means confirmed cases among the passengers, or among the crew."


def finding(setting: Setting) -> Iterator[str]:
    """One scenario."""
    ill, runs, days = (
        setting.values("symptomatic"),
        setting.runs,
        counted(setting.keys["days"], "day"),
    )
    among = f"of {people(runs['embarked'].iloc[0])} people"
    if len(runs) == 1:
        yield (
            f"In this one run of {days}, {people(ill.iloc[0])} {among} fall ill, and "
            f"{people(runs['confirmed'].iloc[0])} cases are confirmed."
        )
    else:
        yield (
            f"In {days}, a median of {people(ill.median())} {among} fall ill "
            f"({claims.spread_name(len(runs))}: {claims.between(claims.spread(ill), people)}). "
            f"The outbreak takes off in {_chance(setting, 'took_off')} of {len(runs):,} runs."
        )
        if _has(setting, "over_2_percent"):
            two, three = (_with_interval(setting, outcome) for outcome in THRESHOLDS)
            yield f"Confirmed cases pass 2% of the passengers or crew in {two}, and 3% in {three}."
        yield _those_that_take_off(setting)
    mean = "mean " * (len(runs) > 1)
    infected = amount(mean_of(setting.result, "infected"))
    yield f"The {mean}infection ratio is {percent(mean_of(setting.result))}: {infected} people."
    yield from too_few(len(runs))


def too_few(runs: int) -> Iterator[str]:
    """A word on a study whose runs cannot show what chance does."""
    if claims.spread_level(runs) != 95:
        yield (
            f"Outbreaks vary greatly, and {counted(runs, 'run')} cannot show how much. Ask for "
            f"more, as with --runs {claims.ENOUGH_RUNS}."
        )


def tiles(setting: Setting) -> list[Tile]:
    """The figures at the head of one scenario's report."""
    ill = setting.values("symptomatic")
    if claims.spread_level(len(ill)) is None:
        return []
    ends = claims.between(claims.spread(ill), people)
    found = [
        Tile("Fall ill (median)", people(ill.median()), f"{claims.spread_name(len(ill))}: {ends}")
    ]
    for outcome, heading in CHANCES.items():
        if _has(setting, outcome):
            interval = f"95% interval {_interval(setting, outcome)}"
            found.append(Tile(heading, _chance(setting, outcome), interval))
    return found


def comparison_finding(first: Setting, others: list[Setting]) -> Iterator[str]:
    """The best of the others against the first, or the first against the best of the others."""
    best = min(others, key=lambda setting: setting.result["rank"])
    found = best.difference(first, "symptomatic")
    if found is None:
        yield "Too many runs failed for any scenario to be compared with the first."
        return
    (gap, ends), ill = found, [s.values("symptomatic").median() for s in (best, first)]
    text = f"A median of {people(ill[0])} fall ill with {best.name}, against {people(ill[1])} with"
    if gap == 0:
        yield f"{text} {first.name}. On average there is no difference."
    else:
        text += f" {first.name}: on average {amount(abs(gap))} {'fewer' if gap < 0 else 'more'}"
        if ends is None:
            yield f"{text}. The runs are too few to say whether that is chance."
        else:
            low, high = sorted(end if gap > 0 else -end for end in ends)
            doubt = ", which could be chance" * (low <= 0)
            yield f"{text} (95% interval {amount(low)} to {amount(high)}){doubt}."
    if len(first.runs) > 1:
        pairs = [
            f"{heading.lower()} in {_chance(best, key)} of runs against {_chance(first, key)}"
            for key, heading in CHANCES.items()
            if _has(best, key) and _has(first, key)
        ]
        yield f"The outbreak {'; '.join(pairs)}."
    if len(others) > 1:
        yield _the_runner_up(sorted([first, *others], key=lambda setting: setting.result["rank"]))
    yield from too_few(fewest_runs([first, *others]))


def sweep_finding(settings: list[Setting]) -> Iterator[str]:
    """The settings with the most and the fewest ill."""
    ordered = sorted(
        settings, key=lambda s: s.values("symptomatic").agg(["median", "mean"]).tolist()
    )
    fewest, most = (people(s.values("symptomatic").median()) for s in (ordered[0], ordered[-1]))
    if fewest == most:
        yield f"A median of {most} fall ill at every setting."
    else:
        yield (
            f"The median number who fall ill runs from {most} at {ordered[-1].name} down to "
            f"{fewest} at {ordered[0].name}."
        )
    if fewest_runs(settings) > 1:
        chances = [setting.values("took_off").mean() for setting in settings]
        ends = dict.fromkeys(map(chance, (min(chances), max(chances))))
        yield f"The outbreak takes off in {' to '.join(ends)} of runs, by setting."
    yield from too_few(fewest_runs(settings))


def overview(settings: list[Setting], heading: list[str], names: list[list[str]]) -> Grid:
    """A row for each setting, which begins with its `names` under the `heading`."""
    runs = fewest_runs(settings)
    chances = [key for key in CHANCES if runs > 1 and all(_has(s, key) for s in settings)]
    rows = []
    for setting, cells in zip(settings, names, strict=True):
        ill = setting.values("symptomatic")
        ends = [claims.between(claims.spread(ill, runs), people)] * (runs > 1)
        rows.append([*cells, people(ill.median()), *ends, *(_chance(setting, c) for c in chances)])
        rows[-1].append(percent(mean_of(setting.result)))
    spread = (
        ["Fall ill, median", claims.spread_name(runs).capitalize()] if runs > 1 else ["Fall ill"]
    )
    header = [*heading, *spread, *map(CHANCES.__getitem__, chances), "Infection ratio"]
    low, high = claims.chance_interval(runs // 2, runs)
    caption = (
        f"From {counted(runs, 'run')} each, on the same seeds. A share of runs is known to within "
        f"{50 * (high - low):.0f} points or better, and the infection ratio is a mean. {PASSING}"
    )
    return Grid("Outcomes", header, rows, caption * (runs > 1))


def _those_that_take_off(setting: Setting) -> str:
    runs = setting.runs
    least, large = took_off(int(runs["embarked"].iloc[0])), runs[runs["took_off"] == 1]
    text = f"Taking off means reaching {counted(max(least, 2), 'infection')}"
    text += f" (95% interval of that chance: {_interval(setting, 'took_off')})."
    if large.empty:
        return text
    infected, ill, confirmed = map(people, large[["infected", "symptomatic", "confirmed"]].median())
    medians = f"{infected} infected, {ill} ill and {confirmed} confirmed"
    return f"{text} Such runs have a median of {medians}."


def _the_runner_up(ranked: list[Setting]) -> str:
    best, second = ranked[:2]
    _, ends = second.difference(best, "infection_ratio") or (0, None)
    if ends is not None and ends[0] > 0:
        return f"{best.name} has the lowest infection ratio, clear of {second.name}."
    return f"The runs cannot tell the best two apart: {best.name} and {second.name}."


def _has(setting: Setting, outcome: str) -> bool:
    return not setting.values(outcome).empty


def _chance(setting: Setting, outcome: str) -> str:
    return chance(setting.values(outcome).mean())


def _interval(setting: Setting, outcome: str) -> str:
    values = setting.values(outcome)
    return claims.between(claims.chance_interval(int(values.sum()), len(values)), chance)


def _with_interval(setting: Setting, outcome: str) -> str:
    return f"{_chance(setting, outcome)} of runs ({_interval(setting, outcome)})"
