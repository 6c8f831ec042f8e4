"""The general arrangement of a made ship: what goes in each bay of each deck, from the keel up.

Rooms are packed along the spine of a bay by arithmetic alone, so that many lengths can be tried.
"""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import ceil

from shipsim._making.drafting import DOOR_CLEARANCE_M, LEAST_AISLE_M, SERVERY_DEPTH_M, SERVERY_M
from shipsim._making.furniture import Span, in_line
from shipsim._making.liner import Frame, Grade
from shipsim._making.lines import Lines, snapped
from shipsim._making.needs import OPEN_DECK, POOL, QUIET_LOUNGE, STORES, Needs, Venue

_CREW_USES = ("engine", "laundry", "office", "mess", "crew_bar")
_PUBLIC_USES = ("galley", "dining", "clinic", "atrium", "shop", "casino", "bar", "theatre")
_LIDO_USES = ("gym", "spa", "lounge", "buffet")
_TOILETS_FROM_M = 24.0
"""On a large ship, a public bay this long has its own, even if its deck has others."""

_LEAST_ROOM_M = 3.2
_LEAST_PART_SEATS = 48
"""Where a room must be divided, a smaller part is avoided."""
_MOST_STRETCH = 1.25
_LEAST_SPARE_M = 5.0
_SPARE_SEATS_PER_M2 = 0.1
_LONGEST_SPREAD_M = 36.0


class TooTallError(Exception):
    """The rooms need more decks than the hull can carry."""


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


@dataclass
class Bay:
    """A stretch of a deck between lobbies, with either rooms or cabins."""

    x: Span
    crew_only: bool = False
    outdoor: bool = False
    plots: list[Plot] = field(default_factory=list)
    grades: tuple[Grade, ...] = ()
    cabins: int = 0


class Stack:
    """Decks that are filled bay by bay, with another laid on top when the last is full."""

    def __init__(self, frame: Frame, body: Span, most_decks: int) -> None:
        self.frame, self._body, self._most_decks = frame, body, most_decks
        self.decks: list[list[Bay]] = []
        self.free: list[Span] = []
        """The bays still empty on the top deck."""
        self.from_the_bow = False

    def new_deck(self, x: Span | None = None) -> None:
        """Lay another deck, over the whole body or a part of it."""
        if len(self.decks) == self._most_decks:
            raise TooTallError
        self.decks.append([])
        self.free = sorted(self.frame.bays(x or self._body).values(), reverse=self.from_the_bow)

    def add_crew(self, needs: Needs, grades: tuple[Grade, ...]) -> None:
        """The crew's workplaces, mess and cabins, which any ship can have below its guests."""
        self.add_rooms(needs.venues(*_CREW_USES), crew_only=True)
        self.add_cabins(needs.crew_cabins, grades, 1.0)

    def add_rooms(self, wanted: list[Venue], crew_only: bool = False) -> None:
        """Fill bays until every room has its seats."""
        while wanted:
            bay, spare = self._next(crew_only=crew_only), STORES if crew_only else QUIET_LOUNGE
            sides, bay.plots = _strips(self.frame, bay.x, self._lacks_toilets(bay))
            bay.plots += [plot for side in sides for plot in _fill(side, wanted, spare)]

    def stow(self) -> None:
        """Give the rest of the top deck to the ship's stores."""
        while self.free:
            bay = self._next(crew_only=True)
            sides, _ = _strips(self.frame, bay.x, toilets=False)
            bay.plots = [plot for side in sides for plot in _spread(side, STORES, 1)]

    def add_cabins(self, cabins: int, grades: tuple[Grade, ...], inside_share: float) -> None:
        """Fill bays with so many cabins."""
        while cabins:
            bay = self._next(crew_only=grades[0].kind == "crew_cabin", grades=grades)
            outside, *inside = (2 * grade.fits(bay.x) for grade in grades)
            bay.cabins = min(cabins, outside + int(inside_share * sum(inside)))
            cabins -= bay.cabins

    def leave_open(self) -> None:
        """Leave the rest of the top deck to the open air."""
        while self.free:
            self._next(outdoor=True)

    def furnish_open_air(self, seats: int, pools: bool) -> None:
        """Share seats among the open bays. Those amidships may have pools."""
        open_bays = [(deck, bay) for deck in self.decks for bay in deck if bay.outdoor]
        length_m = sum(bay.x[1] - bay.x[0] for _, bay in open_bays)
        width_m = 2 * self.frame.centre_y - (self.frame.spine[1] - self.frame.spine[0])
        for deck, bay in open_bays:
            sides, bay.plots = _strips(self.frame, bay.x, self._lacks_toilets(bay, deck))
            amidships = bay.x[0] != self._body[0] and bay.x[1] != self._body[1]
            seats_per_m2 = seats / length_m / width_m
            for side in sides:
                bay.plots += _spread(side, OPEN_DECK, seats_per_m2, pools and amidships)

    def _next(
        self, crew_only: bool = False, outdoor: bool = False, grades: tuple[Grade, ...] = ()
    ) -> Bay:
        if not self.free:
            self.new_deck()
        self.decks[-1].append(Bay(self.free.pop(0), crew_only, outdoor, grades=grades))
        return self.decks[-1][-1]

    def _lacks_toilets(self, bay: Bay, deck: list[Bay] | None = None) -> bool:
        alike = (other for other in deck or self.decks[-1] if other.crew_only == bay.crew_only)
        if not any(plot.venue is None for other in alike for plot in other.plots):
            return True
        busy = self.frame.twin and not (bay.outdoor or bay.crew_only)
        return busy and bay.x[1] - bay.x[0] >= _TOILETS_FROM_M


@dataclass(frozen=True)
class Arrangement:
    """A whole ship, ready to draw. The lowest `hull_decks` lie in the hull."""

    needs: Needs
    lines: Lines
    decks: list[list[Bay]]
    hull_decks: int


def arrange(needs: Needs, lines: Lines) -> Arrangement:
    """The crew, the public rooms, the cabins, the lido and the sun deck, one over the other.

    Raises:
        TooTallError: If they do not fit.
    """
    stack = Stack(lines.frame, lines.body, needs.kind.most_decks(lines.length_m))
    stack.add_crew(needs, lines.crew_cabins)
    public, lido = needs.venues(*_PUBLIC_USES), needs.venues(*_LIDO_USES)
    if lines.frame.twin:  # A large ship keeps whole decks for the crew, and has a lido galley.
        stack.stow()
        _move(lido, public, "lounge", 0.7)
        _move(public, lido, "galley", 0.2)
    stack.add_rooms(public)
    hull_decks, stack.from_the_bow = len(stack.decks), True
    stack.add_cabins(needs.cabins, lines.cabins, needs.kind.inside_share)
    if len(stack.decks) == hull_decks:
        stack.leave_open()
    stack.add_rooms(lido)
    roof = (min(bay.x[0] for bay in stack.decks[-1]), lines.body[1])
    stack.leave_open()
    if roof[1] - roof[0] > (lines.body[1] - lines.body[0]) / 3:
        stack.new_deck(roof)
        stack.leave_open()
    stack.furnish_open_air(needs.seats.get("deck", 0), pools=needs.kind.name == "cruise")
    return Arrangement(needs, lines, stack.decks, hull_decks)


def _move(source: list[Venue], target: list[Venue], use: str, share: float) -> None:
    index = next(index for index, venue in enumerate(source) if venue.use == use)
    venue = source[index]
    if moved := int(share * venue.seats):
        source[index] = replace(venue, seats=venue.seats - moved)
        target.append(replace(venue, seats=moved))


def _strips(frame: Frame, x: Span, toilets: bool) -> tuple[list[Plot], list[Plot]]:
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


def _fill(strip: Plot, wanted: list[Venue], spare: Venue) -> list[Plot]:
    """Take from `wanted` the first rooms that fit a strip. Much floor left over goes to `spare`."""
    venues, ends = list[Venue](), [0.0]
    for sort in list(wanted):
        index, whole = wanted.index(sort), True
        while whole and wanted[index].seats > 0:
            free = replace(strip, x=(strip.x[0] + ends[-1], strip.x[1]))
            seats, length_m, whole = _next_room(free, wanted[index], alone=not venues)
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
    return plots + _spread(replace(strip, x=(walls[-1], strip.x[1])), spare, _SPARE_SEATS_PER_M2)


def _spread(strip: Plot, sort: Venue, seats_per_m2: float, pool: bool = False) -> list[Plot]:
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


def _next_room(free: Plot, venue: Venue, alone: bool) -> tuple[int, float, bool]:
    """The seats and length of the next room of a sort, and whether it is as large as wanted."""
    size, (along, across) = len(venue.group.seats), free.room_for(venue)
    wanted = ceil(venue.seats / ceil(venue.seats / venue.most) / size)
    groups = min(wanted, along * across)
    if groups < wanted:
        if not alone and (venue.fixture_m or groups * size < _LEAST_PART_SEATS):
            return 0, 0.0, False
        groups = min(groups, max(ceil(wanted / 2), ceil((venue.seats - _LEAST_PART_SEATS) / size)))
    length_m = venue.group.length_m(ceil(groups / (across or 1)), venue.aisle_m) + venue.fixture_m
    least_m = SERVERY_M if venue.use == "buffet" else _LEAST_ROOM_M
    length_m = snapped(max(length_m + 2 * LEAST_AISLE_M, least_m))
    if not groups or length_m > free.x[1] - free.x[0] + 1e-6:
        return 0, 0.0, False
    return groups * size, length_m, groups == wanted
