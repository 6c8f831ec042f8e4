"""The Diamond Princess's figures in docs/validation.md: the curve, and the what-if scenarios.

They use a seed, and so walks, that the fit did not.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import shipsim
from shipsim._disk.bundled import bundled_table
from shipsim._tables.kinds.cases import Reading, read_cases
from shipsim._views import style
from shipsim._views.charts import curves

NAME, SEED = "diamond-princess", 2
WHAT_IFS = ("no-measures", "early-quarantine", "masks", "early-evacuation")
AIR_SHARES = (0.1, 0.5, 0.9)
FIGURE = Path(__file__).parents[1] / "docs" / "figures" / "diamond-princess.png"


def draw(daily: pd.DataFrame) -> None:
    """The confirmed cases of the outbreaks that took off, against the real count."""
    start = shipsim.load_scenario(NAME).start
    counts = read_cases(bundled_table(f"{NAME}.csv"), start, 3711, Reading(None, "daily")).rows
    days, totals = np.array([(row.day, row.total) for row in counts if row.day <= 31]).T
    wide = daily.pivot(index="day", columns="run", values="confirmed")
    dates = np.datetime64(start) + (wide.index.to_numpy() - 1)
    low, lower, middle, upper, high = np.quantile(wide, [0.025, 0.25, 0.5, 0.75, 0.975], axis=1)
    figure, ax = curves.chart("Confirmed cases on the Diamond Princess", ylabel="Running total")
    band = {"color": style.BLUE, "linewidth": 0}
    entries = {
        "Observed": ax.plot(dates[days - 1], totals, "o", color=style.INK, ms=4, zorder=3)[0],
        "Median of runs": ax.plot(dates, middle, color=style.BLUE, linewidth=2)[0],
        "Middle 50%": ax.fill_between(dates, lower, upper, alpha=0.3, **band),
        "Middle 95%": ax.fill_between(dates, low, high, alpha=0.12, **band),
    }
    curves.date_axis(ax)
    style.add_legend(ax, entries, loc="upper left")
    print(pd.DataFrame({"observed": pd.Series(totals, days), "median": wide.median(axis=1)}).T)
    style.save_png(figure, FIGURE)


def main() -> None:
    """Run the real voyage, and every scenario at each share of air."""
    real = shipsim.run(NAME, runs=1000, seed=SEED)
    large = real.runs.query("took_off == 1")
    print(f"{len(large)} of {len(real.runs)} runs take off. On 19 February:")
    print(large[["confirmed", "infected"]].quantile([0.025, 0.5, 0.975]))
    print(f"By air: {large['by_air'].sum() / (large['infected'] - 1).sum():.0%}")
    print(f"Trips that do not arrive: {(large['trips_not_arrived'] / large['trips']).mean():.5f}")
    groups = real.table("groups").pivot_table("count", ["by", "group"], "of")
    print((groups["infected"] / groups["people"]).dropna().drop("deck").round(2))
    draw(real.daily[real.daily["run"].isin(large["run"])])
    names = [NAME, *(f"{NAME}-{what_if}" for what_if in WHAT_IFS)]
    for share in AIR_SHARES:
        scenarios = [shipsim.load_scenario(name, {"outbreak.air_share": share}) for name in names]
        runs = shipsim.compare(scenarios, runs=200, seed=SEED).runs.groupby("scenario")
        costs = runs[["confined_days", "tests", "evacuated"]].mean()
        print(
            f"Air share {share}",
            runs["infected"].agg(["mean", "sem"]).join(costs).round(),
            sep="\n",
        )


if __name__ == "__main__":
    pd.set_option("display.width", 250, "display.max_columns", 40)
    main()
