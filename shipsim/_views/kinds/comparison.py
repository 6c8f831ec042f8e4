"""The view of a comparison: the scenarios in rank, each set against the first run by run."""

from collections.abc import Iterable, Iterator

import numpy as np

from shipsim._results.findings import mean_of
from shipsim._results.studies import ComparisonFindings
from shipsim._views.kinds.base import StudyView
from shipsim._views.panels import Grid, Picture
from shipsim._views.text import care, claims
from shipsim._views.text.prices import money
from shipsim._views.text.settings import CHANCES, Setting, fewest_runs, too_few
from shipsim._views.text.wording import counted, mean_count, percent, points, small_percent

_LONGEST_LIST = 60


class ComparisonView(StudyView):
    """The first scenario is the baseline."""

    findings: ComparisonFindings

    def title(self) -> str:
        first, *names = (scenario["name"] for scenario in self.findings.summary["scenarios"])
        if len(others := ", ".join(names)) > _LONGEST_LIST and names[1:]:
            others = counted(len(names), "scenario")
        return f"{others} against {first}"

    def in_order(self) -> list[Setting]:
        return sorted(self.settings, key=lambda setting: setting.result["rank"] or 0)

    def finding(self) -> Iterable[str]:
        """The best of the others against the first."""
        first, ranked = self.settings[0], self.in_order()
        best = next((setting for setting in ranked if setting is not first), first)
        found = best.difference(first, "symptomatic" if self.outbreaks else "infection_ratio")
        if first.point or best is first or found is None:
            return ["Too many runs failed for any scenario to be compared with the first."]
        return (_outbreaks if self.outbreaks else _infection_ratio)(first, best, ranked, *found)

    def overview(self) -> Grid:
        ranked, header = self.in_order(), ["Scenario", "Rank"]
        rows = [[setting.name, str(setting.result["rank"])] for setting in ranked]
        if any(mean_of(setting.result, "cost") for setting in ranked):
            header.append("Cost")
            for row, setting in zip(rows, ranked, strict=True):
                row.append(money(mean_of(setting.result, "cost")))
        beside = ["Difference, points", *["Its 95% interval"] * (fewest_runs(ranked) > 1)]
        return self.by_setting(
            header, rows, beside, lambda s: _difference(s, self.settings[0])[: len(beside)]
        )

    def contrasts(self) -> Iterator[Picture]:
        return _paired_differences(self.settings[0], self.settings[1:])


def _difference(setting: Setting, first: Setting) -> list[str]:
    if setting is first and first.point == 0:
        return ["baseline", ""]
    if first.point or (found := setting.difference(first, "infection_ratio")) is None:
        return ["n/a", "n/a"]
    return [points(found[0]), claims.between(found[1], points)]


def _infection_ratio(
    first: Setting, best: Setting, ranked: list[Setting], gap: float, ends: claims.Ends | None
) -> Iterator[str]:
    if gap == 0:
        yield f"{best.called} and {first.called} both give {percent(mean_of(first.result))}."
        return
    winner, loser = (best, first) if gap < 0 else (first, best)
    text = (
        f"{winner.called} has the {'lowest' if len(ranked) > 2 else 'lower'} infection ratio, "
        f"{percent(mean_of(winner.result))} against {percent(mean_of(loser.result))} for "
        f"{loser.called}: a difference of {points(gap)} points"
    )
    if ends is not None:
        doubt = ", which could be chance" * (ends[0] <= 0 <= ends[1])
        yield f"{text} (95% interval {claims.between(ends, points)}){doubt}."
    elif any(s.keys["mode"] in ("crowd", "network") for s in (first, best)):
        yield f"{text}. The runs are too few to say whether that is chance."
    else:
        yield f"{text}."


def _outbreaks(
    first: Setting, best: Setting, ranked: list[Setting], gap: float, ends: claims.Ends | None
) -> Iterator[str]:
    runs, ill = fewest_runs(ranked), [setting.mean("symptomatic") for setting in (best, first)]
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
    infected = [setting.mean("infected") for setting in (best, first)]
    if infected[0] != infected[1]:
        yield f"With or without symptoms, {infected[0]} are infected against {infected[1]}."
    if runs > 1:
        pairs = [
            f"{heading.lower()} in {best.chance(key)} of runs against {first.chance(key)}"
            for key, heading in CHANCES.items()
            if best.has(key) and first.has(key)
        ]
        yield f"The outbreak {'; '.join(pairs)}."
    yield from care.comparison(best, first)
    if len(ranked) > 2:
        yield _the_runner_up(*ranked[:2])
    yield from too_few(runs)


def _the_runner_up(best: Setting, second: Setting) -> str:
    _, ends = second.difference(best, "infection_ratio") or (0, None)
    if ends is not None and ends[0] > 0:
        return f"{best.called} has the lowest infection ratio, clear of {second.called}."
    return f"The runs cannot tell the best two apart: {best.called} and {second.called}."


def _paired_differences(first: Setting, others: list[Setting]) -> Iterator[Picture]:
    """Each scenario's paired difference from the first."""
    from shipsim._views import style
    from shipsim._views.charts.curves import chart, series_of, wrapped

    rows = [(s, found) for s in others if (found := s.difference(first, "infection_ratio"))]
    if first.point or not rows:
        return
    rows.sort(key=lambda row: -row[1][0])
    shown = series_of(others)
    xlabel = "Difference in the infection ratio, percentage points"
    figure, ax = chart("", xlabel, height_in=1.5 + 0.45 * len(rows))
    style.add_title(figure, f"Against {first.name} ({small_percent(mean_of(first.result))})")
    ax.axvline(0, color=style.GREY, linewidth=1)
    for y, (setting, (gap, ends)) in enumerate(rows):
        colour = shown[setting.point]["color"]
        if ends is not None:
            ax.plot(100 * np.array(ends), [y, y], color=colour, linewidth=2.2)
        ax.plot(100 * gap, y, "o", color=colour)
        ax.text(100 * gap, y + 0.16, points(gap), ha="center", fontsize=style.SMALL_PT)
    ax.set_yticks(range(len(rows)), [wrapped(s.name) for s, _ in rows], **style.PLAIN)
    ax.set_ylim(-0.6, len(rows) - 0.3)
    ax.margins(x=0.08)
    caption = (
        "Each run is set against the first scenario's run on the same seed. Dots are mean "
        "differences, and bars their 95% intervals. A bar that crosses zero could be chance."
    )
    if any(ends is None for _, (_, ends) in rows):
        caption += " A dot with no bar has too few runs for an interval, or no chance in it."
    yield Picture("differences", "Paired differences", caption, figure)
