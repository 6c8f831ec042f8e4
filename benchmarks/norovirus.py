"""The norovirus figures in docs/validation.md. Name a part, such as `sizes`, to run it alone."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.ticker import FuncFormatter
from norovirus_facts import TARGETS, facts, on_the_diamond_princess, voyages

import shipsim
from shipsim._disk.bundled import bundled_table
from shipsim._modes.crowd.crowds import library_of
from shipsim._modes.crowd.records import Cases
from shipsim._modes.crowd.sailing import outbreaks
from shipsim._params.outbreak import ROUTES
from shipsim._views import style
from shipsim._views.charts import curves

SEED, VOYAGES = 2, 20_000
FIGURE = Path(__file__).parents[1] / "docs" / "figures" / "norovirus.png"
SIZES = ((140, 60), (1200, 450), (5400, 2100))
STRENGTHS = {
    "reporting.delay_days": (1, 0.25),
    "hand_washing.share": (0.25, 0.5, 1),
    "cleaning.efficacy": (0.5, 0.9, 0.99),
    "served_buffets.efficacy": (0.4, 0.8),
    "isolation.hours_after_symptoms": (0, 48),
}
BUSY = {"seed": SEED, "days": 14, "infection.carriers": 10, "outbreak.scale": 2}


def draw(over: pd.DataFrame) -> None:
    """Our outbreaks beside those that the CDC posted."""
    real = pd.read_csv(bundled_table("norovirus-outbreaks.csv"), comment="#")
    figure, ax = curves.chart("Norovirus outbreaks: the share reported", ylabel="Crew")
    dots = {"marker": "o", "linestyle": "", "ms": 4.5, "markeredgewidth": 0}
    ours = ax.plot(
        100 * over["passengers"], 100 * over["crew"], color=style.BLUE, alpha=0.6, **dots
    )
    theirs = ax.plot(real["passengers_percent"], real["crew_percent"], color=style.INK, **dots)
    ax.set(xscale="log", xlabel="Passengers", xticks=[2, 3, 5, 10, 20, 30])
    ax.minorticks_off()
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}%"))
    entries = {
        f"The {len(real)} posted by the US CDC": theirs[0],
        f"The {len(over)} of {VOYAGES:,} simulated voyages that pass 3%": ours[0],
    }
    style.add_legend(ax, entries, loc="upper left")
    style.save_png(figure, FIGURE)


def targets() -> None:
    """On the Diamond Princess's plan, with the chance meal and without it."""
    found = voyages(on_the_diamond_princess(seed=SEED), VOYAGES)
    no_meal = voyages(on_the_diamond_princess(seed=SEED, **{"outbreak.food.chance": 0}), VOYAGES)
    table = pd.DataFrame(TARGETS, ["low", "high"]).T
    print(table.assign(found=facts(found), no_meal=facts(no_meal)).round(4))
    over, routes = found.query("passengers >= 0.03 or crew >= 0.03"), found[list(ROUTES)].sum()
    print(f"{over['had_a_meal'].mean():.0%} of {len(over)} outbreaks had the chance meal")
    print("Outside cabins:", (routes / routes.sum()).round(2).to_dict())
    draw(over)


def mean_ill(runs: int = 1000, **keys: object) -> float:
    scenario = on_the_diamond_princess(**BUSY | keys)
    batches = (range(first, first + 1000) for first in range(1, runs, 1000))
    each = (Cases(c) for batch in batches for c in outbreaks(scenario, library_of(scenario), batch))
    return np.concatenate([cases.count(cases.ill) for cases in each]).mean()


def measures() -> None:
    """The share of illness averted on a busy fortnight."""
    bare, usual = mean_ill(isolation=False), mean_ill()
    averted = 1 - mean_ill(6000) / mean_ill(6000, isolation=False)  # It is near its criterion.
    print(f"Isolation: {averted:.1%} of {bare:.0f}")
    for key, value in (("reporting.delay_days", 0.25), ("outbreak.report_delay_shape", 4.6)):
        print(f"Isolation with {key} = {value}: {1 - mean_ill(**{key: value}) / bare:.0%}")
    for key, values in STRENGTHS.items():
        print(key, {v: f"{1 - mean_ill(**{key: v}) / usual:.0%}" for v in values}, flush=True)


def next_voyage() -> None:
    """Reports in the first three days of a voyage on which nobody boards infected."""
    scenario = on_the_diamond_princess(seed=SEED, voyages=2, **{"boarding.voyages": "first"})
    rows = [
        np.stack([(course.known[6] / course.batch.heads).max(1), course.known[9].sum(1)], 1)
        for first in range(1, VOYAGES // 2, 500)
        for course in outbreaks(scenario, library_of(scenario), range(first, first + 500))
    ]
    share, reports = np.concatenate(rows).T
    print(f"After {(share >= 0.03).sum()} outbreaks: {reports[share >= 0.03].mean():.1f}")
    print(f"After a voyage under 2%: {reports[share < 0.02].mean():.1f}")


def sizes() -> None:
    """The same disease on made ships."""
    for passengers, crew in SIZES:
        people = {"people.passengers": passengers, "people.crew": crew, "walks": 2}
        found = voyages(shipsim.load_scenario("cruise-norovirus", people), 4000)
        under = found["passengers"] < 0.03
        print(
            f"{passengers + crew:,} people: {under.mean():.1%} under 3% of passengers, and "
            f"{under[found['days'] == 7].mean():.1%} of 7-day voyages",
            flush=True,
        )


if __name__ == "__main__":
    for part in (targets, measures, next_voyage, sizes):
        if part.__name__ in sys.argv or not sys.argv[1:]:
            part()
