"""Several settings' outbreaks in words. Most runs die out, so means and chances are compared."""

from collections.abc import Callable, Iterator

from shipsim._results.findings import mean_of
from shipsim._views.panels import Grid
from shipsim._views.text import care, claims
from shipsim._views.text.outbreak import CHANCES, chance_of, interval_of, too_few
from shipsim._views.text.settings import Setting, fewest_runs
from shipsim._views.text.wording import chance, counted, mean_count, people, small_percent

_PASSING = "Passing 2% or 3% means confirmed cases among passengers or crew, within one voyage."


def comparison_finding(first: Setting, others: list[Setting]) -> Iterator[str]:
    """The best of the others against the first, or the first against the best of the others."""
    best = min(others, key=lambda setting: setting.result["rank"])
    found, runs = best.difference(first, "symptomatic"), fewest_runs([first, *others])
    if found is None:
        yield "Too many runs failed for any scenario to be compared with the first."
        return
    (gap, ends), ill = found, [mean_count(_ill(setting)) for setting in (best, first)]
    lead = "A mean of " if runs > 1 else "In one run, "
    text = f"{lead}{ill[0]} fall ill with {best.called}, against {ill[1]} with {first.called}"
    if gap == 0:
        yield f"{text}: no difference."
    else:
        text += f": {mean_count(abs(gap))} {'fewer' if gap < 0 else 'more'}"
        if ends is not None:
            interval = sorted(end if gap > 0 else -end for end in ends)
            doubt = ", which could be chance" * (interval[0] <= 0)
            yield f"{text} (95% interval {claims.between(interval, mean_count)}){doubt}."
        elif runs < claims.ENOUGH_RUNS:
            yield f"{text}. The runs are too few to say whether that is chance."
        else:
            yield f"{text}. A few runs carry that gap, so its interval needs more runs."
    infected = [mean_count(setting.values("infected").mean()) for setting in (best, first)]
    if infected[0] != infected[1]:
        yield f"With or without symptoms, {infected[0]} are infected against {infected[1]}."
    if runs > 1:
        pairs = [
            f"{heading.lower()} in {chance_of(best, key)} of runs against {chance_of(first, key)}"
            for key, heading in CHANCES.items()
            if best.has(key) and first.has(key)
        ]
        yield f"The outbreak {'; '.join(pairs)}."
    yield from care.comparison(best, first)
    if len(others) > 1:
        yield _the_runner_up(sorted([first, *others], key=lambda setting: setting.result["rank"]))
    yield from too_few(runs)


def sweep_finding(settings: list[Setting]) -> Iterator[str]:
    """The settings with the most and the fewest ill."""
    least, most, runs = min(settings, key=_ill), max(settings, key=_ill), fewest_runs(settings)
    number = f"The {'mean ' * (runs > 1)}number who fall ill"
    if _ill(least) == _ill(most):
        yield f"{number} is {mean_count(_ill(most))} at every setting."
    else:
        yield (
            f"{number} runs from {mean_count(_ill(most))} ({most.name}) down to "
            f"{mean_count(_ill(least))} ({least.name})."
        )
    if runs > 1:
        ranges = [
            f"{CHANCES[key].lower()} in {_ends(settings, key, chance)} of runs"
            for key in ("took_off", "over_3_percent")
            if all(setting.has(key) for setting in settings)
        ]
        yield f"By setting, the outbreak {', and '.join(ranges)}."
    if all(setting.has("admitted") for setting in settings):
        admitted, deaths = (_ends(settings, key, mean_count) for key in ("admitted", "deaths"))
        yield f"Hospital admissions average {admitted}, and deaths {deaths}. These {care.LATER}."
    yield from too_few(runs)


def overview(settings: list[Setting], heading: list[str], names: list[list[str]]) -> Grid:
    """A row for each setting, which begins with its `names` under the `heading`."""
    runs = fewest_runs(settings)
    passes = [key for key in [*CHANCES][1:] if all(setting.has(key) for setting in settings)]
    rows = []
    for setting, cells in zip(settings, names, strict=True):
        rows.append([*cells, mean_count(_ill(setting))])
        if runs > 1:
            large = setting.large["symptomatic"]
            rows[-1] += [
                chance_of(setting, "took_off"),
                people(large.median()) if len(large) else "n/a",
            ]
            rows[-1] += [chance_of(setting, key) for key in passes]
        rows[-1].append(small_percent(mean_of(setting.result)))
    over_runs = ["Fall ill, mean", "Takes off", "Ill if it does", *map(CHANCES.__getitem__, passes)]
    header = [*heading, *(over_runs if runs > 1 else ["Fall ill"]), "Infection ratio"]
    widest = min(settings, key=lambda setting: abs(setting.values("took_off").mean() - 0.5))
    caption = (
        f"From {counted(runs, 'run')} each, on the same seeds, so a chance of "
        f"{chance_of(widest, 'took_off')} has a 95% interval of {interval_of(widest, 'took_off')}. "
        "The ill if it takes off are a median, which a measure can raise by stopping the smaller "
        "outbreaks. The infection ratio is a mean. "
    ) + _PASSING * bool(passes)
    if any(setting.values("other_reports").any() for setting in settings):
        caption += " The confirmed include reports of illness from other causes."
    return Grid("Outcomes", header, rows, caption.strip() * (runs > 1))


def _ill(setting: Setting) -> float:
    return float(setting.values("symptomatic").mean())


def _ends(settings: list[Setting], outcome: str, show: Callable[[float], str]) -> str:
    means = [setting.values(outcome).mean() for setting in settings]
    return " to ".join(dict.fromkeys(map(show, (min(means), max(means)))))


def _the_runner_up(ranked: list[Setting]) -> str:
    best, second = ranked[:2]
    _, ends = second.difference(best, "infection_ratio") or (0, None)
    if ends is not None and ends[0] > 0:
        return f"{best.called} has the lowest infection ratio, clear of {second.called}."
    return f"The runs cannot tell the best two apart: {best.called} and {second.called}."
