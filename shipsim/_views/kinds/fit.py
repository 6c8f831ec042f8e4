"""A fit's view: its estimates, the data against the model, the posterior, and convergence."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from shipsim._results.fit import FitDetails, FitFindings, Posterior
from shipsim._views.kinds.base import StudyView
from shipsim._views.panels import Grid, Panel, Picture
from shipsim._views.text import claims
from shipsim._views.text.settings import Setting
from shipsim._views.text.wording import amount, estimate_of, people, percent, with_interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FEW_PARAMETERS = 3
_DAYS_SHOWN = 6
_NEXT_STEP = "To go on with the fitted values, give fitted.toml to run, sweep or compare."
_MOST_PANELS = 24
_BINS = 28


class FitView(StudyView):
    """A fit that does not follow its data shows the miss, and gives no estimate."""

    findings: FitFindings
    uncertainty = "what the data leave uncertain"

    def title(self) -> str:
        return f"{super().title()}: fit by {self.findings.summary['fit']['method']}"

    def finding(self) -> Iterable[str]:
        """The leading estimate, the forecast, and whether the sampler settled."""
        findings, summary, setting = self.findings, self.findings.summary, self.settings[0]
        parameters, fit = summary["parameters"], summary["fit"]
        name = "r0" if "r0" in parameters else next(iter(parameters))
        if findings.missed:
            what = _heading(name) if name == "r0" or len(parameters) == 1 else "estimates"
            lead = f"The model does not follow these data, so the fit gives no {what}"
            return [f"{lead} and no forecast. {fit.get('miss') or ''}".strip()]
        lines = [_leading(name, parameters[name], fit)]
        if fit["cases_column"] in summary["outcomes"]:
            end = setting.day_text(summary["scenarios"][0]["days"])
            cases = setting.as_supported(fit["cases_column"])
            which = "The fitted model has"
            if findings.runs_were_accepted:
                which = "The outbreaks that were kept have"
            lines.append(f"{which} {with_interval(cases, people)} cases by {end}.")
            if name != "r0" and len(parameters) > _FEW_PARAMETERS:
                del lines[0]  # No one of many parameters stands for the fit.
        if summary["convergence"].get("converged"):
            lines.append(summary["convergence"]["text"])
        return [*lines, *self.from_modes("remarks"), _NEXT_STEP]

    def overview(self) -> Grid:
        """A row for each parameter and outcome."""
        findings, setting = self.findings, self.settings[0]
        if findings.missed:
            return _against_the_data(findings, setting)
        parameters, runs = findings.summary["parameters"], len(findings.table("runs"))
        named: list[tuple[str, str, Mapping[str, Any]]]
        named = [(_heading(name), name, found) for name, found in parameters.items()]
        named += [
            (text, name, setting.as_supported(name))
            for name, text in self.outcome_labels().items()
            if name not in parameters
        ]
        rows = []
        for text, name, found in named:
            show = percent if name.endswith(("_ratio", "_share", "effectiveness")) else amount
            is_outcome = show is amount and name not in parameters
            ends = found["low"], found["high"]
            span = claims.between(ends, setting.in_a_run(name, show) if is_outcome else show)
            rows.append([text, show(estimate_of(found)), span])
        caption = "The parameters, and then the outcomes at the end of the voyage under them."
        if findings.runs_were_accepted:
            caption = f"The scale, and then the outcomes of the {runs:,} outbreaks that were kept."
        if claims.spread_level(runs) != 95 and runs > 1:
            caption += f" For outcomes, the interval is only the {claims.spread_name(runs)}."
        return Grid("Estimates", ["Quantity", "Estimate", "95% interval"], rows, caption)

    def leading_panels(self) -> Iterator[Panel]:
        from shipsim._views.charts.course import by_role

        yield _data_against_fit(self.findings)
        yield self.overview()
        yield from _diagnostics(self.findings)
        if self.findings.runs_were_accepted and not self.findings.missed:
            yield from by_role(self.settings)


def _leading(name: str, found: Posterior, fit: FitDetails) -> str:
    span, estimate = f"{amount(found['low'])} to {amount(found['high'])}", estimate_of(found)
    edge = fit.get("at_prior_edge", [])
    if name in edge or (name == "r0" and "beta" in edge):
        return (
            f"The cases up to {fit['until']} do not settle {_heading(name)}: the fit stops near "
            f"{amount(estimate)}, at the edge of what the prior allows."
        )
    value = f"{span} (95% interval)"
    if estimate is not None:
        value = f"{amount(estimate)} (95% interval {span})"
    return f"{_heading(name)} is {value}, from the cases up to {fit['until']}."


def _against_the_data(findings: FitFindings, setting: Setting) -> Grid:
    seen = _whole_ship(findings.table("observed")).query("fitted")
    model = findings.table("daily").groupby("day")[findings.summary["fit"]["cases_column"]].median()
    shown = seen.iloc[:: -max(math.ceil(len(seen) / _DAYS_SHOWN), 1)][::-1]
    rows = [
        [setting.day_text(day), people(cases), people(model[day]) if day in model else "n/a"]
        for day, cases in zip(shown["day"], shown["cases"], strict=True)
    ]
    caption = "Running totals of cases. The values that were tried are in summary.json."
    return Grid("How the model misses", ["By", "Counted", "Modelled"], rows, caption)


def _whole_ship(observed: pd.DataFrame) -> pd.DataFrame:
    """The totals over any decks, the days that each count covers, and its new cases a day."""
    wide = observed.assign(deck=observed.get("deck", "")).pivot(
        index=["day", "date", "fitted"], columns="deck", values="cases"
    )
    seen = wide.ffill().sum(axis=1).rename("cases").reset_index()
    days = np.diff(seen["day"], prepend=0)
    return seen.assign(days=days, new=np.diff(seen["cases"], prepend=0) / days)


def _heading(name: str) -> str:
    return "R0" if name == "r0" else name


def _data_against_fit(findings: FitFindings) -> Picture:
    """The running total and the new cases, as counted and as fitted, with the forecast."""
    from shipsim._views import style
    from shipsim._views.charts.curves import band_caption, date_axis, draw_band

    fit = findings.summary["fit"]
    daily, column = findings.table("daily"), fit["cases_column"]
    daily = daily.assign(new=daily.groupby("run")[column].diff().fillna(daily[column]))
    seen = _whole_ship(findings.table("observed"))
    figure = style.new_figure(7.6, 6.2)
    above, below = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    title = "The model misses the counts" if findings.missed else "Cases, counted and fitted"
    style.style_axes(above, title=title, ylabel="Running total")
    style.style_axes(below, ylabel="New cases a day")
    entries, forecasts = {}, fit["until"] < daily["date"].max()
    for ax, fitted, counted in ((above, column, "cases"), (below, "new", "new")):
        entries["Model"] = draw_band(ax, daily, fitted, style.BLUE, median=True)
        for used, rows in seen.groupby("fitted"):
            name, face = ("Counts fitted", style.INK) if used else ("Later counts", style.PAPER)
            dates = rows["date"].to_numpy().astype("datetime64[D]")
            if counted == "new":
                dates = dates - (rows["days"].to_numpy() // 2).astype("timedelta64[D]")
            (entries[name],) = ax.plot(dates, rows[counted], "o", color=style.INK, mfc=face, ms=3.5)
        if forecasts:
            ax.axvline(np.datetime64(fit["until"]), color=style.GREY, linewidth=1, linestyle=":")
        ax.set_ylim(bottom=-0.02 * ax.get_ylim()[1])
    date_axis(below)
    style.add_legend(above, entries, loc="upper left")
    ahead = "Past a dotted line, the model is a forecast. "
    runs = "Each run has its own draw from the fit."
    if findings.runs_were_accepted:
        runs = "The runs are the outbreaks that were kept for coming nearest the fitted counts."
    caption = (
        f"{band_caption(daily['run'].nunique(), median=True)} {runs} "
        f"Single days' counts scatter more widely. {ahead * (forecasts and not findings.missed)}"
        "A count that covers several days is shown as their mean, in their middle."
    )
    return Picture("fit", "The data against the fit", caption, figure)


def _diagnostics(findings: FitFindings) -> Iterator[Panel]:
    """What the data taught, and whether the sampler settled."""
    yield _posterior(findings.table("samples"), findings.table("prior"), findings.missed)
    convergence = findings.summary["convergence"]
    if not (chains := findings.table("chains")).empty:
        yield _chains(chains, convergence.get("warm_up", 0), convergence.get("text", ""))
    if not (generations := findings.table("generations")).empty:
        yield _generations(generations, convergence.get("text", ""))
    rows = [
        [name, f"{found['effective_draws']:,.0f}", f"{found['r_hat']:.3f}"]
        for name, found in findings.summary["parameters"].items()
        if "r_hat" in found
    ]
    if rows:
        yield Grid("Convergence by parameter", ["Parameter", "Effective draws", "R-hat"], rows)


def _small_charts(names: Sequence[str], across: int) -> tuple["Figure", dict[str, "Axes"]]:
    from shipsim._views import style

    names = names[:_MOST_PANELS]
    across = min(across, len(names))
    down = math.ceil(len(names) / across)
    figure, charts = style.new_figure(7.6, 0.4 + 1.55 * down), {}
    for at, name in enumerate(names, 1):
        charts[name] = ax = figure.add_subplot(down, across, at)
        style.style_axes(ax)
        ax.set_title(name, loc="left", color=style.INK, fontsize=style.TEXT_PT, **style.PLAIN)
    return figure, charts


def _posterior(samples: pd.DataFrame, prior: pd.DataFrame, miss: bool) -> Picture:
    from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

    from shipsim._views import style

    names = [name for name in samples if name in prior] or list(samples)
    figure, charts = _small_charts(names, 4 if len(names) > 9 else 2 if len(names) == 4 else 3)
    looks: dict[str, dict[str, Any]] = {
        "Prior": {"color": style.GREY, "linewidth": 1.1, "zorder": 2},
        "Posterior": {"color": style.BLUE, "fill": True, "alpha": 0.7},
    }
    entries = {}
    for name, ax in charts.items():
        sets = {"Prior": prior[name]} if name in prior else {}
        sets["Posterior"] = samples[name]
        low = min(values.quantile(0.005) for values in sets.values())
        high = max(values.quantile(0.995) for values in sets.values())
        high = max(high, 1.01 * low + 1e-9)
        skewed = low > 0 and high > 10 * next(iter(sets.values())).median()
        for label, values in sets.items():
            ends = values.quantile([0.002, 0.998]).clip(low, high).tolist()
            ends = [ends[0], max(ends[1], 1.01 * ends[0] + 1e-9)]
            count = min(_BINS, math.isqrt(values.nunique()) + 2)
            bins = (np.geomspace if skewed else np.linspace)(ends[0], ends[1], count)
            heights = np.histogram(values, bins)[0]
            entries[label] = ax.stairs(heights / heights.max(initial=1), bins, **looks[label])
        ax.set(yticks=[], xscale="log" if skewed else "linear")
        ax.xaxis.set_major_locator(LogLocator(numticks=5) if skewed else MaxNLocator(4))
        ax.xaxis.set_minor_locator(NullLocator())
        ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        ax.spines["left"].set_visible(False)
    style.add_legend(figure, entries, loc="outside upper right", ncols=2)
    caption = (
        "The outline is what was assumed and blue what the fit found, drawn to one height. Where "
        "they are equally wide, the data say little about that parameter."
    )
    if miss:
        caption = f"The model does not follow the data, so these are no estimates. {caption}"
    return Picture("posterior", "The posterior beside the prior", caption, figure)


def _chains(chains: pd.DataFrame, warm_up: int, text: str) -> Picture:
    from shipsim._views import style

    names = [name for name in chains if name not in ("step", "walker")]
    figure, charts = _small_charts(names, 2 if len(names) == 4 else 3)
    for name, ax in charts.items():
        paths = chains.pivot(index="step", columns="walker", values=name)
        ax.plot(paths.index, paths.to_numpy(), linewidth=0.5, alpha=0.6)
        ax.axvspan(0, warm_up, color=style.FAINT, linewidth=0)
        ax.margins(x=0)
    caption = (
        f"{text} Each line follows one walker, step by step. They should overlap in a level band. "
        "The shaded steps are left out."
    )
    return Picture("convergence", "Convergence", caption, figure)


def _generations(generations: pd.DataFrame, text: str) -> Picture:
    from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

    from shipsim._views import style
    from shipsim._views.charts.curves import chart

    figure, ax = chart("The tolerance, by generation", "Simulations so far", "Distance", 3.2)
    spent, tolerances = generations["simulations"].cumsum(), generations["tolerance"]
    ax.plot(spent, tolerances, "o-", color=style.BLUE)
    if (tolerances > 0).all():
        ax.set_yscale("log")
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.yaxis.set_minor_locator(NullLocator())
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    caption = f"{text} Each generation keeps only values whose distance is within its tolerance."
    return Picture("convergence", "Convergence", caption, figure)
