"""The options that may mend an imported ship which cannot be walked."""

from itertools import pairwise

import shapely

from shipsim._importing.decks.stairs import LANDING_M
from shipsim._importing.options import Options
from shipsim._ship.checks import Problem
from shipsim._ship.floor.stairs import flights
from shipsim._ship.plan import CABIN_KINDS, Ship

_WALL_M = 0.25


def advice(ship: Ship, problems: list[Problem], options: Options) -> list[str]:
    """Only those that are not given yet, and that would change something."""
    words = []
    climbs = [(ship.rooms[f.lower].deck, ship.rooms[f.upper].deck) for f in flights(ship)]
    apart = [
        (lower, upper)
        for lower, upper in pairwise(ship.decks)
        if not any(foot <= lower and upper <= head for foot, head in climbs)
    ]
    stuck = {problem.deck for problem in problems if problem.fatal}
    if not options.corridors and any(_has_gaps(ship, deck) for deck in stuck):
        words.append("--corridors")
    places: list[shapely.Point] = []
    for decks in apart:
        if (floor := _shared_floor(ship, decks)).area and not floor.intersects(places).any():
            depth_m = min(shapely.maximum_inscribed_circle(floor).length, LANDING_M)
            places.append(floor.buffer(-0.9 * depth_m).representative_point())
    crowded = any(_has_neighbours(ship, deck) for deck in stuck)
    if not options.doors and (crowded or places):
        words.append("--doors")
    return words + [word for at in places for word in ("--stairs", f"{at.x:.1f},{at.y:.1f}")]


def _has_neighbours(ship: Ship, deck: int) -> bool:
    return sum(room.deck == deck for room in ship.rooms) > 1


def _has_gaps(ship: Ship, deck: int) -> bool:
    floor = shapely.union_all([room.polygon for room in ship.rooms if room.deck == deck])
    return shapely.get_num_geometries(floor.buffer(_WALL_M)) > 1


def _shared_floor(ship: Ship, decks: tuple[int, int]) -> shapely.Geometry:
    """Corridor over corridor if there is any, or else whatever can best spare a landing."""
    for unfit in (lambda kind: kind != "corridor", CABIN_KINDS.__contains__, lambda _: False):
        lower, upper = (
            shapely.union_all([r.polygon for r in ship.rooms if r.deck == d and not unfit(r.kind)])
            for d in decks
        )
        if (floor := (lower & upper).buffer(0)).area > 1:
            break
    return floor
