"""The walking trials. Each goes in by the public file formats, and is measured on the tracks."""

import numpy as np
import pandas as pd
import pedpy
import shapely
from builders import door, moved, room, scenario_on, seat, steps_of, walk_files

START_S = 60
WEIDMANN = {0.5: 1.30, 1.0: 1.06, 2.0: 0.61}
PLACINGS = [(0, (0, 0)), (0, (0.1, 0.15)), (0, (0.2, 0.3)), (20, (0.1, 0)), (45, (0.15, 0))]
JUELICH = {0.50: 1.34, 1.14: 1.20, 1.68: 0.96}


def walk(folder, parts, groups, degrees=0, shift=(0, 0), **keys):
    """Send each (cabin, place, speeds) group off at once. Tracks come back in the plan's frame."""
    people, schedule = [], []
    for cabin, place, speeds in groups:
        for speed in speeds:
            people.append((len(people) + 1, cabin, *np.atleast_1d(speed)))
            schedule.append((len(people), "00:01", place))
    # A far corner fixes the grid, so that a shift moves the plan across the cells.
    corner = np.array(shapely.total_bounds([s for s, _ in moved(parts, degrees)])[:2]) - 2
    anchor = room("corridor", "Corner", (*corner, *(corner + 0.8)))
    plan = [*moved(parts, degrees, shift), anchor]
    scenario = scenario_on(folder, plan, people, schedule, **keys)
    tracks = walk_files(scenario, folder)[1]
    turned = ((tracks["x"] - shift[0]) + 1j * (tracks["y"] - shift[1])).to_numpy()
    turned = turned * np.exp(-1j * np.radians(degrees))
    return tracks.assign(x=turned.real, y=turned.imag, t=tracks["t"] - START_S)


def first(tracks, where):
    """When each person first meets a condition."""
    return tracks[where].groupby("id")["t"].min()


def adults(count, seed=0):
    """Speeds of the IMO's men of 30 to 50."""
    return np.random.default_rng(seed).uniform(0.97, 1.62, count).round(3)


def corridor_time(folder, degrees, speed=1.0):
    """IMO 1: seconds for 40 m of a corridor 2 m wide."""
    parts = [
        room("cabin", "Start", (-5, 0, -2, 2), capacity=1),
        room("corridor", "Way", (-2, 0, 42, 2)),
        room("leisure", "End", (42, 0, 45, 2), capacity=1),
        *(door((x, 0), (x, 2)) for x in (-2, 42)),
    ]
    tracks = walk(folder, parts, [("Start", "End", [speed])], degrees)
    return first(tracks, tracks["x"] >= 40).item() - first(tracks, tracks["x"] >= 0).item()


def two_decks(people, width=2.0, length_m=10):
    side = max(4, 0.8 * people**0.5 + 2)
    return [
        part
        for deck in (1, 2)
        for part in (
            room("cabin", f"Cabin {deck}", (-side, 0, 0, side), deck, capacity=people),
            room("stairs", "Stair", (0, 0, 4, width), deck, length_m=length_m),
            room("leisure", f"Hall {deck}", (4, 0, 4 + side, side), deck, capacity=people),
            *(door((x, 0), (x, width), deck) for x in (0, 4)),
        )
    ]


def stair_time(folder, up, speeds=(1.5, 1, 1)):
    """IMO 2 and 3: seconds from the last frame on one landing to the first on the other."""
    start, end = (1, 2) if up else (2, 1)
    tracks = walk(folder, two_decks(1), [(f"Cabin {start}", f"Hall {end}", [speeds])])
    left = first(tracks, tracks["z"] != 3 * start).item()
    arrived = tracks[tracks["z"] == 3 * end]
    # A step shows at its start, so the last one ends when the next step begins.
    return arrived["t"][(arrived[["x", "y"]].diff().abs().sum(axis=1) > 0)].min() - left


def door_flow(folder, width=1.0, degrees=0, shift=(0, 0), speeds=None, seed=1):
    """IMO 4: people a second, when 100 leave a room of 8 x 5 m."""
    parts = [
        room("cabin", "Room", (0, 0, 8, 5), capacity=100),
        room("corridor", "Way", (8, 0, 12, 5)),
        room("leisure", "Out", (12, -8, 30, 13), capacity=100),
        door((8, 2.5 - width / 2), (8, 2.5 + width / 2)),
        door((12, 0), (12, 5)),
    ]
    group = ("Room", "Out", adults(100) if speeds is None else speeds)
    tracks = walk(folder, parts, [group], degrees, shift, seed=seed)
    times = first(tracks, tracks["x"] > 8)
    assert len(times) == 100
    return 99 / (times.max() - times.min())


def start_errors(folder):
    """IMO 5: how long after their times, from 10 to 100 s, ten people take a first step."""
    parts = [
        room("cabin", "Room", (0, 0, 8, 5), capacity=10),
        room("leisure", "Out", (8, 0, 16, 5), capacity=10),
        door((8, 2), (8, 3)),
    ]
    schedule = [(n, f"00:{n * 10 // 60:02}:{n * 10 % 60:02}", "Out") for n in range(1, 11)]
    tracks = walk_files(scenario_on(folder, parts, schedule=schedule), folder)[1]
    stepped = tracks.groupby("id")[["x", "y"]].diff().abs().sum(axis=1) > 0
    return first(tracks, stepped) - 10 * np.arange(1, 11)


def corner(folder, degrees):
    """IMO 6: of 20 people round a corner 2 m wide, the arrivals, and the steps through a wall."""
    bend = shapely.box(0, 0, 12, 2) | shapely.box(10, 0, 12, 12)
    parts = [
        room("cabin", "Start", (-6, 0, 0, 2), capacity=20),
        room("corridor", "Bend", bend),
        room("leisure", "End", (7, 12, 15, 18), capacity=20),
        *(door((0, 0), (0, 2)), door((10, 12), (12, 12))),
    ]
    tracks = walk(folder, parts, [("Start", "End", adults(20))], degrees)
    floor = shapely.union_all([shape for shape, _ in parts[:3]])
    outside = ~shapely.covers(floor, steps_of(tracks)[0])
    return int((tracks.groupby("id")["y"].last() > 12).sum()), int(outside.sum())


def group_speeds(folder, group):
    """IMO 7: the speeds over 30 m of 50 people from one group, who set out a minute apart."""
    parts = [
        room("cabin", "Start", (-12, 0, -2, 8), capacity=50),
        room("corridor", "Way", (-2, 0, 32, 2)),
        room("leisure", "End", (32, 0, 42, 8), capacity=50),
        *(door((x, 0), (x, 2)) for x in (-2, 32)),
    ]
    schedule = [(n, f"01:{n:02}", "End") for n in range(1, 51)]
    keys = {"people__walking_groups": {group: 1}}
    tracks = walk_files(scenario_on(folder, parts, schedule=schedule, **keys), folder)[1]
    return 30 / (first(tracks, tracks["x"] >= 30) - first(tracks, tracks["x"] >= 0))


def counterflow(folder, against, width=2.0, people=100, degrees=0, seed=1):
    """IMO 8: when the last enters the far room, past others coming the opposite way."""
    low, high = 5 - width / 2, 5 + width / 2
    parts = [
        room("cabin", "West", (0, 0, 10, 10), capacity=people),
        room("corridor", "Way", (10, low, 20, high)),
        room("cabin", "East", (20, 0, 30, 10), capacity=max(against, 1)),
        room("leisure", "Far west", (-14, 0, 0, 10), capacity=people),
        room("leisure", "Far east", (30, 0, 44, 10), capacity=people),
        *(door((x, low), (x, high)) for x in (10, 20)),
        *(door((x, 0), (x, 10)) for x in (0, 30)),
    ]
    groups = [("West", "Far east", adults(people)), ("East", "Far west", adults(against, 1))]
    tracks = walk(folder, parts, groups, degrees, seed=seed)
    ends = tracks.groupby("id")["x"].last()
    assert ((ends > 30).sum(), (ends < 0).sum()) == (people, against)
    return first(tracks, (tracks["id"] <= people) & (tracks["x"] > 20)).max()


def hall_exit_time(folder, doors):
    """IMO 9: when the last of 1,000 people leaves a room of 30 x 20 m by its 1 m doors."""
    around = shapely.box(-4, -4, 34, 24) - shapely.box(0, 0, 30, 20)
    parts = [
        room("cabin", "Hall", (0, 0, 30, 20), capacity=1000),
        room("corridor", "Around", around),
        room("leisure", "Out", (34, -10, 64, 30), capacity=1000),
        door((34, -4), (34, 24)),
        *[door((x, y), (x + 1, y)) for y in (0, 20) for x in (7, 22)][:doors],
    ]
    tracks = walk(folder, parts, [("Hall", "Out", adults(1000))])
    times = first(tracks, ~(tracks["x"].between(0, 30) & tracks["y"].between(0, 20)))
    assert len(times) == 1000
    return times.max()


def two_way_stair(folder, width, seed=1):
    """When the last arrives, of 60 going up and 60 going down at the IMO's mixed speeds."""
    groups = [("Cabin 1", "Hall 2", [""] * 60), ("Cabin 2", "Hall 1", [""] * 60)]
    ends = walk(folder, two_decks(60, width), groups, seed=seed).groupby("id").last()
    assert (ends["x"] > 4).all()
    assert ends["z"].tolist() == [6] * 60 + [3] * 60
    return ends["t"].max()


def theatre(folder):
    """For 480 seats in rows 0.8 m apart: the people seated, and the seconds to clear by 2 doors."""
    seats = [
        seat(x0 + 0.4 * i, 1.8 + 0.8 * row)
        for x0 in (1.4, 9.0)
        for i in range(15)
        for row in range(16)
    ]
    parts = [
        room("leisure", "Theatre", (0, 0, 16, 16)),
        room("corridor", "Foyer", (0, -5, 16, 0)),
        room("cabin", "Quarters", (-8, -30, 24, -5), capacity=480),
        *(door((x, 0), (x + 2, 0)) for x in (1, 13)),
        door((0, -5), (16, -5)),
        *seats,
    ]
    schedule = [
        (n, *row) for n in range(1, 481) for row in (("19:00", "Theatre"), ("21:00", "cabin"))
    ]
    tracks = walk_files(scenario_on(folder, parts, schedule=schedule), folder)[1]
    before, after = tracks[tracks["t"] < 20 * 3600], tracks[tracks["t"] >= 20 * 3600]
    assert after["t"].min() == 21 * 3600
    assert (after.groupby("id")["y"].last() < -5).all()
    seated = int((before.groupby("id")["y"].last() > 0).sum())
    return seated, first(after, after["y"] < 0).max() - 21 * 3600


def speed_and_density(folder):
    """PedPy's density and mean speed in each frame, in the middle of a corridor 3.2 m wide.

    As in the Juelich experiments, the widths of the way in and the way out set the density.
    """
    speeds = np.random.default_rng(0).normal(1.34, 0.26, 500).clip(0.6, 2.1).round(3)
    area, found = pedpy.MeasurementArea(shapely.box(5, 0, 11, 3.2)), []
    for way_in, way_out in ((1.5, 3.2), (2.8, 3.2), (8, 3.2), (8, 3.0), (8, 2.4)):
        parts = [
            room("cabin", "Start", (-20, -6.4, -4, 9.6), capacity=500),
            room("corridor", "Funnel", (-4, -2.4, 0, 5.6)),
            room("corridor", "Way", (0, 0, 14, 3.2)),
            room("leisure", "End", (14, -10, 38, 13), capacity=500),
            door((-4, 1.6 - way_in / 2), (-4, 1.6 + way_in / 2)),
            door((14, 1.6 - way_out / 2), (14, 1.6 + way_out / 2)),
        ]
        tracks = walk(folder, parts, [("Start", "End", speeds)])
        data = pedpy.load_trajectory(trajectory_file=folder / "tracks.txt")
        density = pedpy.compute_classic_density(traj_data=data, measurement_area=area)
        speed = pedpy.compute_individual_speed(
            traj_data=data,
            frame_step=5,
            movement_direction=np.array([1, 0]),
            speed_calculation=pedpy.SpeedCalculation.BORDER_SINGLE_SIDED,
        )
        speed = pedpy.compute_mean_speed_per_frame(
            traj_data=data, individual_speed=speed, measurement_area=area
        )
        # The steady state: after the first tenth have left, and until the last tenth enter.
        begin = first(tracks, tracks["x"] > 14).quantile(0.1) + START_S
        end = first(tracks, tracks["x"] > 0).quantile(0.9) + START_S
        both = density.merge(speed, on="frame")
        found.append(both[both["frame"].between(5 * begin, 5 * end)])
    return pd.concat(found, ignore_index=True)


def speed_at(frames, density):
    """The mean speed in the frames within 0.1 of a density."""
    near = frames[(frames["density"] - density).abs() <= 0.1]
    assert len(near) >= 25
    return near["speed"].mean()
