"""list, new and animate."""

import json
import tomllib
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from shipsim._base.errors import InputError
from shipsim._cli.options import ScenarioName, Seed, Settings, file_name, scenario_from
from shipsim._disk.bundled import DISEASE_NAMES, bundled, locate, usual_name
from shipsim._disk.writing import replacing


def list_bundled() -> None:
    """List the bundled scenarios, ships and diseases."""
    scenarios = {
        name: tomllib.loads(p.read_text("utf-8")) for name, p in bundled("scenario").items()
    }
    width = max(map(len, scenarios)) + 2
    print("Scenarios")
    for name, keys in scenarios.items():
        print(f"  {name:{width}}{keys['mode']:9}{keys['description']}")
    print("Ships")
    for name, path in bundled("ship").items():
        parts = [feature["properties"] for feature in json.loads(path.read_bytes())["features"]]
        cabins = [part for part in parts if part["kind"].endswith("cabin")]
        decks, berths = {part["deck"] for part in parts}, sum(c["capacity"] for c in cabins)
        print(f"  {name:{width}}{len(decks)} decks, {len(cabins):,} cabins, {berths:,} berths")
    print("Diseases")
    for name, path in bundled("disease").items():
        print(f"  {name:{width}}{tomllib.loads(path.read_text('utf-8'))['description']}")


def new(
    scenario: ScenarioName,
    file: Annotated[Path, Argument(metavar="FILE", help="The TOML file to write.")],
) -> None:
    """Write a commented copy of a scenario or a disease, to edit."""
    from shipsim._disk.reading import read_text

    is_disease = scenario in DISEASE_NAMES and not Path(scenario).is_file()
    source = locate("disease", usual_name(scenario)) if is_disease else locate("scenario", scenario)
    text = read_text(source)
    if file.exists():
        raise InputError(f"{file} already exists. Choose another name, or remove it first.")
    with replacing(file) as scratch:
        scratch.write_text(text, encoding="utf-8")
    use = f"cruise-covid --set outbreak.disease={file}" if is_disease else file
    print(f"Wrote {file}. Edit it, then: shipsim run {use}")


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
