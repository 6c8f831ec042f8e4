"""A made ship, the Diamond Princess, and three of her side by side, as whole processes."""

import sys
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from measure import measure, shipsim, show
from shapely.affinity import translate

from shipsim import Ship, load_scenario, load_ship
from shipsim._crowd.setup import Setup
from shipsim._crowd.voyage import Voyage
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
    voyage = Voyage(Setup(load_scenario(name)), walk=1)
    voyage.step()
    before, started = voyage.engine.counts["steps"], time.process_time()
    for _ in range(days):
        voyage.step()
    return 1e9 * (time.process_time() - started) / (voyage.engine.counts["steps"] - before)


def readiness() -> None:
    """From a new process to the grid and routes, with an empty cache and then a full one."""
    for job, scenario, target in (
        ("A ship for 1,650 made and ready", MADE, "8 s"),
        ("Diamond Princess ready", "'diamond-princess'", "10 s"),
    ):
        with TemporaryDirectory() as empty:
            for name, aim in ((job, f"; at most {target}"), ("the same from the cache", "")):
                usage = measure("-c", READY.format(scenario), SHIPSIM_CACHE=empty)
                show(name, usage, f"{float(usage.output.split()[-1]):.1f} s of processor{aim}")


def main(long: bool = False) -> None:
    """`long` adds the jobs that take several minutes each."""
    shipsim("run basic --set infection.rule=outbreak")
    readiness()
    small, large = step_cost("basic", 20), step_cost("diamond-princess", 2)
    print(f"A step: {small:.0f} ns on the river cruiser, and {large:.0f} ns here; at most twice")
    if long:
        with TemporaryDirectory() as folder:
            cache, line = {"SHIPSIM_CACHE": f"{folder}/cache"}, "run diamond-princess"
            show("fit diamond-princess, empty cache", shipsim("fit diamond-princess", **cache))
            show("the same, full cache", shipsim("fit diamond-princess", **cache))
            show("one run of 310 days", shipsim(f"{line} --runs 1 --set days=310", **cache))
            line += f" --runs 1000 --set infection.carriers=3 {write_fleet(Path(folder))}"
            show("1,000 runs with 10,000 people, empty cache", shipsim(line, **cache))
            show("the same, full cache", shipsim(line, **cache))


if __name__ == "__main__":
    main("--long" in sys.argv)
