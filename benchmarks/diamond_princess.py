"""The Diamond Princess's figures in docs/validation.md: her facts, and the what-if scenarios.

Give `facts` or `what-ifs` for one part alone. The facts use walks that no value was fitted on.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from diamond_facts import LAST_COUNT, TARGETS, facts
from fit_coverage import confirmed_curves

import shipsim
from shipsim._base.random import stream
from shipsim._disk.bundled import bundled_table
from shipsim._inference.priors import Prior
from shipsim._inference.rejection_abc import rejection_abc
from shipsim._modes.crowd.crowds import library_of
from shipsim._modes.crowd.sailing import outbreaks
from shipsim._scenario.schema import Scenario
from shipsim._tables.kinds.cases import Reading, read_cases
from shipsim._views import style
from shipsim._views.charts import curves

NAME, SEED, RUNS = "diamond-princess", 2, 3000
WHAT_IFS = ("early-quarantine", "masks", "early-evacuation", "no-measures")
ASSUMPTIONS = {
    "as bundled": {},
    "air share 0.1": {"outbreak.air_share": 0.1},
    "air share 0.9": {"outbreak.air_share": 0.9},
    "gamma shape 0.5": {"outbreak.infectiousness_shape": 0.5},
}
FIGURE = Path(__file__).parents[1] / "docs" / "figures" / "diamond-princess.png"


def observed() -> tuple[np.ndarray, np.ndarray]:
    """The days up to 19 February, and the running total on each."""
    start = shipsim.load_scenario(NAME).start
    counts = read_cases(bundled_table(f"{NAME}.csv"), start, 3711, Reading(None, "daily")).rows
    return tuple(np.array([(row.day, row.total) for row in counts if row.day <= 31]).T)


def draw(confirmed: np.ndarray) -> None:
    """The confirmed cases of some runs, against the real count."""
    days, totals = observed()
    dates = np.datetime64(shipsim.load_scenario(NAME).start) + np.arange(confirmed.shape[1])
    low, lower, middle, upper, high = np.quantile(confirmed, [0.025, 0.25, 0.5, 0.75, 0.975], 0)
    figure, ax = curves.chart("Confirmed cases on the Diamond Princess", ylabel="Running total")
    band = {"color": style.BLUE, "linewidth": 0}
    entries = {
        "Observed": ax.plot(dates[days - 1], totals, "o", color=style.INK, ms=4, zorder=3)[0],
        "Median of the matched runs": ax.plot(dates, middle, color=style.BLUE, linewidth=2)[0],
        "Middle 50%": ax.fill_between(dates, lower, upper, alpha=0.3, **band),
        "Middle 95%": ax.fill_between(dates, low, high, alpha=0.12, **band),
    }
    curves.date_axis(ax)
    style.add_legend(ax, entries, loc="upper left")
    style.save_png(figure, FIGURE)


def show_facts() -> None:
    """Each fact's median over the matched runs, beside its target."""
    matched, every_run = facts(shipsim.load_scenario(NAME, {"seed": SEED}), RUNS)
    print(pd.DataFrame(TARGETS, ["low", "high"]).T.assign(median=matched.median()).round(3))
    infected, confirmed = every_run["infected"], every_run["confirmed"]
    print(f"{len(matched)} of {RUNS} match. {np.mean(infected < 50):.1%} stay under 50 infections.")
    print("Confirmed in the rest:", np.quantile(confirmed[infected >= 50, -1], [0.05, 0.5, 0.95]))
    print(matched.drop(columns=list(TARGETS)).median().round(3))
    draw(confirmed[abs(confirmed[:, -1] / LAST_COUNT - 1) <= 0.2])


def posterior(scenario: Scenario) -> dict[int, float]:
    """The runs that a fit keeps, each with its scale."""
    (days, totals), keys, made = observed(), scenario.outbreak, [0]

    def errors_at(scales: np.ndarray) -> np.ndarray:
        runs, made[0] = made[0] + 1 + np.arange(len(scales)), made[0] + len(scales)
        curves = confirmed_curves(scenario, runs, scales)
        return np.sqrt(np.mean((curves[:, days - 1] - totals) ** 2, axis=1))

    random = stream(scenario.seed, 0, "fit")
    runs, scales, _ = rejection_abc(errors_at, Prior(keys.scale_prior), keys.fit_replays, random)
    return dict(zip(runs.tolist(), scales.tolist(), strict=True))


def infected_in(scenario: Scenario, scales: dict[int, float]) -> pd.Series:
    """By run."""
    courses = outbreaks(scenario, library_of(scenario), list(scales), scales)
    return pd.concat(pd.Series(c.daily["infected"][-1], c.batch.runs) for c in courses)


def show_what_ifs() -> None:
    """Fit under each assumption, and take the kept outbreaks, and new ones, through each policy."""
    for assumption, keys in ASSUMPTIONS.items():
        real = shipsim.load_scenario(NAME, keys)
        kept = posterior(real)
        scales = list(kept.values())
        print(assumption, "scale", np.quantile(scales, [0.025, 0.5, 0.975]).round(2))
        new = dict(enumerate(np.resize(scales, 400), 10_001))
        others = {name: shipsim.load_scenario(f"{NAME}-{name}", keys) for name in WHAT_IFS}
        for which, runs in (("this outbreak", kept), ("any introduction", new))[: 1 + (not keys)]:
            table = pd.DataFrame(
                {n: infected_in(s, runs) for n, s in ({NAME: real} | others).items()}
            )
            random = np.random.default_rng(0)
            means = pd.DataFrame(
                table.sample(frac=1, replace=True, random_state=random).mean() for _ in range(2000)
            )
            change = means.div(means[NAME], axis=0) - 1
            change["masks less evacuation"] = change["masks"] - change["early-evacuation"]
            figures = change.quantile([0.025, 0.975]).T.assign(
                change=table.mean() / table[NAME].mean() - 1,
                mean=table.mean(),
                low=table.quantile(0.05),
                high=table.quantile(0.95),
            )
            print(which, figures.round(2), sep="\n", flush=True)


if __name__ == "__main__":
    pd.set_option("display.width", 250, "display.max_columns", 40)
    for part, show in (("facts", show_facts), ("what-ifs", show_what_ifs)):
        if part in sys.argv or not sys.argv[1:]:
            show()
