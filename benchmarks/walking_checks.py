"""Prints the walking results of docs/validation.md, and draws its speed-density figure."""

import logging
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from shipsim._views import style
from shipsim._views.charts.curves import chart

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))
import lift_trials  # noqa: E402
import trials  # noqa: E402


def draw(frames: pd.DataFrame, path: Path) -> None:
    """Our corridor, Weidmann's curve and the Juelich experiments."""
    figure, ax = chart("Speed against density in a corridor", "People per m²", "Speed, m/s")
    dots = ax.scatter(frames["density"], frames["speed"], 5, style.SKY, alpha=0.3, linewidths=0)
    means = frames.groupby((4 * frames["density"]).round() / 4)["speed"].mean()
    density = np.linspace(0.1, 4.2, 200)
    weidmann = 1.34 * (1 - np.exp(-1.913 * (1 / density - 1 / 5.4)))
    juelich = pd.Series(trials.JUELICH)
    entries = {
        "shipsim, each frame": dots,
        "shipsim, mean": ax.plot(means, color=style.BLUE, linewidth=2)[0],
        "Weidmann": ax.plot(density, weidmann, "--", color=style.INK, linewidth=1.2)[0],
        "Jülich experiments": ax.plot(juelich, "D", color=style.VERMILION)[0],
    }
    ax.set(xlim=(0, 4.2), ylim=(0, 1.7))
    style.add_legend(ax, entries)
    style.save_png(figure, path)


def main(folder: Path) -> None:
    """Run every trial."""

    def say(name: str, values: object) -> None:
        print(f"{name}: {np.round(values, 2).tolist()}", flush=True)

    say("1", [trials.corridor_time(folder, degrees) for degrees in (0, 22.5, 45)])
    say("2, 3", [trials.stair_time(folder, up) for up in (True, False)])
    for width in (0.8, 1.0, 1.2, 2.0):
        flows = [trials.door_flow(folder, width, *placing) for placing in trials.PLACINGS]
        say(f"4, {width} m", [min(flows), max(flows)])
    say("5", trials.start_errors(folder).max())
    say("6", [trials.corner(folder, degrees) for degrees in (0, 30)])
    say("7", trials.group_speeds(folder, "men_30_to_50").agg(["min", "mean", "max"]))
    say("8", [trials.counterflow(folder, against) for against in (0, 10, 50, 100)])
    say("9", [trials.hall_exit_time(folder, doors) for doors in (4, 2)])
    say("Head-on", [trials.counterflow(folder, 50, 0.8, 50, degrees) for degrees in (0, 30, 45)])
    say("Stair", [trials.two_way_stair(folder, width) for width in (0.8, 2.0)])
    say("Theatre", trials.theatre(folder))
    for floors, riders, cars in ((10, 16, 1), (4, 8, 1), (8, 12, 3)):
        times = (
            lift_trials.up_peak(folder, floors, riders, cars),
            lift_trials.up_peak_formula(floors, riders),
        )
        say(f"Up-peak, {floors} decks, {riders} riders, {cars} cars, and the formula", times)
    frames = trials.speed_and_density(folder)
    for density in sorted({*trials.WEIDMANN, *trials.JUELICH}):
        say(f"Speed at {density}", trials.speed_at(frames, density))
    draw(frames, ROOT / "docs" / "figures" / "speed-density.png")


if __name__ == "__main__":
    logging.disable(logging.INFO)
    with TemporaryDirectory() as scratch:
        main(Path(scratch))
