"""One walk on shipsim, on JuPedSim and on plain Mesa, in processor time for each second walked.

354 people at the IMO's mixed speeds leave a hall together by a door 4 m wide, and follow a
corridor for 100 m to a second hall. Building the geometry and the routes is not timed.
"""

import gc
import time
from collections.abc import Callable
from statistics import median

import jupedsim
import networkx as nx
import numpy as np
import shapely
from plain_mesa import CELL_M, Floor

import shipsim
from shipsim._crowd.crowd import Crowd
from shipsim._crowd.setup import Setup
from shipsim._ship.plan import Door, Room

PEOPLE, ROUNDS = 354, 5
HALL, CORRIDOR = shapely.box(0, 0, 32, 20), shapely.box(32, 8, 132, 12)
FAR_HALL = shapely.box(132, 0, 164, 20)
FLOOR = HALL | CORRIDOR | FAR_HALL
GOAL_X_M = 148
"""The rivals' walks end in the middle of the far hall, where shipsim's seats are on average."""

Timing = tuple[float, float]
"""Processor seconds, and seconds walked."""


class Leaver(shipsim.Person):
    """Sets out at once."""

    def plan_day(self, day: int) -> list[shipsim.Action]:
        return [shipsim.Action(0, "Far hall")]


def make_setup() -> Setup:
    """The two halls as a ship."""
    rooms = (
        Room(name="Hall", kind="cabin", deck=1, polygon=HALL, capacity=PEOPLE),
        Room(name="Way", kind="corridor", deck=1, polygon=CORRIDOR),
        Room(name="Far hall", kind="leisure", deck=1, polygon=FAR_HALL, capacity=PEOPLE),
    )
    doors = tuple(Door(deck=1, line=CORRIDOR & hall) for hall in (HALL, FAR_HALL))
    ship = shipsim.Ship(name="halls", rooms=rooms, doors=doors)
    return Setup(shipsim.load_scenario("basic", {"ship": ship}, person=Leaver))


def timed(work: Callable[[], object]) -> float:
    """Processor seconds."""
    gc.collect()
    started = time.process_time()
    work()
    return time.process_time() - started


def on_shipsim(setup: Setup) -> Timing:
    """The whole Mesa step: everyone's plan, the day's ticks, and contacts within 1 m."""
    found = []
    for _ in range(20):
        voyage = Crowd(setup, walk=1)
        found.append((timed(voyage.step), voyage.engine.seconds_walked()))
        assert voyage.engine.counts["arrived"] == PEOPLE
    return tuple(np.mean(found, axis=0))


def on_jupedsim(places: np.ndarray, speeds: np.ndarray) -> Timing:
    """The collision-free speed model, in steps of 0.05 s, with no contacts and no output."""
    model = jupedsim.CollisionFreeSpeedModel()
    simulation = jupedsim.Simulation(model=model, geometry=FLOOR, dt=0.05)
    stage = simulation.add_exit_stage(shapely.box(GOAL_X_M, 0.5, GOAL_X_M + 1, 19.5))
    journey = simulation.add_journey(jupedsim.JourneyDescription([stage]))
    for place, speed in zip(places.tolist(), speeds.tolist(), strict=True):
        simulation.add_agent(
            jupedsim.CollisionFreeSpeedModelAgentParameters(
                position=tuple(place), desired_speed=speed, journey_id=journey, stage_id=stage
            )
        )
    walking = []

    def walk() -> None:
        while simulation.agent_count():
            walking.append(simulation.agent_count())
            simulation.iterate(5)

    return timed(walk), sum(walking) * 5 * 0.05


def on_plain_mesa(places: np.ndarray, speeds: np.ndarray) -> Timing:
    """Mesa agents on a Mesa grid, with contacts."""
    x, y = np.mgrid[: round(GOAL_X_M / CELL_M) + 1, :50]
    inside = shapely.contains_xy(FLOOR, (x + 0.5) * CELL_M, (y + 0.5) * CELL_M)
    cells = set(zip(x[inside].tolist(), y[inside].tolist(), strict=True))
    graph = nx.Graph(
        ((i, j), (i + di, j + dj), {"weight": CELL_M * np.hypot(di, dj)})
        for i, j in cells
        for di, dj in ((1, 0), (1, 1), (0, 1), (1, -1))
        if (i + di, j + dj) in cells
    )
    field = nx.multi_source_dijkstra_path_length(graph, {c for c in cells if c[0] == x.max()})
    starts = map(tuple, (places // CELL_M).astype(int).tolist())
    floor = Floor(field, list(zip(starts, speeds.tolist(), strict=True)), round(32 / CELL_M), 4)

    def walk() -> None:
        while len(floor.agents):
            floor.step()

    return timed(walk), floor.walked_s


def starts(setup: Setup) -> tuple[np.ndarray, np.ndarray]:
    """Where everyone begins on shipsim, and their speeds."""
    cells = setup.layout.spots.cell[setup.roster.berths]
    return setup.layout.xyz[cells, :2].clip(0.25, (31.75, 19.75)), setup.gait(1).speeds[:, 0]


def main() -> None:
    """Take turns, so that a busy spell falls on all three alike."""
    setup = make_setup()
    places, speeds = starts(setup)
    Crowd(setup, walk=1).step()
    walkers = {
        "shipsim": lambda: on_shipsim(setup),
        "JuPedSim": lambda: on_jupedsim(places, speeds),
        "plain Mesa": lambda: on_plain_mesa(places, speeds),
    }
    rounds = [{name: walk() for name, walk in walkers.items()} for _ in range(ROUNDS)]
    cost = {name: median(r[name][0] / r[name][1] for r in rounds) for name in walkers}
    for name, target in zip(walkers, ("", "target 150", "target 60"), strict=True):
        print(
            f"{name:12}{rounds[0][name][1]:9,.0f} s walked{1e6 * cost[name]:9.3f} us for each"
            f"{cost[name] / cost['shipsim']:7.0f} times shipsim's   {target}"
        )


if __name__ == "__main__":
    main()
