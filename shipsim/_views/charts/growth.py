"""Outbreaks day by day: the mean of all runs, and apart from it the large ones."""

from collections.abc import Sequence
from typing import Any

from matplotlib.ticker import MaxNLocator

from shipsim._views import style
from shipsim._views.charts import curves
from shipsim._views.panels import Picture
from shipsim._views.text import claims
from shipsim._views.text.settings import Setting, fewest_runs


def through_the_voyage(settings: Sequence[Setting]) -> Picture:
    """The infected and the ill of one scenario, or the ill of each setting."""
    looks = curves.series_of(settings[0].findings, [setting.point for setting in settings])
    has_ill, runs = "fell_ill" in settings[0].table("daily"), fewest_runs(list(settings))
    series: list[tuple[str, Setting, str, dict[str, Any]]]
    if settings[1:]:
        column, ylabel = ("fell_ill", "Fallen ill") if has_ill else ("infected", "Infected")
        series = [(s.name, s, column, looks[s.point]) for s in settings if s.point in looks]
    else:
        series, ylabel = (
            [("Infected", settings[0], "infected", {"color": style.VERMILION})],
            "People",
        )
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
    if len(looks) < len(settings):
        caption += f" {len(looks)} of the {len(settings):,} settings are shown."
    return Picture("curve", f"Through the voyage{'s' * several}", caption, figure)
