"""An outbreak's reproduction number, for the cohorts that have had time to spread."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from shipsim._views import style
from shipsim._views.charts import curves
from shipsim._views.panels import Picture
from shipsim._views.text.settings import Setting

_LEAST_COHORT = 5


def over_time(settings: Sequence[Setting]) -> Iterator[Picture]:
    """Nothing, if the voyage is too short to show it."""
    looks = curves.series_of(settings[0].findings, [setting.point for setting in settings])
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
    whole = (_boards_late(setting) <= day) & (
        day < setting.days - round(stages.sum() + spread + 0.5)
    )
    if not whole.any():
        return pd.Series(dtype=float)
    sums = sums.mul(whole, axis=0).rolling(3, center=True, min_periods=1).sum()
    cohorts = sums["new_infections"].where(whole & (sums["new_infections"] >= _LEAST_COHORT))
    return sums["onward_infections"] / cohorts


def _boards_late(setting: Setting) -> bool:
    return (
        setting.key("boarding.prevalence") is not None or setting.key("boarding.stage") == "random"
    )
