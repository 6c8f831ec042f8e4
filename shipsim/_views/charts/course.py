"""Outbreaks day by day: the infected and the ill, the confirmed, and the reproduction number."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter
from numpy.typing import NDArray

from shipsim._params.outbreak import THRESHOLDS
from shipsim._views import style
from shipsim._views.charts import curves
from shipsim._views.panels import Picture
from shipsim._views.text import claims
from shipsim._views.text.settings import Setting, fewest_runs
from shipsim._views.text.wording import counted, only_some

_ROLES = {"passenger": "Passengers", "crew": "Crew"}
_MOST_THIN_LINES = 40
_LINES = "For stomach illness, the US CDC asks for a report at 2%, and counts an outbreak at 3%."

Floats = NDArray[np.float64]
_LEAST_COHORT = 5


def through_the_voyage(settings: Sequence[Setting]) -> Picture:
    """The infected and the ill of one scenario, or the ill of each setting."""
    looks = curves.series_of(settings)
    has_ill, runs = "fell_ill" in settings[0].table("daily"), fewest_runs(settings)
    series: list[tuple[str, Setting, str, dict[str, Any]]]
    if settings[1:]:
        column, ylabel = ("fell_ill", "Fallen ill") if has_ill else ("infected", "Infected")
        series = [(s.name, s, column, looks[s.point]) for s in settings if s.point in looks]
    else:
        series = [("Infected", settings[0], "infected", {"color": style.VERMILION})]
        ylabel = "People"
        series += [("Fallen ill", settings[0], "fell_ill", {"color": style.BLUE})] * has_ill
        if not settings[0].has("confirmed_crew"):  # An older result has no chart by role.
            series.append(("Confirmed", settings[0], "confirmed", {"color": style.GREEN}))
    count = min(max(len(setting.large) for _, setting, _, _ in series), runs)
    apart = runs > 1 and count > 0
    figure, lines = style.new_figure(7.6, 3.5), {}
    axes = figure.subplots(1, 1 + apart, squeeze=False)[0]
    title = "Mean of all runs" if runs > 1 else "One run"
    style.style_axes(axes[0], title=title, ylabel=f"{ylabel} so far")
    if apart:
        title = f"Runs that take off ({count:,} of {runs:,})"
        style.style_axes(axes[1], title=f"The largest {count:,} of each" if settings[1:] else title)
    for name, setting, column, look in series:
        daily = setting.table("daily")
        means = daily.groupby("date", as_index=False)[column].mean().assign(run=1)
        lines[name] = curves.draw_band(axes[0], means, column, **look)
        if apart:
            large = setting.values("infected").nlargest(count) if settings[1:] else setting.large
            theirs = daily[daily["run"].isin(large.index)]
            among = curves.MOST_BANDS + 1 if settings[1:] else len(series)
            curves.draw_band(axes[1], theirs, column, among=among, median=True, **look)
    for ax in axes:
        curves.date_axis(ax, most=4 if apart else 8)
        ax.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        ax.set_ylim(bottom=0)
    curves.add_series_legend(figure, lines)
    several = any(setting.voyages > 1 for setting in settings)
    caption = f"At the end of each day{', added up over the voyages' * several}."
    if apart and settings[1:]:
        caption += (
            " On the right, which has its own scale, are the medians of each setting's runs with "
            "the most infected: as many as take off where most do."
        )
    elif apart:
        bands = f", and bands the {claims.spread_name(count)}" * (count > 1)
        caption += f" On the right, which has its own scale, lines are medians{bands}."
    caption += only_some(len(looks), len(settings))
    return Picture("curve", f"Through the voyage{'s' * several}", caption, figure)


def by_role(settings: Sequence[Setting]) -> Iterator[Picture]:
    """One scenario's large outbreaks and its mean, or a line for each setting's largest."""
    if not (settings := [setting for setting in settings if setting.has("confirmed_crew")]):
        return
    looks = curves.series_of(settings)
    shown, alone = [s for s in settings if s.point in looks], len(settings) == 1
    large = {setting.point: _takes_off(setting) for setting in shown}
    count = max(int(which.sum(axis=0).max()) for which in large.values())
    if not alone:  # Equal numbers, or a measure that stopped the small ones would look worse.
        ranks = {s.point: _infections(s).argsort(axis=0)[::-1].argsort(axis=0) for s in shown}
        large = {point: rank < count for point, rank in ranks.items()}
    roles = [role for role in _ROLES if any(s.heads.get(role) for s in shown)]
    figure = style.new_figure(7.6, 3.5)
    lines: dict[str, Any] = {}
    axes = figure.subplots(1, len(roles), sharey=True, squeeze=False)[0]
    for ax, role in zip(axes, roles, strict=True):
        style.style_axes(ax, title=_ROLES[role], xlabel="Day")
        for setting in [s for s in shown if s.heads.get(role)]:
            shares, which = shares_by_voyage(setting, role), large[setting.point]
            if alone:
                lines |= _one_scenario(ax, shares, which)
            else:
                middle = _medians(shares, which) if count else shares.mean(axis=0)
                lines[setting.name] = _draw(ax, middle[None], linewidth=1.8, **looks[setting.point])
        _frame(ax, max(shown, key=lambda setting: setting.voyages * setting.days))
    axes[0].set_ylabel("Confirmed, as a share of the role", color=style.INK, size=style.TEXT_PT)
    axes[0].set_ylim(0, 1.08 * max(ax.dataLim.y1 for ax in axes))
    curves.add_series_legend(figure, lines, always=not alone)
    caption = _caption(settings, count)
    yield Picture("reported", "Cases known to the ship", caption, figure)


def shares_by_voyage(setting: Setting, role: str) -> Floats:
    """By run, voyage and day: the share of a role confirmed on that voyage so far."""
    totals = setting.by_day("confirmed_crew" if role == "crew" else "confirmed_passengers")
    totals = totals.reshape(len(totals), setting.voyages, -1)
    before = np.pad(totals[:, :-1, -1:], ((0, 0), (1, 0), (0, 0)))
    return (totals - before) / setting.heads[role]


def _takes_off(setting: Setting) -> NDArray[np.bool_]:
    """By run and voyage."""
    if setting.voyages == 1:
        return setting.values("took_off").sort_index().to_numpy(bool)[:, None]
    by_voyage = setting.table("voyages").pivot(index="run", columns="voyage", values="took_off")
    return by_voyage.to_numpy(bool)


def _infections(setting: Setting) -> Floats:
    """By run and voyage."""
    new = setting.by_day("new_infections")
    return new.reshape(len(new), setting.voyages, -1).sum(axis=2)


def _medians(shares: Floats, which: NDArray[np.bool_]) -> Floats:
    medians = np.full(shares.shape[1:], np.nan)
    for voyage in np.flatnonzero(which.any(axis=0)):
        medians[voyage] = np.median(shares[which[:, voyage], voyage], axis=0)
    return medians


def _one_scenario(ax: Axes, shares: Floats, which: NDArray[np.bool_]) -> dict[str, Any]:
    lines = {}
    if len(shares) > 1 and which.any():
        thin = np.full((_MOST_THIN_LINES, *shares.shape[1:]), np.nan)
        for voyage in np.flatnonzero(which.any(axis=0)):
            large = shares[which[:, voyage], voyage]
            picked = curves.spread_out(list(large[np.argsort(large[:, -1])]), _MOST_THIN_LINES)
            thin[: len(picked), voyage] = picked
        lines["Those that take off"] = _draw(ax, thin, color=style.SKY, linewidth=0.6)
        medians = _medians(shares, which)
        lines["Their median"] = _draw(ax, medians[None], color=style.BLUE, linewidth=2.2)
    name = "Mean of all runs" if len(shares) > 1 else "This run"
    lines[name] = _draw(ax, shares.mean(axis=0)[None], color=style.INK, linewidth=1.8)
    return lines


def _draw(ax: Axes, shares: Floats, **look: Any) -> Any:
    """One line for all the rows, from nothing as each voyage begins, and broken where it ends."""
    rows, voyages, days = shares.shape
    x = np.arange(voyages)[:, None] * days + np.append(np.arange(days + 1), np.nan)
    y = np.concatenate([0 * shares[..., :1], shares, np.nan * shares[..., :1]], axis=2)
    return ax.plot(np.tile(x.ravel(), rows), y.ravel(), **look)[0]


def _frame(ax: Axes, longest: Setting) -> None:
    shares, last = list(THRESHOLDS.values()), longest.voyages * longest.days
    for share, dash in zip(shares, (":", "--"), strict=True):
        ax.plot([0, last], [share] * 2, color=style.GREY, linewidth=1, linestyle=dash)
        above = "bottom" if share == max(shares) else "top"
        ax.text(0.01 * last, share, f"{share:.0%}", color=style.GREY, size=style.SMALL_PT, va=above)
    ends = np.arange(longest.days, last, longest.days)
    ax.vlines(ends, 0, 1, style.FAINT, transform=ax.get_xaxis_transform(), linewidth=1, zorder=0)
    ax.set_xlim(0, last)
    ax.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 7, 10]))
    ax.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))


def _caption(settings: Sequence[Setting], count: int) -> str:
    text = "Running totals at the end of each day"
    text += ", from nothing on each voyage." if any(s.voyages > 1 for s in settings) else "."
    if len(settings[0].runs) > 1:
        if not count:
            text += " No single voyage took off, so these are means over all runs."
        elif settings[1:]:
            text += f" Each line is the median of a setting's largest {counted(count, 'outbreak')}."
        else:
            text += " Thin lines are voyages on which the outbreak takes off"
            some = f": {_MOST_THIN_LINES} of them, from least to most"
            text += some * (count > _MOST_THIN_LINES) + "."
    if any(setting.values("other_reports").any() for setting in settings):
        text += " They include reports of illness from other causes."
    return f"{text} {_LINES}"


def over_time(settings: Sequence[Setting]) -> Iterator[Picture]:
    """Nothing, if the voyage is too short to show it."""
    looks = curves.series_of(settings)
    numbers = [(s, by_date(s)) for s in settings if s.point in looks]
    if not (numbers := [(s, found) for s, found in numbers if found.notna().sum() > 1]):
        return
    figure, ax = curves.chart("Reproduction number", "", "Infected by each, in all", 3.2)
    ax.axhline(1, color=style.GREY, linewidth=1, linestyle="--")
    lines = {}
    for setting, found in numbers:
        dates = found.index.to_numpy().astype("datetime64[D]")
        (lines[setting.name],) = ax.plot(dates, found, linewidth=1.8, **looks[setting.point])
    curves.date_axis(ax)
    ax.set_ylim(bottom=0)
    curves.add_series_legend(figure, lines, always=len(settings) > 1)
    caption = (
        "The reproduction number is the mean count of people infected by those who caught it on "
        "that day or the days beside it, pooled over runs. It is left out for those who may still "
        "be infectious when their voyage ends."
    )
    if any(_boards_late(setting) for setting, _ in numbers):
        caption += " So is a first day, when people board with part of their infection behind them."
    yield Picture("reproduction", "How fast it spreads", caption, figure)


def by_date(setting: Setting) -> pd.Series:
    """For the cohorts of which nearly all have stopped being infectious as their voyage ends."""
    # A sweep of the rule or of the disease itself stores no values for it.
    if not setting.keys.get("outbreak") or "outbreak.disease" in setting.result["values"]:
        return pd.Series(dtype=float)
    names = ("latent_days", "presymptomatic_days", "infectious_days", "lingering_days")
    stages = np.array([setting.key(f"outbreak.{name}") or 0 for name in names], float)
    stages[2] -= stages[1]
    spread = np.linalg.norm(stages) / np.sqrt(setting.key("outbreak.duration_shape"))
    sums = setting.table("daily").groupby("date")[["onward_infections", "new_infections"]].sum()
    day = np.arange(len(sums)) % setting.days
    lasts = round(stages.sum() + spread + 0.5)
    whole = (_boards_late(setting) <= day) & (day < setting.days - lasts)
    if not whole.any():
        return pd.Series(dtype=float)
    sums = sums.mul(whole, axis=0).rolling(3, center=True, min_periods=1).sum()
    cohorts = sums["new_infections"].where(whole & (sums["new_infections"] >= _LEAST_COHORT))
    return sums["onward_infections"] / cohorts


def _boards_late(setting: Setting) -> bool:
    by_prevalence = setting.key("boarding.prevalence") is not None
    return by_prevalence or setting.key("boarding.stage") == "random"
