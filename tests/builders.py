"""Small ships and scenarios, written in the public file formats."""

import csv
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import shapely
from shapely import LineString, box
from shapely.affinity import rotate, translate

import shipsim
from shipsim._modes.crowd.contacts import export_walk

PLAIN_OUTBREAK = {
    "infection.rule": "outbreak",
    **{"outbreak.contact_per_hour": 0.05, "outbreak.quanta_per_hour": 16},
    **{"outbreak.infectiousness_shape": "alike", "outbreak.crew_susceptibility": 1},
    **{"outbreak.reported_share": 0.5, "outbreak.report_delay_days": 0},
    **{"outbreak.cabin_weight": 1, "outbreak.stay_in_share": 0},
}
"""Everyone is alike, and half the ill report at onset. No refit of a disease changes these."""
FLAT_TEST = {"sensitivity": 0.8, "result_days": 0, "first": "symptomatic"}


def room(kind, name, bounds, deck=1, **properties):
    shape = box(*bounds) if isinstance(bounds, tuple) else bounds
    return shape, {"deck": deck, "kind": kind, "name": name, **properties}


def door(start, end, deck=1):
    return LineString([start, end]), {"deck": deck, "kind": "door"}


def seat(x, y, deck=1):
    return shapely.Point(x, y), {"deck": deck, "kind": "seat"}


def counter(start, end, deck=1):
    return LineString([start, end]), {"deck": deck, "kind": "counter"}


def lift(name, x, y, decks=(1, 2), **properties):
    """A shaft 2 m square with its corner at x and y, and a door in its wall at y."""
    shafts = [room("lift", name, (x, y, x + 2, y + 2), deck, **properties) for deck in decks]
    return shafts + [door((x + 0.4, y), (x + 1.6, y), deck) for deck in decks]


def obstacle(shape, deck=1, **properties):
    return shape, {"deck": deck, "kind": "obstacle", **properties}


def moved(parts, degrees=0, shift=(0, 0)):
    return [(translate(rotate(s, degrees, origin=(0, 0)), *shift), p) for s, p in parts]


def crewed_ferry():
    """24 passengers and 8 crew, with a galley."""
    cabins = [(f"K{n}", (8 + 4 * n, 5.6, 12 + 4 * n, 9.6)) for n in (0, 1)]
    return [
        *ferry(12, 32),
        *(room("crew_cabin", name, bounds, capacity=4) for name, bounds in cabins),
        room("work", "Galley", (16, 5.6, 24, 9.6), capacity=8, crew_only=True),
        *(door((x, 5.6), (x + 1, 5.6)) for x in (9, 13, 17)),
    ]


def write_ship(path, parts):
    features = [
        {"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__}
        for shape, properties in parts
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def write_csv(path, header, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header.split(","), *rows])
    return path


def scenario_on(folder, parts, people=None, schedule=None, **keys):
    """`people` are (person, cabin[, speeds]) and `schedule` is (person, time, place[, day])."""
    keys = {"days": 1} | {key.replace("__", "."): value for key, value in keys.items()}
    keys["ship"] = write_ship(folder / "ship.geojson", parts)
    for key, rows, header in (
        ("manifest", people, "person,cabin,speed,speed_up,speed_down"),
        ("schedule", schedule, "person,time,place,day"),
    ):
        if rows is not None:
            width = header.count(",") + 1
            padded = [[*row, *[""] * (width - len(row))] for row in rows]
            keys[f"people.{key}"] = write_csv(folder / f"{key}.csv", header, padded)
    (folder / "scenario.toml").write_text("")
    return shipsim.load_scenario(folder / "scenario.toml", keys)


def outbreak_on(folder, parts, people=None, schedule=None, **keys):
    """The keys are laid over PLAIN_OUTBREAK."""
    return scenario_on(folder, parts, people, schedule, **PLAIN_OUTBREAK | keys)


def walk_files(scenario, folder):
    """What --contacts and --tracks write, as tables. Tracks gain `t`, in seconds."""
    contacts, tracks = folder / "contacts.csv", folder / "tracks.txt"
    export_walk(scenario, contacts, tracks, lambda share: None)
    table = pd.read_csv(tracks, sep=" ", comment="#", names=["id", "frame", "x", "y", "z"])
    table = table.sort_values(["id", "frame"], ignore_index=True)
    return pd.read_csv(contacts), table.assign(t=table["frame"] / 5)


def steps_of(tracks):
    """Every step on a deck, as a line."""
    after = tracks.shift(-1)
    same = (after["id"] == tracks["id"]) & (after["frame"] == tracks["frame"] + 1)
    same &= (after["z"] == tracks["z"]) & (
        (after["x"] != tracks["x"]) | (after["y"] != tracks["y"])
    )
    ends = np.stack([tracks.loc[same, ["x", "y"]], after.loc[same, ["x", "y"]]], axis=1)
    return shapely.linestrings(ends), tracks.loc[same, "z"].to_numpy()


def ferry(cabins=6, seats=12, names=("Mess", "Saloon")):
    """Cabins along a corridor on deck 1, with a restaurant, and a saloon upstairs."""
    length = 3.2 * cabins
    parts = [
        room("corridor", "Passage", (0, 4, length, 5.6)),
        room("restaurant", names[0], (0, 5.6, 6, 10), capacity=seats),
        door((2, 5.6), (3.2, 5.6)),
        room("stairs", "Stairs", (length, 4, length + 2, 5.6), length_m=5),
        room("stairs", "Stairs", (length, 4, length + 2, 5.6), deck=2),
        room("leisure", names[1], (length - 6, 2, length, 7.2), deck=2, capacity=seats),
        door((length, 4.4), (length, 5.6), deck=2),
    ]
    for n in range(cabins):
        parts.append(room("cabin", f"C{n + 1}", (3.2 * n, 0, 3.2 * n + 3.2, 4)))
        parts.append(door((3.2 * n + 1.2, 4), (3.2 * n + 2, 4)))
    return parts


def command(*words, cwd, **options):
    """Run shipsim as a user would."""
    line = [sys.executable, "-m", "shipsim", *map(str, words)]
    return subprocess.run(line, cwd=cwd, capture_output=True, text=True, check=False, **options)
