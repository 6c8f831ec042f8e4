"""The Diamond Princess, and three of her side by side with 10,000 people, as whole processes."""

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
from shipsim._modes.crowd import MODE
from shipsim._ship.geojson.collection import ship_to_geojson

READY = (
    "import shipsim; from shipsim._modes.crowd import MODE; "
    "MODE.setup(shipsim.load_scenario('diamond-princess')).layout.routes"
)


def write_fleet(folder: Path) -> str:
    """Write the threefold ship and its manifest, and return the options that name them."""
    ship, parts, people = load_ship("diamond-princess"), {}, []
    shapes = {"rooms": "polygon", "doors": "line", "obstacles": "shape", "seats": "point"}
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
    voyage = Voyage(Setup(load_scenario(name)), run=1)
    voyage.step()
    before, started = voyage.engine.counts["steps"], time.process_time()
    for _ in range(days):
        voyage.step()
    return 1e9 * (time.process_time() - started) / (voyage.engine.counts["steps"] - before)


def main(long: bool = False) -> None:
    """`long` adds the jobs that take several minutes each."""
    MODE.warm_up()
    with TemporaryDirectory() as empty:
        show("Diamond Princess ready", measure("-c", READY, SHIPSIM_CACHE=empty), "15 s")
        show("the same from the cache", measure("-c", READY, SHIPSIM_CACHE=empty))
        usage = shipsim("run diamond-princess --jobs 1", SHIPSIM_CACHE=empty)
        show("run diamond-princess", usage, "60 s, 2 GB")
    small, large = step_cost("basic", 20), step_cost("diamond-princess", 2)
    print(f"A step: {small:.0f} ns on the river cruiser, and {large:.0f} ns here; at most twice")
    if long:
        show("run diamond-princess, 310 days", shipsim("run diamond-princess --set days=310"))
        with TemporaryDirectory() as folder:
            usage = shipsim(f"run diamond-princess {write_fleet(Path(folder))}", SHIPSIM_CACHE="")
            show("the same 31 days with 10,000 people, ship included", usage)
        show("fit diamond-princess", shipsim("fit diamond-princess"), "900 s")


if __name__ == "__main__":
    main("--long" in sys.argv)
