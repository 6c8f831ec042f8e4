"""The kernel's arrays for one voyage, set up and driven from Python."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.orders import Orders
from shipsim._crowd.roster import Gait
from shipsim._crowd.walking import state
from shipsim._crowd.walking.day import STAYS_PER_TICK, walk
from shipsim._crowd.walking.services import open_lifts, services_of
from shipsim._crowd.walking.state import DAY_TICKS, NEVER, NOBODY, TICKS_PER_S, Records
from shipsim._crowd.walking.steps import DOOR_FLOW_PER_M_S, TIME_GAP_S
from shipsim._scenario.schema import Scenario
from shipsim._ship.layout import Layout
from shipsim._ship.plan import PASSAGE_KINDS

_LOG_ROWS = 1 << 20
_DOORWAY_CELLS = 2


@dataclass(frozen=True)
class WalkedDay:
    """All that infection needs to know of one day."""

    day: int
    contacts: Records
    """In the order in which they end. One that began before midnight keeps its true start."""
    stays: Records
    moves: Records
    """Empty unless tracks were asked for. It opens with everyone's place at midnight."""
    head_count: int
    """The people on the grid at the day's end, including any who have left the ship."""
    arrived: int = 0
    missed: int = 0
    """The trips that were given up, since the next fell due first."""
    unfinished: int = 0
    """The trips under way at midnight, or overdue and waiting for a seat."""
    waits: Records = field(default_factory=lambda: np.empty(0, state.WAIT))
    """At each door, and then at each of the layout's stops."""
    traffic: NDArray[np.int32] = field(default_factory=lambda: np.empty((3, 0), np.int32))
    """The layout's squares that were walked, the steps onto each, and the ticks lost on it."""
    look_ticks: int = 1
    """Contacts were looked for once in so many ticks, so each starts and ends on such a tick."""

    @property
    def first_tick(self) -> int:
        """The tick of the midnight that began the day."""
        return (self.day - 1) * DAY_TICKS

    @property
    def contact_ticks(self) -> NDArray[np.int32]:
        """How much of each contact fell within the day."""
        return self.contacts["end"] - np.maximum(self.contacts["start"], self.first_tick)


class Engine:
    """Walks a crowd, a day at a time. Everyone starts in their berth."""

    def __init__(
        self,
        scenario: Scenario,
        layout: Layout,
        berths: NDArray[np.int64],
        gait: Gait,
        crew: NDArray[np.bool_],
    ) -> None:
        self._layout, self.services = layout, services_of(scenario, layout)
        self._idle = self.services.stops.copy(), self.services.cars.copy()
        self.routes, people = layout.routes, len(berths)
        self.walkers = walkers = _on_cache_lines(people, state.WALKER)
        homes = self.routes.spots[berths]
        walkers["berth"] = walkers["spot"] = walkers["aim"] = berths
        walkers["cell"] = walkers["goal"] = homes["cell"]
        walkers["zone"], walkers["crew"] = homes["zone"], crew
        walkers["local"] = layout.zones.local[homes["cell"]]
        walkers["paces"] = TICKS_PER_S / gait.speeds
        walkers["impaired"] = gait.impaired
        walkers["gate"] = walkers["listed_for"] = walkers["errand"] = walkers["toilet_at"] = -1
        self._asleep = walkers.copy()
        self.crowd = _crowd(layout, walkers)
        self.counts = self.crowd.counts[0]
        self._gates = _gates(layout, people)
        self._near = _proximity(layout, scenario.infection.distance_m, people)
        self.keep_moves = False
        self.look_ticks = 1
        """Contacts are looked for once in so many ticks. That changes nobody's steps."""
        self._holder = np.empty(len(self.routes.spots), np.int32)
        self._beside = layout.spots.beside
        self.reset()

    def reset(self) -> None:
        """Put everyone in their berth, and forget all that was walked."""
        walkers, crowd = self.walkers, self.crowd
        walkers[:] = self._asleep
        here, people = walkers["cell"], np.arange(len(walkers))
        crowd.cells["occupant"], crowd.cells["free_at"] = NOBODY, 0
        crowd.cells["occupant"][here], crowd.cells["free_at"][here] = people, NEVER
        gates = self._gates
        crowd.cells["entries"] = 0
        for array in (
            gates.waits,
            gates.held_up,
            crowd.occupied,
            crowd.counts,
            gates.queue,
            gates.door_free_at,
            self._near.seen,
        ):
            array[:] = 0
        np.bitwise_or.at(crowd.occupied, here >> 5, np.uint32(1) << (here & 31).astype(np.uint32))
        crowd.wheel[:] = self._holder[:] = NOBODY
        self._holder[walkers["berth"]] = people
        self._pending = np.empty(0, state.ACTION)
        services = self.services
        services.stops[:], services.cars[:] = self._idle
        services.riders[:], self.counts["next_car"] = NOBODY, NEVER

    def walk_day(
        self,
        day: int,
        actions: Records,
        destinations: tuple[NDArray[np.int64], NDArray[np.int64]],
        limits: NDArray[np.int64],
        orders: Orders,
        random: np.random.Generator,
    ) -> WalkedDay:
        """Carry out the actions, with at most `limits` people in each pool of spots."""
        walkers, people = self.walkers, np.arange(len(self.walkers))
        actions = np.concatenate(
            [self._pending[~orders.confined[self._pending["person"]]], actions]
        )
        actions = actions[np.lexsort((actions["tick"], actions["person"]))]
        walkers["action"] = np.searchsorted(actions["person"], people)
        walkers["end_action"] = np.searchsorted(actions["person"], people, "right")
        walkers["random"] = random.integers(2**64, size=len(people), dtype=np.uint64)
        held = np.bincount(self.routes.spots["pool"][self._holder != NOBODY], minlength=len(limits))
        seating = state.Seating(actions, *destinations, self._holder, limits - held, self._beside)
        tick = self.counts["day_start"] = (day - 1) * DAY_TICKS
        self.counts["arrived"] = self.counts["missed"] = self.counts["movers"] = 0
        self.counts["look_ticks"], self.counts["next_look"] = self.look_ticks, tick
        open_lifts(self.services, self._layout, orders.open_share)
        moves = np.empty(len(people) + _LOG_ROWS if self.keep_moves else 0, state.MOVE)
        buffers = {"contacts": self._near.closed, "stays": self._gates.stays, "moves": moves}
        logs: dict[str, list[Records]] = {name: [] for name in buffers}
        while tick < day * DAY_TICKS:
            tick = walk(
                self.routes,
                self.crowd,
                self._gates,
                seating,
                self.services,
                self._near,
                moves,
                tick,
            )
            for name, buffer in buffers.items():
                logs[name].append(state.joined([buffer[: self.counts[name]]]))  # A copy.
                self.counts[name] = 0
        self._pending = actions[np.arange(len(actions)) >= walkers["action"][actions["person"]]]
        overdue = self._pending["tick"] < day * DAY_TICKS
        contacts, stays, moves = (state.joined(parts) for parts in logs.values())
        return WalkedDay(
            day,
            contacts,
            stays,
            moves,
            head_count=self._head_count(),
            arrived=int(self.counts["arrived"]),
            missed=int(self.counts["missed"]),
            unfinished=int(walkers["on_trip"].sum() + overdue.sum()),
            look_ticks=self.look_ticks,
            **self._take_counts(),
        )

    def _take_counts(self) -> dict[str, Any]:
        """The day's waits and traffic, which are then set to nothing."""
        gates, entries = self._gates, self.crowd.cells["entries"]
        cells = np.flatnonzero(entries | gates.held_up)
        squares = self._layout.squares[cells]
        steps, lost = (np.bincount(squares, counts[cells]) for counts in (entries, gates.held_up))
        walked = np.flatnonzero(steps + lost)
        traffic = np.stack([walked, steps[walked], lost[walked]]).astype(np.int32)
        waits = gates.waits.copy()
        entries[cells] = gates.held_up[cells] = gates.waits[:] = 0
        return {"waits": waits, "traffic": traffic}

    def seconds_walked(self) -> float:
        """The time that people have spent walking so far."""
        under_way = self.walkers["walking"].sum() * (self.counts["day_start"] + DAY_TICKS)
        return float(self.counts["walked"] + under_way) / TICKS_PER_S

    def _head_count(self) -> int:
        """The people who stand on the grid, each alone on a cell."""
        occupants = self.crowd.cells["occupant"][self.walkers["cell"]]
        return int((occupants == np.arange(len(self.walkers))).sum())


def _on_cache_lines(count: int, record: np.dtype) -> Records:
    """Zeroed records, the first of which begins a cache line."""
    raw = np.zeros(count * record.itemsize + 64, np.uint8)
    return raw[-raw.ctypes.data % 64 :][: count * record.itemsize].view(record)


def _crowd(layout: Layout, walkers: Records) -> state.Crowd:
    zones, offsets = layout.zones, layout.grid.offsets
    cells = np.zeros(len(zones.local), state.CELL)
    cells["local"], cells["moves"] = zones.local, zones.moves
    cells["gap"] = round(TIME_GAP_S * TICKS_PER_S)
    # In a doorway the door's own rate keeps people apart.
    doorway = np.unique(zones.links["start"][zones.links["door"] >= 0])
    for _ in range(_DOORWAY_CELLS):
        around = zones.moves[doorway, None] >> np.arange(8) & 1
        doorway = np.union1d(doorway, doorway[:, None] + around * offsets)
    cells["gap"][doorway] = 0
    occupied = np.zeros(len(cells) // 32 + 2, np.uint32)
    wheel = np.empty(DAY_TICKS, np.int32)
    movers = np.zeros(len(walkers), np.int32)
    return state.Crowd(cells, offsets, walkers, wheel, occupied, movers, np.zeros(1, state.COUNTS))


def _proximity(layout: Layout, distance_m: float, people: int) -> state.Proximity:
    side, rows_per_word, sight = layout.sight(distance_m)
    disc = np.bitwise_or.reduce(sight)
    row, column = np.divmod(np.arange(64), side)
    row = row + rows_per_word * np.arange(len(disc))[:, None]
    # Between looks, a person can gain new neighbours before the old ones are seen to leave.
    most = min(people, 2 * int(np.bitwise_count(disc).sum()))
    return state.Proximity(
        side=side,
        rows_per_word=rows_per_word,
        disc=disc,
        sight=sight,
        offsets=((row - side // 2) * layout.grid.columns + column - side // 2).astype(np.int32),
        open=np.zeros((people, most), state.NEIGHBOUR),
        seen=np.zeros(people, np.int64),
        found=np.zeros(most, np.int32),
        gone=np.zeros(most, np.int32),
        closed=np.empty(2 * people * most + _LOG_ROWS, state.CONTACT),
    )


def _gates(layout: Layout, people: int) -> state.Gates:
    zones, ship = layout.zones, layout.ship
    is_passage = np.array([room.kind in PASSAGE_KINDS for room in ship.rooms])
    headway = [TICKS_PER_S / (DOOR_FLOW_PER_M_S * door.line.length) for door in ship.doors]
    air = np.where(is_passage, -1, np.arange(len(ship.rooms)))
    for car in (car for bank in layout.stops.banks for car in bank):
        air[list(car.rooms.values())] = car.rooms[min(car.rooms)]  # A car takes its air along.
    return state.Gates(
        zone_of_cell=zones.of_cell,
        room_of_zone=air[zones.room].astype(np.int32),
        queue=np.zeros(len(zones.gate_to), np.int32),
        headway=np.array([*headway, 0.0]),
        door_free_at=np.zeros(len(headway) + 1),
        stays=np.empty((STAYS_PER_TICK + 1) * people + _LOG_ROWS, state.STAY),
        waits=np.zeros(len(ship.doors) + len(layout.stops.all), state.WAIT),
        held_up=np.zeros(len(zones.of_cell), np.int32),
    )
