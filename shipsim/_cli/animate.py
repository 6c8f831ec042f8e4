"""animate."""

from pathlib import Path
from typing import Annotated

from typer import Option

from shipsim._cli.options import ScenarioName, Seed, Settings, file_name, scenario_from


def animate(
    scenario: ScenarioName,
    day: Annotated[
        str | None, Option("--day", metavar="DAY", help="A day number or a date. Default: 2.")
    ] = None,
    from_: Annotated[str | None, Option("--from", metavar="HH:MM", help="Default: 07:00.")] = None,
    to: Annotated[str | None, Option(metavar="HH:MM", help="Default: 90 minutes later.")] = None,
    out: Annotated[
        Path | None,
        Option(metavar="FILE", help="A .gif, .mp4 or .html file. Default: a page in results/."),
    ] = None,
    decks: Annotated[
        str | None, Option(metavar="N,N|all", help="Default: the busiest that fit.")
    ] = None,
    frames: Annotated[
        int | None, Option(metavar="N", help="For a GIF or MP4, at 20 a second. Default: 300.")
    ] = None,
    run: Annotated[int, Option(metavar="N", help="Which replicate.")] = 1,
    settings: Settings = None,
    seed: Seed = None,
) -> None:
    """Animate a stretch of one day, as a GIF, an MP4 or a page with a player."""
    seeded = [] if seed is None else [f"seed={seed}"]
    loaded = scenario_from(scenario, [*(settings or []), *seeded])
    from shipsim._api.animation import stretch_of, write_animation
    from shipsim._cli.terminal import meter

    stretch = stretch_of(loaded, run, day, from_, to)
    path = out or Path("results", f"{file_name(loaded.name, 'day', str(stretch.day))}.html")
    with meter() as progress:
        write_animation(loaded, stretch, path, decks, frames, progress)
    print(f"Animation: {path}")
