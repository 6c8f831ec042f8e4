"""A made ship, the Diamond Princess, and three of her side by side, as whole processes."""

import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from measure import compile_outbreaks, measure, shipsim, show
from shapely.affinity import translate

from shipsim import Ship, load_scenario, load_ship
from shipsim._crowd.crowd import Crowd
from shipsim._crowd.setup import Setup
from shipsim._ship.geojson.collection import ship_to_geojson

READY = (
    "import shipsim, time; from shipsim._crowd.setup import Setup; "
    "Setup(shipsim.load_scenario({})).layout.routes; print(time.process_time())"
)
MADE = "'basic', {'ship': 'auto', 'people.passengers': 1200, 'people.crew': 450}"


def write_fleet(folder: Path) -> str:
    """Write the threefold ship and its manifest, and return the options that name them."""
    ship, parts, people = load_ship("diamond-princess"), {}, []
    shapes = {"rooms": "polygon", "doors": "line", "obstacles": "shape", "seats": "point"}
    shapes["counters"] = "line"
    for copy, passengers in enumerate((2400, 2400, 2401)):
        for group, shape in shapes.items():
            for part in getattr(ship, group):
                changes = {shape: translate(getattr(part, shape), 0, 40 * copy)}
                changes |= {"name": f"{part.name} ({copy})"} if group == "rooms" else {}
                parts[group] = (*parts.get(group, ()), replace(part, **changes))
        keys = {"people.passengers": passengers, "people.crew": 933}
        table = pd.DataFrame(Setup(load_scenario("diamond-princess", keys)).particulars)
        people.append(table.assign(cabin=table["cabin"] + f" ({copy})"))
    manifest = pd.concat(people)[["cabin", "role", "job"]].assign(person=range(1, 10_001))
    manifest.to_csv(folder / "people.csv", index=False)
    (folder / "fleet.geojson").write_text(ship_to_geojson(Ship(name="fleet", **parts)), "utf-8")
    return f"--set ship={folder}/fleet.geojson --set people.manifest={folder}/people.csv"


def step_cost(name: str, days: int) -> float:
    """Processor nanoseconds for each step walked, with the plans and the contacts."""
    voyage = Crowd(Setup(load_scenario(name)), walk=1)
    voyage.step()
    before, started = voyage.engine.counts["steps"], time.process_time()
    for _ in range(days):
        voyage.step()
    return 1e9 * (time.process_time() - started) / (voyage.engine.counts["steps"] - before)


def readiness() -> None:
    """From a new process to the grid and routes, with an empty cache and then a full one."""
    compile_outbreaks()
    for job, scenario, target in (
        ("A ship for 1,650 made and ready", MADE, "8 s"),
        ("Diamond Princess ready", "'diamond-princess'", "10 s"),
    ):
        with TemporaryDirectory() as empty:
            for name, aim in ((job, f"; at most {target}"), ("the same from the cache", "")):
                usage = measure("-c", READY.format(scenario), SHIPSIM_CACHE=empty)
                show(name, usage, f"{float(usage.output.split()[-1]):.1f} s of processor{aim}")


def steps() -> None:
    """On the smallest bundled ship and the largest."""
    small, large = step_cost("basic", 20), step_cost("diamond-princess", 2)
    print(
        f"A step: {small:.0f} ns on the river cruiser, and {large:.0f} ns on the Diamond Princess"
    )


def fit() -> None:
    """The Diamond Princess's, with an empty cache and then a full one."""
    compile_outbreaks()
    with TemporaryDirectory() as folder:
        for job, target in (("fit diamond-princess, empty cache", "120 s"), ("the same, full", "")):
            show(job, shipsim("fit diamond-princess", SHIPSIM_CACHE=folder), target)


def fleet() -> None:
    """10,000 people in one plan."""
    compile_outbreaks()
    with TemporaryDirectory() as folder:
        line = "run diamond-princess --runs 1000 --set infection.carriers=3"
        line += f" {write_fleet(Path(folder))}"
        for job in ("1,000 runs with 10,000 people, empty cache", "the same, full cache"):
            show(job, shipsim(line, SHIPSIM_CACHE=f"{folder}/cache"))
