"""A sensitivity study's view: its keys in order, what each does, and what the runs leave open."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter
from matplotlib.ticker import MaxNLocator, PercentFormatter

from shipsim._results.findings import Findings, mean_of
from shipsim._views import style
from shipsim._views.charts.curves import named_rows
from shipsim._views.panels import Grid, Panel, Picture
from shipsim._views.text.wording import amount, counted, listing, percent, value_text

Key = Mapping[str, Any]
_DIRECTIONS = {
    "up": "raises it",
    "down": "lowers it",
    "mostly up": "mostly raises it",
    "mostly down": "mostly lowers it",
    "mixed": "no one way",
}
_SHARES = ("_ratio", "_share", "_percent", "took_off", "died_out")
"""The endings of outcomes whose mean is a share, of people or of runs."""
_VERDICTS = {"untested": "too few runs", "noise": "may be chance", "none": "no effect"}
_PALE = "#b8c0c9"
_MOST_KEYS, _ACROSS, _MOST_LINES = 12, 3, 60


class Ranking:
    """The summary's `sensitivity`, and how to show its figures."""

    def __init__(self, findings: Findings) -> None:
        self.found = found = findings.summary["sensitivity"]
        self.keys: list[Key] = [_possible(key) for key in found["keys"]]
        self.outcome: str = found["outcome"]
        self.morris: bool = found["method"] == "morris"
        self.index = "mu_star" if self.morris else "total"
        self.is_share = self.outcome.endswith(_SHARES)
        self.noun = (
            "the infection ratio" if self.outcome == "infection_ratio" else f'"{self.outcome}"'
        )
        self.unit = ", points" * self.is_share if self.morris else ""

    def having(self, effect: str) -> list[Key]:
        """The keys with this verdict, in order."""
        return [key for key in self.keys if key["effect"] == effect]

    def show(self, figure: float) -> str:
        """An index."""
        if not self.morris:
            return f"{figure:.0%}" if figure >= 0.095 or not figure else percent(figure)
        return amount(100 * figure if self.is_share else figure)

    def interval(self, key: Key, index: str) -> str:
        """The 95% interval, where there are the runs for one."""
        if key["effect"] in ("untested", "none"):
            return ""
        return f"{self.show(key[f'{index}_low'])} to {self.show(key[f'{index}_high'])}"


def _possible(key: Key) -> Key:
    """Sobol's estimates can stray below 0 or above 1, and a key's share alone above its total."""
    if "total" not in key:
        return key
    shown = dict(key)
    for end in ("", "_low", "_high"):
        shown[f"total{end}"] = total = min(key[f"total{end}"], 1)
        shown[f"first_order{end}"] = min(max(key[f"first_order{end}"], 0), total)
    return shown


def title(findings: Findings) -> str:
    """What was studied."""
    return f"{findings.summary['scenarios'][0]['name']}: what {Ranking(findings).noun} hangs on"


def finding(findings: Findings) -> Iterator[str]:
    """The leading key first, and then all that qualifies the order."""
    ranking = Ranking(findings)
    found, clear = ranking.found, ranking.having("clear")
    yield _lead(ranking)
    if open_groups := [group for group in _groups(clear) if group[1:]]:
        more = f"More --samples{' or --runs' * found['stochastic']} may settle"
        if others := [_among(group) for group in open_groups if group != _top(clear)]:
            yield f"The order is open {', and '.join(others)}. {more} it."
        else:
            yield f"{more} which comes first."
    if noise := ranking.having("noise"):
        most = max(key[f"{ranking.index}_high"] for key in noise)
        yield (
            f"What {_names(noise)} did cannot be told from chance. It could be nothing, or as much "
            f"as {_size(ranking, most)}. More --runs would narrow that."
        )
    if idle := ranking.having("none"):
        yield f"{_names(idle)} changed nothing at any setting that was tried."
    if shared := [key for key in clear if key["changes_shared_work"]]:
        yield (
            f"The few walks or graphs that the runs share change with {_names(shared)}. The "
            "intervals leave out the chance in those, so check a small effect on another --seed."
        )
    means = [
        m for r in findings.summary["results"] if (m := mean_of(r, ranking.outcome)) is not None
    ]
    show, runs = percent if ranking.is_share else amount, counted(found["runs"], "run")
    low, high = show(min(means)), show(max(means))
    each = f", each with {runs} on the same seeds" * found["stochastic"]
    yield (
        f"{found['method'].capitalize()}'s method tried {len(means):,} settings{each}. Among them "
        f"{ranking.noun} {f'is always {low}' if low == high else f'goes from {low} to {high}'}."
    )
    yield "The order holds for these ranges only: a wider range gives its key more weight."


def overview(findings: Findings) -> Grid:
    """A row for each key."""
    ranking, rows = Ranking(findings), []
    for key in ranking.keys:
        row = [key["key"], f"{value_text(key['from'])} to {value_text(key['to'])}"]
        row += [ranking.show(key[ranking.index]), ranking.interval(key, ranking.index)]
        row.append(_VERDICTS.get(key["effect"]) or _DIRECTIONS[key["direction"]])
        if ranking.morris:
            rows.append([*row, ranking.show(key["sigma"])])
        else:
            rows.append(
                [*row, ranking.show(key["first_order"]), ranking.interval(key, "first_order")]
            )
    if ranking.morris:
        first, more = f"Effect{ranking.unit}", [f"Its spread{ranking.unit}"]
        caption = (
            f"The effect (Morris's μ*) is the mean size of the change in {ranking.noun} for a step "
            "of the key, scaled up to its whole range. A spread (\N{GREEK SMALL LETTER SIGMA}) "
            "near it or above shows that the effect bends, or hangs on other keys"
            f"{' or on chance' * ranking.found['stochastic']}."
        )
    else:
        first, more = "Share of variance", ["Alone", "Its 95% interval"]
        caption = (
            f"The share of the variance of {ranking.noun} in which the key has a part (Sobol's "
            "total index), and that which it explains alone (first order). Keys that act together "
            "each count their joint share, so the totals can pass 100%."
        )
    return Grid(
        "Keys", ["Key", "Range", first, "95% interval", "A higher value", *more], rows, caption
    )


def _lead(ranking: Ranking) -> str:
    if untested := ranking.having("untested"):
        return (
            f"In these runs {untested[0]['key']} moved {ranking.noun} most, but they are too few "
            "to tell that from chance."
        )
    if not (clear := ranking.having("clear")):
        doubt = " by more than chance would" * bool(ranking.having("noise"))
        return f"No key moves {ranking.noun}{doubt}."
    first, top = clear[0], _top(clear)
    size = (
        f"{'an effect of ' * ranking.morris}{_size(ranking, first[ranking.index])} (95% interval "
    )
    size += f"{ranking.interval(first, ranking.index)})"
    rivals = [key for key in ranking.having("noise") if key["key"] in first["tied_with"]]
    among = "Of the keys whose effect is clear, " * bool(rivals)
    if top[1:]:
        return (
            f"{among}{_names(top)} matter most to {ranking.noun}, and cannot be told apart. "
            f"{first['key']} comes out first, with {size}."
        )
    return f"{among}{first['key']} matters most to {ranking.noun}, with {size}."


def _size(ranking: Ranking, figure: float) -> str:
    if ranking.morris:
        return f"{ranking.show(figure)}{' points' * ranking.is_share} over its range"
    return f"a part in {ranking.show(figure)} of the variance"


def _top(clear: list[Key]) -> list[Key]:
    """The first key, down to the last that may be its equal."""
    tied = [at for at, key in enumerate(clear) if key["key"] in clear[0]["tied_with"]]
    return clear[: max(tied, default=0) + 1]


def _groups(keys: list[Key]) -> list[list[Key]]:
    """The keys in order, cut wherever all before the cut are surely above all after it."""
    groups: list[list[Key]] = []
    for at, key in enumerate(keys):
        rest = {later["key"] for later in keys[at:]}
        if any(rest.intersection(earlier["tied_with"]) for earlier in keys[:at]):
            groups[-1].append(key)
        else:
            groups.append([key])
    return groups


def _among(keys: list[Key]) -> str:
    return f"{'among' if keys[2:] else 'between'} {_names(keys)}"


def _names(keys: list[Key]) -> str:
    return listing([key["key"] for key in keys])


def panels(findings: Findings) -> Iterator[Panel]:
    """All of its report."""
    ranking = Ranking(findings)
    yield _bars(ranking)
    yield overview(findings)
    yield _steps(findings, ranking)


def _colour(key: Key) -> str:
    return style.BLUE if key["effect"] == "clear" else _PALE


def _bars(ranking: Ranking) -> Picture:
    index, scale = ranking.index, 100 if ranking.morris and ranking.is_share else 1
    xlabel = f"Effect over the key's range{ranking.unit}" if ranking.morris else "Share of variance"
    names = [key["key"] for key in ranking.keys]
    figure, ax = named_rows(f"What {ranking.noun} hangs on", xlabel, names)
    marks: dict[str, Any] = {}
    for row, key in enumerate(ranking.keys):
        if key["effect"] == "none":
            ax.text(0, row, "  no effect", va="center", color=style.GREY, size=style.SMALL_PT)
            continue
        name = "Clear effect" if key["effect"] == "clear" else "May be chance"
        marks[name] = ax.barh(row, scale * key[index], 0.62, color=_colour(key))
        if key["effect"] != "untested":
            ends = [scale * key[f"{index}_{end}"] for end in ("low", "high")]
            (marks["95% interval"],) = ax.plot(ends, [row, row], "|-", color=style.INK, lw=1.1)
        if not ranking.morris:
            alone = key["first_order"]
            (marks["Alone"],) = ax.plot(alone, row, "D", color=style.ORANGE, ms=4.5, zorder=3)
    ax.set_xlim(0, max(ax.get_xlim()[1], 0) if marks else 1)
    if not ranking.morris:
        ax.set_xlim(right=min(ax.get_xlim()[1], 1.02))
        ax.xaxis.set_major_formatter(PercentFormatter(1))
    if marks:
        style.add_legend(figure, marks, loc="outside lower center", ncols=len(marks))
    chance = ", and for chance between runs" * ranking.found["stochastic"]
    caption = f"The intervals allow for the sample of settings{chance}."
    return Picture("sensitivity", "The keys in order", caption * ("95% interval" in marks), figure)


def _steps(findings: Findings, ranking: Ranking) -> Picture:
    results, keys = findings.summary["results"], ranking.keys[:_MOST_KEYS]
    values = pd.DataFrame([result["values"] for result in results])
    means = pd.Series([mean_of(result, ranking.outcome) for result in results], dtype=float)
    across = 2 if len(keys) == 4 else min(len(keys), _ACROSS)
    down = math.ceil(len(keys) / across)
    figure = style.new_figure(7.6, 0.5 + 2.1 * down)
    style.add_title(figure, f"What each key does to {ranking.noun}")
    axes = figure.subplots(down, across, sharey=True, squeeze=False).ravel()
    for ax, key in zip(axes, keys, strict=False):
        style.style_axes(ax, xlabel=key["key"])
        ax.xaxis.label.set_fontsize(style.SMALL_PT)
        _draw_steps(ax, key, values, means)
        if ranking.is_share:
            ax.yaxis.set_major_formatter(PercentFormatter(1))
    for ax in axes[len(keys) :]:
        ax.remove()
    caption = (
        "Each line joins settings that differ in that key alone. Lines of one slope show a key "
        "that acts by itself, and a fan one whose effect hangs on the others."
    )
    caption += f" The first {_MOST_KEYS} keys are drawn." * (len(ranking.keys) > _MOST_KEYS)
    return Picture("steps", "One key at a time", caption, figure)


def _draw_steps(ax: Axes, key: Key, values: pd.DataFrame, means: pd.Series) -> None:
    x, others = values[key["key"]], [name for name in values if name != key["key"]]
    if dated := isinstance(key["from"], str):
        x = pd.to_datetime(x)
    elif x.dtype.kind not in "if":  # A key that holds the least and the most, here the same.
        x = x.str.partition(",")[0].astype(float)
    groups = values.groupby(others, sort=False).indices.values() if others else [values.index]
    colour = style.BLUE if key["effect"] == "clear" else style.GREY
    for rows in [rows for rows in groups if len(rows) > 1][:_MOST_LINES]:
        line = x[rows].sort_values()
        ax.plot(line, means[line.index], "o-", color=colour, alpha=0.5, linewidth=0.9, ms=2)
    ax.xaxis.set_major_locator(
        MaxNLocator(3 if dated else 4, integer=dated or bool((x % 1 == 0).all()))
    )
    if dated:
        ax.xaxis.set_major_formatter(DateFormatter("%d %b"))
