"""The kernel's contacts against a search of every pair in every frame of the tracks."""

from itertools import combinations

import numpy as np
import shapely
from builders import door, moved, obstacle, room, scenario_on, steps_of, walk_files
from hypothesis import given, settings
from hypothesis import strategies as st

START, END = 8 * 3600 * 5, (8 * 3600 + 600) * 5
DOORS = [((4, 0.8), (4, 1.7)), ((4, 3.5), (4, 4.5)), ((6, 2), (6, 3.2))]
PLAN = [
    room("cabin", "A", (0, 0, 4, 3), capacity=8),
    room("cabin", "B", (0, 3, 4, 6), capacity=4),
    room("corridor", "Hall", (4, 0, 6, 6)),
    room("restaurant", "Mess", (6, 0, 10, 6), capacity=12),
    obstacle(shapely.LineString([(8, 0), (8, 3.5)])),
    *(door(*ends) for ends in DOORS),
]


def walls_of(parts):
    def shapes(*kinds):
        return [shape for shape, properties in parts if properties["kind"] in kinds]

    outlines = shapely.boundary(shapes("cabin", "corridor", "restaurant"))
    openings = shapely.union_all(shapely.buffer(shapes("door"), 0.01, cap_style="flat"))
    return shapely.union_all([*outlines, *shapes("obstacle")]) - openings


def brute_force(tracks, walls, distance_m):
    frames, found = np.arange(START, END), set()
    places = {
        person: rows.set_index("frame")[["x", "y"]].reindex(frames).ffill().bfill().to_numpy()
        for person, rows in tracks.groupby("id")
    }
    for a, b in combinations(places, 2):
        ends = np.stack([places[a], places[b]], 1)
        changed = np.r_[True, (ends[1:] != ends[:-1]).any(axis=(1, 2))]
        lines = shapely.linestrings(ends[changed])
        close = (shapely.length(lines) <= distance_m + 1e-3) & ~shapely.intersects(lines, walls)
        edges = np.flatnonzero(np.diff(close[changed.cumsum() - 1], prepend=False, append=False))
        times = np.select([edges == 0, edges == len(frames)], [0, 86_400 * 5], edges + START)
        found |= {(a, b, start, end) for start, end in times.reshape(-1, 2).tolist()}
    return found


@settings(max_examples=15)
@given(
    seed=st.integers(0, 1000),
    degrees=st.sampled_from([0, 17, 45, 90]),
    distance_m=st.sampled_from([0.4, 0.6, 1.0, 2.0, 3.3]),
)
def test_contacts_equal_a_brute_force_search(tmp_path_factory, seed, degrees, distance_m):
    folder, random = tmp_path_factory.mktemp("walk"), np.random.default_rng(seed)
    schedule = [
        (person, f"08:0{minute}:{random.integers(1, 60):02}", place)
        for person in range(1, 13)
        for minute, place in ((0, "Mess"), (random.integers(1, 3), "cabin"), (3, "Mess"))
    ]
    parts = moved(PLAN, degrees, random.uniform(-50, 50, 2).round(2))
    keys = {"seed": seed, "infection__distance_m": distance_m}
    contacts, tracks = walk_files(scenario_on(folder, parts, schedule=schedule, **keys), folder)
    start = (5 * contacts["start_s"]).round().astype(int)
    end = start + (5 * contacts["seconds"]).round().astype(int)
    kernel = list(zip(contacts["a"], contacts["b"], start, end, strict=True))
    assert len(kernel) > 10
    assert sorted(kernel) == sorted(brute_force(tracks, walls_of(parts), distance_m))
    assert end.is_monotonic_increasing
    assert not tracks.duplicated(["frame", "x", "y"]).any()
    assert not shapely.intersects(steps_of(tracks)[0], walls_of(parts)).any()
