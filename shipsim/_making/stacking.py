"""What goes in each bay of each deck, from the keel up."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from shipsim._making.berthing import Grade
from shipsim._making.frame import Frame
from shipsim._making.lines import Lines
from shipsim._making.needs import OPEN_DECK, QUIET_LOUNGE, STORES, Needs, Venue
from shipsim._making.packing import Plot, fill, spread, strips
from shipsim._making.seating import Span

_CREW_USES = ("engine", "laundry", "office", "mess", "crew_bar")
_PUBLIC_USES = ("galley", "dining", "clinic", "atrium", "shop", "casino", "bar", "theatre")
_LIDO_USES = ("gym", "spa", "lounge", "buffet")
_TOILETS_FROM_M = 24.0
"""On a large ship, a public bay this long has its own, even if its deck has others."""


class TooTallError(Exception):
    """The rooms need more decks than the hull can carry."""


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
            sides, bay.plots = strips(self.frame, bay.x, self._lacks_toilets(bay))
            bay.plots += [plot for side in sides for plot in fill(side, wanted, spare)]

    def stow(self) -> None:
        """Give the rest of the top deck to the ship's stores."""
        while self.free:
            bay = self._next(crew_only=True)
            sides, _ = strips(self.frame, bay.x, toilets=False)
            bay.plots = [plot for side in sides for plot in spread(side, STORES, 1)]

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
        length_m = sum(bay.x[1] - bay.x[0] for _, bay in self._open_bays())
        width_m = 2 * self.frame.centre_y - (self.frame.spine[1] - self.frame.spine[0])
        for deck, bay in self._open_bays():
            sides, bay.plots = strips(self.frame, bay.x, self._lacks_toilets(bay, deck))
            amidships = bay.x[0] != self._body[0] and bay.x[1] != self._body[1]
            for side in sides:
                bay.plots += spread(
                    side, OPEN_DECK, seats / length_m / width_m, pools and amidships
                )

    def _open_bays(self) -> Iterator[tuple[list[Bay], Bay]]:
        return ((deck, bay) for deck in self.decks for bay in deck if bay.outdoor)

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
