"""The Diamond Princess's figures in docs/validation.md: the curve, and the what-if scenarios.

Each scenario's outbreaks are replayed over one walk, on a seed that the fit did not use.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import shipsim
from shipsim._disk.bundled import bundled_table
from shipsim._modes.crowd.stored_walks import StoredWalk, replay, store_walk
from shipsim._tables.kinds.cases import Reading, read_cases
from shipsim._views import style
from shipsim._views.charts import curves

NAME, SEED, CURVE_RUNS, RUNS, BATCH = "diamond-princess", 2, 200, 40, 20
WALK_OF = {
    NAME: NAME,
    f"{NAME}-no-measures": f"{NAME}-no-measures",
    f"{NAME}-early-quarantine": f"{NAME}-early-quarantine",
    f"{NAME}-masks": NAME,
    f"{NAME}-early-evacuation": NAME,
}
AIR_SHARES = (0.1, 0.5, 0.9)
FIGURE = Path(__file__).parents[1] / "docs" / "figures" / "diamond-princess.png"


def outbreaks(name: str, air_share: float, walk: StoredWalk, first: int) -> pd.DataFrame:
    """A row for each day of a batch of runs."""
    scenario = shipsim.load_scenario(name, {"seed": SEED, "outbreak.air_share": air_share})
    runs = [(run, scenario.outbreak.scale) for run in range(first, first + BATCH)]
    return pd.concat(
        pd.DataFrame(record.tables["daily"]).assign(
            name=name, air_share=air_share, run=run, by_air=record.outcomes["by_air"]
        )
        for (run, _), record in zip(runs, replay(scenario, walk, runs, whole=True), strict=True)
    )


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


def main(folder: Path) -> None:
    """Walk three voyages, and replay every scenario at each share of air."""
    names, pool = sorted(set(WALK_OF.values())), Parallel(-1)
    for name in names:
        (folder / name).mkdir()
    loaded = [shipsim.load_scenario(name, {"seed": SEED}) for name in names]
    stored = pool(delayed(store_walk)(s, 1, folder / s.name) for s in loaded)
    walks = dict(zip(names, stored, strict=True))
    daily = pd.concat(
        pool(
            delayed(outbreaks)(name, share, walks[walk], first)
            for name, walk in WALK_OF.items()
            for share in AIR_SHARES
            for first in range(1, CURVE_RUNS if (name, share) == (NAME, 0.5) else RUNS, BATCH)
        )
    )
    real = daily[(daily["name"] == NAME) & (daily["air_share"] == 0.5)]
    large = real[real.groupby("run")["infected"].transform("max") >= 50]
    print(f"{large['run'].nunique()} of {CURVE_RUNS} runs reach 50 infections. On 19 February:")
    last = large[large["day"] == 31]
    print(last[["confirmed", "infected"]].quantile([0.025, 0.5, 0.975]))
    print(f"By air: {last['by_air'].sum() / (last['infected'] - 1).sum():.0%}")
    ends = daily[(daily["day"] == 31) & (daily["run"] <= RUNS)]
    print(ends.pivot_table("infected", "name", "air_share", ["mean", "sem"]).round())
    even = daily[(daily["air_share"] == 0.5) & (daily["run"] <= RUNS)].groupby(["name", "run"])
    costs = even.agg({"confined": "sum", "tests": "last", "evacuated": "last"})
    print(costs.groupby("name").mean().round())
    draw(large)


if __name__ == "__main__":
    pd.set_option("display.width", 250, "display.max_columns", 40)
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
