"""A sensitivity study's view: its keys in order, what each does, and what the runs leave open."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, cast

import pandas as pd

from shipsim._base.errors import listing
from shipsim._results.findings import mean_of
from shipsim._results.sensitivity import Effect, RankedKey, SensitivityFindings
from shipsim._views.kinds.base import View
from shipsim._views.panels import Grid, Panel, Picture
from shipsim._views.text.wording import amount, counted, percent, value_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DIRECTIONS = {
    "up": "raises it",
    "down": "lowers it",
    "mostly up": "mostly raises it",
    "mostly down": "mostly lowers it",
    "mixed": "no one way",
}
_SHARES = ("_ratio", "_share", "_percent", "took_off", "died_out")
"""The endings of outcomes whose mean is a share, of people or of runs."""
_NOUNS = {"infection_ratio": "the infection ratio"}
_VERDICTS = {"untested": "too few runs", "noise": "may be chance", "none": "no effect"}
_MOST_KEYS, _ACROSS, _MOST_LINES = 12, 3, 60


class SensitivityView(View):
    """`index` names the figure that ranks the keys."""

    findings: SensitivityFindings
    uncertainty = "chance in the settings tried and in their runs"

    def __init__(self, findings: SensitivityFindings) -> None:
        self.findings = findings
        self.found = found = findings.summary["sensitivity"]
        self.keys = found["keys"]
        self.outcome = found["outcome"]
        self.means = [mean_of(result, self.outcome) for result in findings.summary["results"]]
        self.morris = found["method"] == "morris"
        self.index = "mu_star" if self.morris else "total"
        self.is_share = self.outcome.endswith(_SHARES)
        self.noun = _NOUNS.get(self.outcome, f'"{self.outcome}"')
        self.unit = ", points" * self.is_share if self.morris else ""

    def having(self, effect: Effect) -> list[RankedKey]:
        """The keys with this verdict, in order."""
        return [key for key in self.keys if key["effect"] == effect]

    def show(self, figure: float) -> str:
        """An index."""
        if not self.morris:
            return f"{figure:.0%}" if figure >= 0.095 or not figure else percent(figure)
        return amount(100 * figure if self.is_share else figure)

    def interval(self, key: RankedKey, index: str) -> str:
        """The 95% interval, where there are the runs for one."""
        if key["effect"] in ("untested", "none"):
            return ""
        return " to ".join(self.show(_index(key, f"{index}_{end}")) for end in ("low", "high"))

    def title(self) -> str:
        return f"{self.findings.summary['scenarios'][0]['name']}: what {self.noun} hangs on"

    def finding(self) -> Iterator[str]:
        """The leading key first, and then all that qualifies the order."""
        found, clear = self.found, self.having("clear")
        yield _lead(self)
        if open_groups := [group for group in _groups(clear) if group[1:]]:
            more = f"More --samples{' or --runs' * found['stochastic']} may settle"
            if others := [_among(group) for group in open_groups if group != _top(clear)]:
                yield f"The order is open {', and '.join(others)}. {more} it."
            else:
                yield f"{more} which comes first."
        if noise := self.having("noise"):
            most = max(_index(key, f"{self.index}_high") for key in noise)
            yield (
                f"What {_names(noise)} did cannot be told from chance. It could be nothing, or as "
                f"much as {_size(self, most)}. More --runs would narrow that."
            )
        if idle := self.having("none"):
            yield f"{_names(idle)} changed nothing at any setting that was tried."
        if shared := [key for key in clear if key["changes_shared_work"]]:
            yield (
                f"The few walks or graphs that the runs share change with {_names(shared)}. The "
                "intervals leave out the chance in those, so check a small effect on another "
                "--seed."
            )
        means = [mean for mean in self.means if mean is not None]
        show, runs = percent if self.is_share else amount, counted(found["runs"], "run")
        low, high = show(min(means)), show(max(means))
        each = f", each with {runs} on the same seeds" * found["stochastic"]
        tried = f"{found['method'].capitalize()}'s method tried {len(means):,} settings{each}."
        span = f"is always {low}" if low == high else f"goes from {low} to {high}"
        yield f"{tried} Among them {self.noun} {span}."
        yield "The order holds for these ranges only: a wider range gives its key more weight."

    def overview(self) -> Grid:
        """A row for each key."""
        rows = []
        for key in self.keys:
            row = [key["key"], f"{value_text(key['from'])} to {value_text(key['to'])}"]
            row += [self.show(_index(key, self.index)), self.interval(key, self.index)]
            row.append(_VERDICTS.get(key["effect"]) or _DIRECTIONS[str(key["direction"])])
            row.append(self.show(_index(key, "sigma" if self.morris else "first_order")))
            rows.append(row if self.morris else [*row, self.interval(key, "first_order")])
        if self.morris:
            first, more = f"Effect{self.unit}", [f"Its spread{self.unit}"]
            caption = (
                f"The effect (Morris's μ*) is the mean size of the change in {self.noun} for a "
                "step of the key, scaled up to its whole range. A spread "
                "(\N{GREEK SMALL LETTER SIGMA}) near it or above shows that the effect bends, or "
                f"hangs on other keys{' or on chance' * self.found['stochastic']}."
            )
        else:
            first, more = "Share of variance", ["Alone", "Its 95% interval"]
            caption = (
                f"The share of the variance of {self.noun} in which the key has a part (Sobol's "
                "total index), and that which it explains alone (first order). Keys that act "
                "together each count their joint share, so the totals can pass 100%."
            )
        header = ["Key", "Range", first, "95% interval", "A higher value", *more]
        return Grid("Keys", header, rows, caption)

    def panels(self) -> Iterator[Panel]:
        yield _bars(self)
        yield self.overview()
        yield _steps(self)


def _index(key: RankedKey, name: str) -> float:
    """Sobol's estimates can stray below 0 or above 1, and a key's share alone above its total."""
    figure = cast(Mapping[str, float], key)[name]
    if name.startswith("first_order"):
        return min(max(figure, 0), _index(key, name.replace("first_order", "total")))
    return min(figure, 1) if name.startswith("total") else figure


def _lead(view: SensitivityView) -> str:
    if untested := view.having("untested"):
        return (
            f"In these runs {untested[0]['key']} moved {view.noun} most, but they are too few "
            "to tell that from chance."
        )
    if not (clear := view.having("clear")):
        doubt = " by more than chance would" * bool(view.having("noise"))
        return f"No key moves {view.noun}{doubt}."
    first, top = clear[0], _top(clear)
    size = f"{'an effect of ' * view.morris}{_size(view, _index(first, view.index))} (95% interval "
    size += f"{view.interval(first, view.index)})"
    rivals = [key for key in view.having("noise") if key["key"] in first["tied_with"]]
    among = "Of the keys whose effect is clear, " * bool(rivals)
    if top[1:]:
        return (
            f"{among}{_names(top)} matter most to {view.noun}, and cannot be told apart. "
            f"{first['key']} comes out first, with {size}."
        )
    return f"{among}{first['key']} matters most to {view.noun}, with {size}."


def _size(view: SensitivityView, figure: float) -> str:
    if view.morris:
        return f"{view.show(figure)}{' points' * view.is_share} over its range"
    return f"a part in {view.show(figure)} of the variance"


def _top(clear: list[RankedKey]) -> list[RankedKey]:
    """The first key, down to the last that may be its equal."""
    tied = [at for at, key in enumerate(clear) if key["key"] in clear[0]["tied_with"]]
    return clear[: max(tied, default=0) + 1]


def _groups(keys: list[RankedKey]) -> list[list[RankedKey]]:
    """The keys in order, cut wherever all before the cut are surely above all after it."""
    groups: list[list[RankedKey]] = []
    for at, key in enumerate(keys):
        rest = {later["key"] for later in keys[at:]}
        if any(rest.intersection(earlier["tied_with"]) for earlier in keys[:at]):
            groups[-1].append(key)
        else:
            groups.append([key])
    return groups


def _among(keys: list[RankedKey]) -> str:
    return f"{'among' if keys[2:] else 'between'} {_names(keys)}"


def _names(keys: list[RankedKey]) -> str:
    return listing([key["key"] for key in keys])


def _bars(view: SensitivityView) -> Picture:
    from matplotlib.ticker import PercentFormatter

    from shipsim._views import style
    from shipsim._views.charts.curves import named_rows

    index, scale = view.index, 100 if view.morris and view.is_share else 1
    xlabel = f"Effect over the key's range{view.unit}" if view.morris else "Share of variance"
    names = [key["key"] for key in view.keys]
    figure, ax = named_rows(f"What {view.noun} hangs on", xlabel, names)
    marks: dict[str, Any] = {}
    for row, key in enumerate(view.keys):
        if key["effect"] == "none":
            ax.text(0, row, "  no effect", va="center", color=style.GREY, size=style.SMALL_PT)
            continue
        name, colour = "Clear effect", style.BLUE
        if key["effect"] != "clear":
            name, colour = "May be chance", style.PALE
        marks[name] = ax.barh(row, scale * _index(key, index), 0.62, color=colour)
        if key["effect"] != "untested":
            ends = [scale * _index(key, f"{index}_{end}") for end in ("low", "high")]
            (marks["95% interval"],) = ax.plot(ends, [row, row], "|-", color=style.INK, lw=1.1)
        if not view.morris:
            alone = _index(key, "first_order")
            (marks["Alone"],) = ax.plot(alone, row, "D", color=style.ORANGE, ms=4.5, zorder=3)
    ax.set_xlim(0, max(ax.get_xlim()[1], 0) if marks else 1)
    if not view.morris:
        ax.set_xlim(right=min(ax.get_xlim()[1], 1.02))
        ax.xaxis.set_major_formatter(PercentFormatter(1))
    if marks:
        style.add_legend(figure, marks, loc="outside lower center", ncols=len(marks))
    chance = ", and for chance between runs" * view.found["stochastic"]
    caption = f"The intervals allow for the sample of settings{chance}."
    return Picture("sensitivity", "The keys in order", caption * ("95% interval" in marks), figure)


def _steps(view: SensitivityView) -> Picture:
    from matplotlib.ticker import PercentFormatter

    from shipsim._views import style

    results, keys = view.findings.summary["results"], view.keys[:_MOST_KEYS]
    values = pd.DataFrame([result["values"] for result in results])
    means = pd.Series(view.means, dtype=float)
    across = 2 if len(keys) == 4 else min(len(keys), _ACROSS)
    down = math.ceil(len(keys) / across)
    figure = style.new_figure(7.6, 0.5 + 2.1 * down)
    style.add_title(figure, f"What each key does to {view.noun}")
    axes = figure.subplots(down, across, sharey=True, squeeze=False).ravel()
    for ax, key in zip(axes, keys, strict=False):
        style.style_axes(ax, xlabel=key["key"])
        ax.xaxis.label.set_fontsize(style.SMALL_PT)
        _draw_steps(ax, key, values, means)
        if view.is_share:
            ax.yaxis.set_major_formatter(PercentFormatter(1))
    for ax in axes[len(keys) :]:
        ax.remove()
    caption = (
        "Each line joins settings that differ in that key alone. Lines of one slope show a key "
        "that acts by itself, and a fan one whose effect hangs on the others."
    )
    caption += f" The first {_MOST_KEYS} keys are drawn." * (len(view.keys) > _MOST_KEYS)
    return Picture("steps", "One key at a time", caption, figure)


def _draw_steps(ax: "Axes", key: RankedKey, values: pd.DataFrame, means: pd.Series) -> None:
    from matplotlib.dates import DateFormatter
    from matplotlib.ticker import MaxNLocator

    from shipsim._views import style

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
    whole = dated or bool((x % 1 == 0).all())
    ax.xaxis.set_major_locator(MaxNLocator(3 if dated else 4, integer=whole))
    if dated:
        ax.xaxis.set_major_formatter(DateFormatter("%d %b"))
