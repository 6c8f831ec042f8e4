"""What every import ends with: the crew's decks, the routines, and doubts about the result.

The crew's decks come from the ship maker, and go below the lowest imported deck. The head counts,
jobs and routines are those of a made ship, fitted to the rooms that were imported.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import median
from string import ascii_uppercase
from typing import Any, NamedTuple

import numpy as np
import shapely

from shipsim._base.errors import InputError
from shipsim._importing.affine import affine, moved
from shipsim._importing.decks.stairs import LANDING_M
from shipsim._importing.formats.drawing import Item
from shipsim._importing.options import Options
from shipsim._importing.report import Report
from shipsim._making.arrangement import Stack, TooTallError
from shipsim._making.drafting import Deck, assemble, hull, tidy
from shipsim._making.liner import LOBBY_NAMES, Frame
from shipsim._making.lines import crew_grades, lanes, snapped
from shipsim._making.make import draw_deck
from shipsim._making.needs import CLASSES, Needs
from shipsim._making.routines import scenario_defaults
from shipsim._ship.floor.spots import AREA_PER_SEAT_M2, MAX_SHARED_BERTHS
from shipsim._ship.floor.stairs import DEFAULT_LENGTH_M
from shipsim._ship.plan import CABIN_KINDS, VENUE_KINDS, Room, Ship

_CABIN_M2 = (3, 80)
_TYPICAL_CABIN_M2 = (6, 60)
_LONGEST_SHIP_M = 460

_MOST_DECKS = 6

_LEAST_M = (30.0, 9.6)
_LOBBY_M, _STAIRS_M = 5.6, 4.0
_APART_M = 25.0

_KINDS = {
    **dict.fromkeys(("dining", "buffet", "mess"), "restaurant"),
    **dict.fromkeys(("theatre", "bar", "lounge", "casino", "crew_bar"), "leisure"),
    **dict.fromkeys(("galley", "laundry", "engine", "office", "bridge"), "work"),
}
"""Where people go on a ship that has no room of the use."""


class Print(NamedTuple):
    """A deck as the brochure shows it: colours by x and y, and the matrix from pixels to metres."""

    deck: int
    image: np.ndarray
    to_ship: np.ndarray


class Imported(NamedTuple):
    """`backdrop` is what the ship was made from: the prints, or the shapes that got no kind."""

    ship: Ship
    report: Report
    backdrop: Sequence[Item | Print]


def finished(ship: Ship, options: Options, report: Report, routines: bool = True) -> Ship:
    """A ship that comes with routines keeps them, unless it gains a crew."""
    _check_sizes(ship, report)
    if options.crew:
        ship = _add_crew(ship, options.crew, report)
    if options.crew or routines:
        ship = replace(ship, defaults=_routines_for(ship, options.crew, report))
    return ship


def _check_sizes(ship: Ship, report: Report) -> None:
    left, bottom, right, top = ship.bounds
    if (length_m := max(right - left, top - bottom)) > _LONGEST_SHIP_M:
        report.say("Doubtful", f"At {length_m:,.0f} m, it is longer than any ship. Check the scale")
    cabins = [room for room in ship.rooms if room.kind in CABIN_KINDS]
    cabins = [room for room in cabins if (room.capacity or 0) <= MAX_SHARED_BERTHS]
    typical_m2 = median(room.polygon.area for room in cabins) if cabins else _TYPICAL_CABIN_M2[0]
    if not _TYPICAL_CABIN_M2[0] <= typical_m2 <= _TYPICAL_CABIN_M2[1]:
        report.say("Doubtful", f"A typical cabin has {typical_m2:,.1f} m2. Check the scale")
        return
    for room in cabins:
        if not max(_CABIN_M2[0], typical_m2 / 4) <= (area := room.polygon.area) <= _CABIN_M2[1]:
            what = f"Cabins that are very {'large' if area > typical_m2 else 'small'}"
            report.at("Doubtful", what, room.deck, room.polygon, f"{room.name} of {area:,.0f} m2")


def _add_crew(ship: Ship, crew: int, report: Report) -> Ship:
    """Their cabins, mess and workplaces, and a clinic if there is none, on the ship's stairs."""
    if berths := sum(room.capacity or 0 for room in ship.rooms if room.kind == "crew_cabin"):
        raise InputError(f"--crew {crew}: the plan has {berths:,} berths for crew. Leave it out.")
    left, bottom, right, top = ship.bounds
    if right - left < _LEAST_M[0] or top - bottom < _LEAST_M[1]:
        raise InputError(
            f"--crew {crew}: the crew's decks need a ship of {_LEAST_M[0]:g} by {_LEAST_M[1]:g} m "
            f"along x and y, and this is {right - left:.1f} by {top - bottom:.1f}. Give the crew "
            "some of its cabins, with --label NAME=crew_cabin."
        )
    ship, stairs = _with_stairs(ship, crew, report)
    to_ship = affine(shift=(left, bottom))
    middles = [np.array(room.polygon.centroid.coords[0]) - (left, bottom) for room in stairs]
    frame, body = _crew_frame(right - left, top - bottom, [x for x, _ in middles])
    needs, stack = _needs_of(ship, crew), Stack(frame, body, _MOST_DECKS)
    lacking = ["galley", *["clinic"] * all(room.kind != "medical" for room in ship.rooms)]
    try:
        stack.add_crew(needs, crew_grades(frame))
        stack.add_rooms(needs.venues(*lacking))
    except TooTallError:
        raise InputError(
            f"--crew {crew}: so many do not fit in {_MOST_DECKS} decks of {right - left:.0f} by "
            f"{top - bottom:.0f} m. Give fewer, or check the scale."
        ) from None
    for bay in (bay for bays in stack.decks for bay in bays):  # Guests have their own lounges.
        bay.plots = [plot for plot in bay.plots if not plot.venue or plot.venue.use != "lounge"]
    ends = {"stern_m": body[0], "bow_m": right - left - body[1]}
    outline = hull((0, right - left), 2 * frame.centre_y, **ends, pointed=True)
    names, decks = Counter(room.name for room in ship.rooms), list[Deck]()
    for number, bays in enumerate(stack.decks, 1):
        decks.append(deck := draw_deck(frame, number, outline, bays, names))
        for room, (_, y), x in zip(stairs, middles, frame.lobbies.values(), strict=True):
            _landing(deck, frame, room.name, x[0], y)
    below = _placed(assemble(ship.name, decks), to_ship, ship.decks[0] - len(decks) - 1)
    numbers = " to ".join(map(str, sorted({below.decks[0], below.decks[-1]})))
    report.say("Added", f"Deck(s) {numbers} for {crew:,} crew, on {len(stairs)} of the stairs")
    members = ("rooms", "doors", "obstacles", "seats")
    return replace(ship, **{key: getattr(below, key) + getattr(ship, key) for key in members})


def _with_stairs(ship: Ship, crew: int, report: Report) -> tuple[Ship, list[Room]]:
    """The lowest deck's landings to carry on down, from the stern. One is added if need be."""
    lowest = [room for room in ship.rooms if room.deck == ship.decks[0]]
    decks, chosen = Counter(room.name for room in ship.rooms), list[Room]()
    for room in sorted((r for r in lowest if r.kind == "stairs"), key=lambda r: -decks[r.name]):
        x = room.polygon.centroid.x
        if all(abs(x - other.polygon.centroid.x) > _APART_M for other in chosen):
            chosen.append(room)
    if chosen:
        return ship, sorted(chosen[: max(LOBBY_NAMES)], key=lambda room: room.polygon.centroid.x)
    if not (corridors := [room.polygon for room in lowest if room.kind == "corridor"]):
        raise InputError(
            f"--crew {crew}: deck {ship.decks[0]} has no stairs or corridor by which to go below. "
            f"Add a landing, with --room X1,Y1,X2,Y2=stairs,deck={ship.decks[0]}."
        )
    floor = max(corridors, key=lambda polygon: polygon.area)
    spot = shapely.get_point(shapely.maximum_inscribed_circle(floor), 0)
    pieces = shapely.get_parts(spot.buffer(LANDING_M / 2, cap_style="square") & floor)
    landing = tidy(max(pieces, key=lambda piece: piece.area))
    room = Room(name="Crew Stairs", kind="stairs", deck=ship.decks[0], polygon=landing)
    report.at("Added", "Stairs down to the crew's decks", room.deck, landing)
    return replace(ship, rooms=(*ship.rooms, room)), [room]


def _crew_frame(
    length_m: float, beam_m: float, stairs_x: list[float]
) -> tuple[Frame, tuple[float, float]]:
    """With a lobby under each staircase; and the span along which the sides are straight."""
    centre = snapped(beam_m / 2 - 0.199)
    starts = [snapped(min(max(x - _LOBBY_M / 2, 2.4), length_m - _LOBBY_M - 2.4)) for x in stairs_x]
    body = [snapped(max(2.4, 0.35 * centre)), snapped(0.85 * length_m)]
    # A bay is either long enough for a room, or not there.
    body[0] = starts[0] if starts[0] < body[0] + 10 else body[0]
    body[1] = snapped(starts[-1] + _LOBBY_M) if starts[-1] + _LOBBY_M > body[1] - 10 else body[1]
    names = LOBBY_NAMES[len(starts)]
    lobbies = {name: (x, snapped(x + _LOBBY_M)) for name, x in zip(names, starts, strict=True)}
    corridor, spine = lanes(centre, CLASSES["cruise"].cabin_m[1])
    frame = Frame(centre, length_m / 2, lobbies, corridor, spine, stairs={}, lifts=())
    return frame, (body[0], body[1])


def _landing(deck: Deck, frame: Frame, name: str, lobby_x: float, y: float) -> None:
    edge = frame.corridor[0] if frame.twin else 0.0
    y = snapped(min(max(y - _STAIRS_M / 2, edge), 2 * frame.centre_y - edge - _STAIRS_M))
    x = snapped(lobby_x + (_LOBBY_M - _STAIRS_M) / 2)
    spans = (x, x + _STAIRS_M), (y, y + _STAIRS_M)
    deck.clear(*spans)
    deck.room(name, "stairs", *spans, length_m=DEFAULT_LENGTH_M)


def _placed(ship: Ship, to_ship: np.ndarray, decks_up: int) -> Ship:
    """Crew decks in their place, with their cabins named from A001 on the lowest."""

    def shifted(things: tuple, key: str) -> tuple:
        shapes = (tidy(moved(to_ship, getattr(thing, key))) for thing in things)
        pairs = zip(things, shapes, strict=True)
        return tuple(replace(t, deck=t.deck + decks_up, **{key: shape}) for t, shape in pairs)

    def renamed(room: Room) -> Room:
        letter = ascii_uppercase[room.deck - 1]
        if room.kind == "corridor":
            return replace(room, name=f"{room.name.rpartition(' ')[0]} {letter}")
        name = f"Crew {letter}{room.name[-3:]}"
        return replace(room, name=name) if room.kind == "crew_cabin" else room

    return replace(
        ship,
        rooms=shifted(tuple(map(renamed, ship.rooms)), "polygon"),
        doors=shifted(ship.doors, "line"),
        obstacles=shifted(ship.obstacles, "shape"),
        seats=shifted(ship.seats, "point"),
    )


@dataclass(frozen=True)
class _ImportedNeeds(Needs):
    """The needs of a ship whose guests' cabins and seats are there already."""

    guest_cabins: int = 0
    found_seats: dict[str, int] = field(default_factory=dict)

    @property
    def cabins(self) -> int:
        """As they are drawn."""
        return self.guest_cabins

    @cached_property
    def guest_seats(self) -> dict[str, int]:
        """By use. A restaurant or a leisure room with no use counts as the usual one."""
        return {"lounge": 0} | self.found_seats


def _needs_of(ship: Ship, crew: int) -> _ImportedNeeds:
    """Every berth is filled, and dinner has as many sittings as its seats call for."""
    cabins = [room for room in ship.rooms if room.kind == "cabin"]
    passengers, seats = sum(map(_capacity, cabins)), Counter[str]()
    for room in ship.rooms:
        if room.kind in ("restaurant", "leisure") and not room.crew_only:
            usual = "dining" if room.kind == "restaurant" else "lounge"
            use = room.use if room.use and _KINDS.get(room.use) == room.kind else usual
            seats[use] += _capacity(room)
    dining = seats["dining"] or seats["buffet"] or passengers
    sittings = 1 if dining >= passengers else 2 if 2 * dining >= passengers else 3
    kind = replace(CLASSES["cruise"], sittings=sittings)
    return _ImportedNeeds(kind, passengers, crew, len(cabins), dict(+seats))


def _routines_for(ship: Ship, crew: int, report: Report) -> dict[str, Any]:
    """The ship's `defaults`. With no `crew` given, the crew are those whom its cabins take."""
    berths = sum(_capacity(room) for room in ship.rooms if room.kind == "crew_cabin")
    needs = _needs_of(ship, crew or berths)
    if not needs.passengers + needs.crew:
        return {}
    defaults = scenario_defaults(needs)
    del defaults["people"]["passengers"]
    if not crew:
        del defaults["people"]["crew"]
    if not ship.seats:  # The reach is the one for tables.
        del defaults["infection"]
    uses = {room.use for room in ship.rooms if room.kind in VENUE_KINDS}
    for outings in defaults["routines"].values():
        for name, outing in outings.items():
            if "place" in outing:
                outings[name] = outing | {"place": _usable_place(outing["place"], uses)}
    sittings = f", with dinner in {needs.kind.sittings} sitting(s)" * bool(needs.passengers)
    people = f"{needs.passengers:,} passengers and {needs.crew:,} crew"
    report.say("Assumed", f"Routines for {people}{sittings}")
    return {table: keys for table, keys in defaults.items() if keys}


def _capacity(room: Room) -> int:
    return int(room.polygon.area / AREA_PER_SEAT_M2) if room.capacity is None else room.capacity


def _usable_place(wanted: str | list[str], uses: set[str | None]) -> str | list[str]:
    words = [wanted] if isinstance(wanted, str) else wanted
    found = [word for word in words if word in uses or word not in _KINDS]
    return (found[0] if len(found) == 1 else found) if found else _KINDS[words[0]]
