"""Rooms along the spine of one bay, by arithmetic alone, so that many lengths can be tried."""

from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil

from shipsim._making.drafting import DOOR_CLEARANCE_M, LEAST_AISLE_M
from shipsim._making.frame import Frame
from shipsim._making.lines import snapped
from shipsim._making.needs import POOL, Venue
from shipsim._making.seating import Span, in_line
from shipsim._making.services import LINE_M, QUEUE_M, SERVERY_DEPTH_M

_LEAST_ROOM_M = 3.2
_LEAST_PART_SEATS = 48
"""Where a room must be divided, a smaller part is avoided."""
_MOST_STRETCH = 1.25
_LEAST_SPARE_M = 5.0
_SPARE_SEATS_PER_M2 = 0.1
_LONGEST_SPREAD_M = 36.0


@dataclass(frozen=True)
class Plot:
    """The rectangle of a room, which runs from its doors on the spine to the ship's side."""

    venue: Venue | None
    """None for a toilet."""
    x: Span
    door_y: float
    back_y: float

    @property
    def inward(self) -> int:
        """The sign of the way from the ship's side to the doors."""
        return 1 if self.back_y < self.door_y else -1

    @property
    def y(self) -> Span:
        """Across the ship."""
        return min(self.door_y, self.back_y), max(self.door_y, self.back_y)

    def floor(self, venue: Venue) -> tuple[Span, Span]:
        """The part of it that may have seats."""
        behind_m = LEAST_AISLE_M + SERVERY_DEPTH_M * (venue.use == "buffet")
        ends = (self.door_y - self.inward * DOOR_CLEARANCE_M, self.back_y + self.inward * behind_m)
        x = (self.x[0] + LEAST_AISLE_M, self.x[1] - LEAST_AISLE_M - venue.fixture_m)
        return x, (ends if self.inward < 0 else ends[::-1])

    def room_for(self, venue: Venue) -> tuple[int, int]:
        """The most groups along it, and across."""
        (x, y), (along, across) = self.floor(venue), venue.group.size
        return in_line(x, along, venue.aisle_m), in_line(y, across, venue.aisle_m)


def strips(frame: Frame, x: Span, toilets: bool) -> tuple[list[Plot], list[Plot]]:
    """The floor beside the spine, and a pair of toilets cut from its end by a lobby."""
    sides = [Plot(None, x, frame.spine[1], 2 * frame.centre_y)]
    sides += [Plot(None, x, frame.spine[0], 0.0)] if frame.spine[0] else []
    width_m, pair = (4.0 if frame.twin else 2.4), []
    for index in (0, -1) if toilets else ():
        start, end = sides[index].x
        if x[1] <= min(lobby[0] for lobby in frame.lobbies.values()):
            taken, left = (snapped(end - width_m), end), (start, snapped(end - width_m))
        else:
            taken, left = (start, snapped(start + width_m)), (snapped(start + width_m), end)
        pair.append(replace(sides[index], x=taken))
        sides[index] = replace(sides[index], x=left)
    return sides, pair


def fill(strip: Plot, wanted: list[Venue], spare: Venue) -> list[Plot]:
    """Take from `wanted` the first rooms that fit a strip. Much floor left over goes to `spare`."""
    venues, ends = list[Venue](), [0.0]
    for sort in list(wanted):
        index, whole = wanted.index(sort), True
        while whole and wanted[index].seats > 0:
            free = replace(strip, x=(strip.x[0] + ends[-1], strip.x[1]))
            seats, length_m, whole = _room(free, wanted[index], alone=not venues)
            if seats:
                venues.append(replace(sort, seats=seats))
                ends.append(ends[-1] + length_m)
                wanted[index] = replace(sort, seats=wanted[index].seats - seats)
    wanted[:] = [venue for venue in wanted if venue.seats > 0]
    stretch = (strip.x[1] - strip.x[0]) / (ends[-1] or 1)
    if (stretch - _MOST_STRETCH) * (ends[-1] or 1) > _LEAST_SPARE_M:
        stretch = _MOST_STRETCH
    walls = [snapped(strip.x[0] + stretch * end + 1e-3) for end in ends]
    plots = [replace(strip, venue=v, x=x) for v, x in zip(venues, pairwise(walls), strict=True)]
    return plots + spread(replace(strip, x=(walls[-1], strip.x[1])), spare, _SPARE_SEATS_PER_M2)


def spread(strip: Plot, sort: Venue, seats_per_m2: float, pool: bool = False) -> list[Plot]:
    """A strip as rooms of one sort with scattered seats. The first may be a pool."""
    length_m = strip.x[1] - strip.x[0]
    count, plots = ceil(length_m / _LONGEST_SPREAD_M), list[Plot]()
    if length_m < _LEAST_ROOM_M:
        return plots
    for x in pairwise(snapped(strip.x[0] + n * length_m / count) for n in range(count + 1)):
        wet = pool and not plots and x[1] - x[0] > 1.5 * POOL.fixture_m
        plot, venue = replace(strip, x=x), POOL if wet else sort
        along, across = plot.room_for(venue)
        size, area_m2 = len(venue.group.seats), (x[1] - x[0]) * (plot.y[1] - plot.y[0])
        seats = min(seats_per_m2 * area_m2, venue.most)
        if groups := min(along * across, max(1, ceil(seats / size))):
            plots.append(replace(plot, venue=replace(venue, seats=groups * size)))
    return plots


def _room(free: Plot, venue: Venue, alone: bool) -> tuple[int, float, bool]:
    """The seats and length of the next room of a sort, and whether it is as large as wanted."""
    size, (along, across) = len(venue.group.seats), free.room_for(venue)
    wanted = ceil(venue.seats / ceil(venue.seats / venue.most) / size)
    groups = min(wanted, along * across)
    if groups < wanted:
        if not alone and (venue.fixture_m or groups * size < _LEAST_PART_SEATS):
            return 0, 0.0, False
        groups = min(groups, max(ceil(wanted / 2), ceil((venue.seats - _LEAST_PART_SEATS) / size)))
    length_m = venue.group.length_m(ceil(groups / (across or 1)), venue.aisle_m) + venue.fixture_m
    least_m = LINE_M + QUEUE_M if venue.use == "buffet" else _LEAST_ROOM_M
    length_m = snapped(max(length_m + 2 * LEAST_AISLE_M, least_m))
    if not groups or length_m > free.x[1] - free.x[0] + 1e-6:
        return 0, 0.0, False
    return groups * size, length_m, groups == wanted
