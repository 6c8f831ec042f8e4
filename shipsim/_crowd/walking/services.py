"""A ship's lifts, counters and toilets, as the arrays that the kernel takes.

A level is a deck's position, from the lowest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.walking.state import NOBODY, TICKS_PER_S, Records
from shipsim._scenario.schema import Scenario
from shipsim._ship.floor.grid import DECK_HEIGHT_M, Cells
from shipsim._ship.floor.spots import Car, Stop, zone_cells
from shipsim._ship.layout import Layout
from shipsim._ship.plan import CABIN_KINDS, DEFAULT_LIFT_LOAD

GOING_UP, GOING_DOWN = 0, 1
"""A landing has a queue for each. A counter has only the first."""

STOP = np.dtype(
    [
        *((name, "i4") for name in ("bank", "level", "first_place", "end_place")),
        *((name, "i4") for name in ("first_station", "stations")),
        ("booked", "i4"),  # those bound for a counter, who have not yet begun at it
        ("busy", "i4"),  # whether someone is at its first station
        *((name, "i4", 2) for name in ("first", "last", "length")),
    ]
)
PLACE = np.dtype([("cell", "i4"), ("distance_m", "f4")])
BANK = np.dtype([(name, "i4") for name in ("first_car", "end_car", "crew_only", "load")])
CAR = np.dtype(
    [
        ("next", "f8"),  # when it next acts; infinite while nobody wants it
        *((name, "i4") for name in ("bank", "level", "direction", "open", "riders", "load")),
    ]
)
"""`direction` is 1 going up, -1 going down, and 0 when idle."""
PARAMS = np.dtype(
    [
        *((name, "f8") for name in ("stairs_up", "stairs_down", "toilet_rate")),
        *((name, "f8") for name in ("level_ticks", "stop_ticks", "person_ticks")),
        *((name, "i8") for name in ("toilet_ticks", "counter_ticks", "first_stop")),
    ]
)
"""`first_stop` is the spot that stands for the first stop."""

_MOST_PLACES = 120
_EXITS = 40
# Chosen values: how far people go for a toilet, and what a deck up or down counts as.
_TOILET_M, _TOILET_DECK_M, _SECOND_TOILET_M = 150.0, 40.0, 20.0


class Services(NamedTuple):
    """All empty on a ship that has none."""

    params: Records
    stops: Records
    places: Records
    """Where people stand at each stop, 0.8 m apart, the nearest first."""
    stations: NDArray[np.int32]
    first_counter: NDArray[np.int64]
    """By room: the bounds of its counters among the stops."""
    toilets: NDArray[np.int32]
    """By crew or not, room and preference: the nearest toilets, or -1."""
    banks: Records
    landings: NDArray[np.int32]
    """By bank and level: the stop, or -1."""
    cars: Records
    riders: NDArray[np.int32]
    """By car and slot."""
    slots: NDArray[np.int32]
    """By car, level and slot: the cell in the shaft. -1 on a level that the car passes."""
    exits: NDArray[np.int32]
    """By car and level: cells outside its door, the nearest first."""
    spot_places: NDArray[np.float32]
    """Each spot's x and y in metres, and its level."""


def services_of(scenario: Scenario, layout: Layout) -> Services:
    """Cars have no load until `open_lifts` gives them one."""
    stops, grid = layout.stops, layout.grid
    levels = {deck: level for level, deck in enumerate(layout.ship.decks)}
    places = [_places(layout, number, stop) for number, stop in enumerate(stops.all)]
    table = np.zeros(len(stops.all), STOP)
    table["bank"] = [stop.bank for stop in stops.all]
    table["level"] = [levels[stop.deck] for stop in stops.all]
    table["stations"] = [len(stop.stations) for stop in stops.all]
    table["first_station"] = np.cumsum(table["stations"]) - table["stations"]
    table["end_place"] = np.cumsum([len(found) for found in places])
    table["first_place"] = table["end_place"] - [len(found) for found in places]
    counters = np.array([stop.room if stop.bank < 0 else -1 for stop in stops.all], np.int64)

    landings = np.full((len(stops.banks), len(levels)), -1, np.int32)
    at = np.flatnonzero(table["bank"] >= 0)
    landings[table["bank"][at], table["level"][at]] = at
    cars = [car for bank in stops.banks for car in bank]
    banks, sizes = np.zeros(len(stops.banks), BANK), [len(bank) for bank in stops.banks]
    banks["end_car"] = np.cumsum(sizes)
    banks["first_car"] = banks["end_car"] - sizes
    banks["crew_only"] = [
        layout.ship.rooms[min(b[0].rooms.values())].crew_only for b in stops.banks
    ]
    fleet = np.zeros(len(cars), CAR)
    fleet["bank"], fleet["next"] = np.repeat(np.arange(len(sizes)), sizes), np.inf
    fleet["level"] = [levels[min(car.rooms)] for car in cars]
    loads = [full_load(layout, car) for car in cars]
    slots = np.full((len(cars), len(levels), max(loads, default=0)), -1, np.int32)
    exits = np.zeros((len(cars), len(levels), _EXITS), np.int32)
    for number, (car, load) in enumerate(zip(cars, loads, strict=True)):
        for deck, room in car.rooms.items():
            slots[number, levels[deck], :load] = _spread_out(layout, grid.room_cells[room], load)
            exits[number, levels[deck]] = _exits(
                layout, landings[fleet["bank"][number], levels[deck]], car.doorsteps[deck]
            )
    cells = layout.routes.spots["cell"]
    return Services(
        params=_params(scenario, len(layout.spots.cell)),
        stops=table,
        places=np.concatenate([np.empty(0, PLACE), *places]),
        stations=np.array([cell for stop in stops.all for cell in stop.stations], np.int32),
        first_counter=np.searchsorted(counters, np.arange(len(layout.ship.rooms) + 1)),
        toilets=np.stack([_toilets(layout, crew) for crew in (False, True)]),
        banks=banks,
        landings=landings,
        cars=fleet,
        riders=np.full((len(cars), slots.shape[2]), NOBODY, np.int32),
        slots=slots,
        exits=exits,
        spot_places=np.column_stack(
            [grid.xy(cells), np.searchsorted(layout.ship.decks, grid.deck(cells))]
        ).astype(np.float32),
    )


def full_load(layout: Layout, car: Car) -> int:
    """The least that any of a car's decks states, or has floor for."""
    rooms, cells = layout.ship.rooms, layout.grid.room_cells
    return min(
        min(rooms[r].capacity or DEFAULT_LIFT_LOAD, len(cells[r])) for r in car.rooms.values()
    )


def open_lifts(services: Services, layout: Layout, open_share: NDArray[np.float64]) -> None:
    """Give each car today's load."""
    cars = [car for bank in layout.stops.banks for car in bank]
    services.cars["load"] = [
        int(full_load(layout, car) * open_share[list(car.rooms.values())].min() + 1e-9)
        for car in cars
    ]
    services.banks["load"] = np.bincount(services.cars["bank"], services.cars["load"])


def _params(scenario: Scenario, first_stop: int) -> Records:
    lifts, params = scenario.lifts, np.zeros(1, PARAMS)
    params["stairs_up"], params["stairs_down"] = lifts.stairs_up, lifts.stairs_down
    params["toilet_rate"] = scenario.toilets.visits_per_hour / 3600 / TICKS_PER_S
    for name, seconds in (
        ("level_ticks", DECK_HEIGHT_M / lifts.speed_m_s),
        ("stop_ticks", lifts.stop_s),
        ("person_ticks", lifts.person_s),
        ("toilet_ticks", 60 * scenario.toilets.minutes + 1 / TICKS_PER_S),
        ("counter_ticks", scenario.buffets.seconds),
    ):
        params[name] = seconds * TICKS_PER_S
    params["first_stop"] = first_stop
    return params


def _way_m(layout: Layout, number: int) -> tuple[Cells, NDArray[np.float32]]:
    """The cells of a stop's zone, and the walk from each to the stop."""
    spot = layout.routes.spots[len(layout.spots.cell) + number]
    cells = zone_cells(layout.zones, spot["cell"])
    return cells, layout.routes.fields[spot["field"] :][: len(cells)]


def _places(layout: Layout, number: int, stop: Stop) -> Records:
    """Every second cell of every second row, but no seat, and none beside a door or a counter."""
    (cells, way_m), grid = _way_m(layout, number), layout.grid
    (row, column), (y, x) = np.divmod(cells, grid.columns), divmod(stop.cell, grid.columns)
    order = np.flatnonzero(((row - y) % 2 == 0) & ((column - x) % 2 == 0))
    order = order[np.argsort(way_m[order], kind="stable")][: 4 * _MOST_PLACES]
    avoided = [
        cell for other in layout.stops.all if other.room == stop.room for cell in other.stations
    ]
    links = layout.zones.links["start"]
    links = links[layout.zones.of_cell[links] == layout.zones.of_cell[stop.cell]]
    around = np.append(links, avoided).astype(np.int64)[:, None] + np.append(grid.offsets, 0)
    taken = np.append(around, layout.spots.cell)
    order = order[~np.isin(cells[order], taken, kind="table")][:_MOST_PLACES]
    places = np.zeros(len(order), PLACE)
    places["cell"], places["distance_m"] = cells[order], way_m[order]
    return places


def _exits(layout: Layout, number: int, doorstep: int) -> Cells:
    cells, way_m = _way_m(layout, number)
    near = np.argsort(way_m, kind="stable")[: 20 * _EXITS]
    gaps = np.hypot(*(layout.grid.xy(cells[near]) - layout.grid.xy(np.array(doorstep))).T)
    # The walk from the stop keeps out the far side of a wall.
    cost = gaps + np.maximum(way_m[near] - way_m[layout.zones.local[doorstep]] - gaps, 0)
    return np.resize(cells[near[np.argsort(cost.round(4), kind="stable")]], _EXITS)


def _spread_out(layout: Layout, cells: Cells, count: int) -> Cells:
    """In the order in which a car fills: each rider as far from the others as can be."""
    points, chosen = layout.grid.xy(cells), [0]
    nearest = np.full(len(cells), np.inf)
    while len(chosen) < count:
        nearest = np.minimum(nearest, np.hypot(*(points - points[chosen[-1]]).T).round(4))
        chosen.append(int(nearest.argmax()))
    return cells[chosen]


def _toilets(layout: Layout, crew: bool) -> NDArray[np.int32]:
    """For each room, the nearest toilet and the next, or the same again if that is much farther."""
    rooms, spots, first = layout.ship.rooms, layout.routes.spots, layout.spots.first
    found = np.full((len(rooms), 2), -1, np.int32)
    seated = np.flatnonzero(layout.spots.capacity)
    toilets = [r for r in seated if rooms[r].kind == "toilet" and (crew or not rooms[r].crew_only)]
    venues = [r for r in seated if rooms[r].kind not in (*CABIN_KINDS, "toilet")]
    if toilets and venues:
        here, there = (
            spots[(first[r] + first[r + 1]) // 2] for r in map(np.array, (venues, toilets))
        )
        gaps = np.abs(layout.xyz[here["cell"], None] - layout.xyz[there["cell"]])
        cost = gaps @ [1, 1, _TOILET_DECK_M / DECK_HEIGHT_M]
        cost[here["part"][:, None] != there["part"]] = np.inf
        order = np.argsort(cost.round(4), axis=1, kind="stable")[:, [0, min(1, len(toilets) - 1)]]
        best, second = np.take_along_axis(cost, order, 1).T
        order[second > best + _SECOND_TOILET_M, 1] = order[second > best + _SECOND_TOILET_M, 0]
        found[venues] = np.where(best[:, None] <= _TOILET_M, np.array(toilets)[order], -1)
    return found
