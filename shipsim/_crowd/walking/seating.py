"""Choosing a seat: at random among the free ones, or beside a companion."""

from shipsim._base.jit import part
from shipsim._crowd.walking.state import HOME, NO_SPOT, NOBODY, Record, Records, Seating, chance
from shipsim._ship.floor.routes import Routes

_TRIES = 24


@part
def choose_spot(
    seating: Seating, routes: Routes, walkers: Records, action: Record, columns: int
) -> int:
    """The spot for an action, or NO_SPOT while all its rooms are full."""
    walker, destination = walkers[action["person"]], action["destination"]
    if destination == HOME:
        return walker["berth"]
    spots, first_spot = routes.spots, routes.first_spot
    held = spots[walker["spot"]]
    paired = action["companion"] != NOBODY
    other = spots[walkers[action["companion"]]["spot"]] if paired else held
    seats_end = (len(first_spot) - 1) // 2
    chosen, total, join = -1, 0, False
    for i in range(seating.first_pool[destination], seating.first_pool[destination + 1]):
        pool = seating.pools[i]
        vacant = seating.vacant[pool]
        # The seated keep their seats, and those who serve move to another post in the room.
        if pool == held["pool"] and (pool < seats_end or vacant <= 0) and vacant >= 0:
            return walker["spot"]
        if vacant <= 0 or spots[first_spot[pool]]["part"] != held["part"] or join:
            continue
        join, total = paired and pool == other["pool"], total + vacant
        if pool == held["pool"]:
            chosen, join = pool, False
            break
        if join or chance(walker) * total < vacant:
            chosen = pool
    if chosen < 0:
        return NO_SPOT
    first, end = first_spot[chosen], first_spot[chosen + 1]
    if not join:
        for attempt in range(_TRIES):
            spot = first + int(chance(walker) * (end - first))
            room_for_two = seating.holder[seating.beside[spot]] == NOBODY
            will_do = room_for_two or not paired or attempt > _TRIES // 2
            if will_do and seating.holder[spot] == NOBODY:
                return spot
            other = spots[spot]
    best, least = NO_SPOT, 1 << 60
    row, column = divmod(other["cell"], columns)
    for spot in range(first, end):
        if seating.holder[spot] == NOBODY:
            y, x = divmod(spots[spot]["cell"], columns)
            if (y - row) ** 2 + (x - column) ** 2 < least:
                best, least = spot, (y - row) ** 2 + (x - column) ** 2
    return best


@part
def hold(seating: Seating, spots: Records, walker: Record, person: int, spot: int) -> None:
    """Give up the spot held so far, and take another. A berth stays its owner's."""
    if walker["spot"] != walker["berth"]:
        seating.holder[walker["spot"]] = NOBODY
        seating.vacant[spots[walker["spot"]]["pool"]] += 1
    if spot != walker["berth"]:
        seating.holder[spot] = person
        seating.vacant[spots[spot]["pool"]] -= 1
    walker["spot"] = spot
