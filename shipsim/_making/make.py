"""A plausible ship from its head count.

First come the class and length that take so many, or an error that says what would fit. Then the
decks of that arrangement are drawn.
"""

from collections import Counter
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from math import ceil, isfinite
from numbers import Integral, Real

from shapely import Polygon

from shipsim._base.errors import InputError, suggest
from shipsim._making.arrangement import Arrangement, Bay, Plot, TooTallError, arrange
from shipsim._making.drafting import SEATS_PER_STALL, TOILET_DEPTH_M, assemble, servery, toilet
from shipsim._making.liner import DOOR_M, Frame, LinerDeck, berth
from shipsim._making.lines import ship_lines
from shipsim._making.needs import CLASSES, USUAL_CLASSES, Needs, ShipClass, Venue
from shipsim._making.routines import scenario_defaults
from shipsim._ship.plan import Ship

_STEP_M = 2

_RAIL_M2 = 25.0
"""Of a deck at the bow or stern, for each person who stands there."""
_BRIDGE_SPOTS = 4


def make_ship(
    *, passengers: int, crew: int, ship_class: str | None = None, length_m: float | None = None
) -> Ship:
    """Make a plausible ship for a head count, with the routines and jobs that fit it.

    Args:
        passengers: With `crew`, from 20 to 10,000 people.
        crew: The number of crew.
        ship_class: "expedition", "river", "ferry" or "cruise". By default, an expedition ship
            for up to 600 people and a cruise ship for more.
        length_m: By default, that of real ships for so many.

    Raises:
        InputError: If they do not fit. The message says what would.
    """
    arrangement = size_up(passengers, crew, ship_class, length_m)
    needs = arrangement.needs
    return _drawn(needs.passengers, needs.crew, needs.kind.name, arrangement.lines.length_m)


@lru_cache(maxsize=4)
def _drawn(passengers: int, crew: int, ship_class: str, length_m: float) -> Ship:
    arrangement = size_up(passengers, crew, ship_class, length_m)
    ship = assemble(f"{ship_class}-{passengers}-{crew}", _draw_decks(arrangement))
    return replace(ship, defaults=scenario_defaults(arrangement.needs))


def size_up(
    passengers: int, crew: int, ship_class: str | None, length_m: float | None
) -> Arrangement:
    """The arrangement that meets a request."""
    for name, count in (("passengers", passengers), ("crew", crew)):
        if isinstance(count, bool) or not isinstance(count, Integral) or count < 0:
            raise InputError(f"{name} is {count!r}. Give a whole number, 0 or more.")
    usable = isinstance(length_m, Real) and isfinite(length_m) and length_m > 0
    if length_m is not None and not usable:
        raise InputError(f"The length is {length_m!r}. Give it in metres, such as 180.")
    allowed = _classes(ship_class)
    kinds = _taking(allowed, passengers + crew)
    options = [Needs(kind, int(passengers), int(crew)) for kind in kinds]
    for needs in options:
        usual_m = needs.kind.usual_length_m(passengers + crew)
        if found := _fitting(needs, length_m) if length_m else _shortest(needs, usual_m):
            return found
    raise InputError(_refusal(options[0], allowed, length_m))


def _classes(name: str | None) -> list[ShipClass]:
    if name is None:
        return [CLASSES[usual] for usual in USUAL_CLASSES]
    if str(name).casefold() not in CLASSES:
        raise InputError(f"There is no class of ship {name!r}. {suggest(str(name), CLASSES)}")
    return [CLASSES[name.casefold()]]


def _taking(allowed: list[ShipClass], people: int) -> list[ShipClass]:
    def takes(kind: ShipClass) -> bool:
        return kind.people[0] <= people <= kind.people[1]

    if found := list(filter(takes, allowed)):
        return found
    which = f"The {allowed[0].name} class is" if len(allowed) == 1 else "Ships are made"
    others = " or ".join(kind.name for kind in CLASSES.values() if takes(kind))
    remedy = f"Choose the class {others}." if others else "Change the passengers or the crew."
    raise InputError(
        f"{which} for {allowed[0].people[0]:,} to {allowed[-1].people[1]:,} people, passengers "
        f"and crew together, and not for {people:,}. {remedy}"
    )


def _fitting(needs: Needs, length_m: float) -> Arrangement | None:
    if not needs.kind.shortest_m <= length_m <= needs.kind.longest_m:
        return None
    try:
        return arrange(needs, ship_lines(needs, float(length_m)))
    except TooTallError:
        return None


def _shortest(needs: Needs, from_m: float) -> Arrangement | None:
    lengths = range(ceil(from_m), int(needs.kind.longest_m) + 1, _STEP_M)
    return next(filter(None, (_fitting(needs, length) for length in lengths)), None)


def _refusal(needs: Needs, allowed: list[ShipClass], length_m: float | None) -> str:
    kind = needs.kind
    if length_m and length_m > kind.longest_m:
        return (
            f"A ship of the {kind.name} class is at most {kind.longest_m:g} m long, and not "
            f"{length_m:g} m. Give a shorter length, or none."
        )
    length_m = length_m or kind.longest_m
    text = f"{_heads(needs)} do not fit in a ship of {length_m:g} m."
    if longer := _shortest(needs, max(length_m, kind.shortest_m)):
        text += f" They fit in {longer.lines.length_m:g} m."
    fewer = [found for other in allowed if (found := _most(needs, other, length_m))]
    if most := max(fewer, key=lambda found: found.passengers + found.crew, default=None):
        text += f" {length_m:g} m takes {_heads(most)}, in the {most.kind.name} class."
    return text


def _most(needs: Needs, kind: ShipClass, length_m: float) -> Needs | None:
    """About the most who fit, with the same share of crew."""
    people, best = needs.passengers + needs.crew, None
    low, high = kind.people[0], min(kind.people[1], people)
    while low <= high:
        middle = (low + high) // 2
        crew = round(middle * needs.crew / people)
        if _fitting(trial := Needs(kind, middle - crew, crew), length_m):
            best, low = trial, middle + 1
        else:
            high = middle - 1
    return best


def _heads(needs: Needs) -> str:
    return f"{needs.passengers:,} passengers and {needs.crew:,} crew"


def _draw_decks(arrangement: Arrangement) -> list[LinerDeck]:
    """Every deck, numbered from 1, with a foredeck, terraces at the stern, and the bridge."""
    lines, hull_decks = arrangement.lines, arrangement.hull_decks
    names, decks = Counter[str](), []
    indoors = [n for n, bays in enumerate(arrangement.decks, 1) if not bays[0].outdoor]
    for number, bays in enumerate(arrangement.decks, 1):
        stern = min(bays, key=lambda bay: bay.x)
        if number <= hull_decks:
            outline = lines.hull((hull_decks - number) / hull_decks)
        else:
            lobbies = [x[0] for x in lines.frame.lobbies.values() if x[1] == stern.x[0]]
            height = (number - hull_decks - 1) / max(indoors[-1] - hull_decks - 1, 1)
            outline = lines.house(min(height, 1), min([stern.x[0], *lobbies]))
        decks.append(deck := draw_deck(lines.frame, number, outline, bays, names))
        aft, fore = (0.0, lines.body[0]), (lines.body[1], lines.length_m)
        if number >= hull_decks and stern.x[0] == aft[1] and not (stern.crew_only or stern.cabins):
            _draw_end(deck, f"Stern Terrace {number}", "deck", aft)
        if number == hull_decks:
            _draw_end(deck, "Foredeck", "deck", fore)
        if number == indoors[-1]:
            _draw_end(deck, "Bridge", "bridge", fore)
    return decks


def draw_deck(
    frame: Frame, number: int, outline: Polygon, bays: list[Bay], names: Counter[str]
) -> LinerDeck:
    """One deck. `names` counts the rooms of each name so far, so that the next can be numbered."""
    narrow = frame.twin and all(bay.cabins for bay in bays)
    deck = LinerDeck(frame, number, outline, None if narrow else 0.0)
    plots = [plot for bay in bays for plot in bay.plots]
    seats = sum(plot.venue.seats for plot in plots if plot.venue)
    stalls = ceil(seats / SEATS_PER_STALL / max(sum(not plot.venue for plot in plots), 1))
    for bay in bays:
        along = frame.corridor if bay.cabins else frame.spine
        spine, *_ = deck.corridors(bay.x, along, crew_only=bay.crew_only, outdoor=bay.outdoor)
        for plot in bay.plots:
            if plot.venue:
                _draw_room(deck, _numbered(plot.venue.name, names), plot, plot.venue, spine)
            else:
                name = _numbered("Crew Toilet" if bay.crew_only else "Toilet", names)
                depth_m = min(TOILET_DEPTH_M, plot.y[1] - plot.y[0])
                y = plot.door_y, plot.door_y - plot.inward * depth_m
                toilet(deck, name, plot.x, *y, max(stalls, 2), crew_only=bay.crew_only)
    # Outside cabins run on past a lobby only where it leaves them the floor.
    for _, run in groupby(bays, lambda bay: bay.grades if narrow else bay.x):
        if (first := (found := list(run))[0]).cabins:
            x = min(bay.x[0] for bay in found), max(bay.x[1] for bay in found)
            berth(deck, x, sum(bay.cabins for bay in found), first.grades)
    return deck


def _draw_room(deck: LinerDeck, name: str, plot: Plot, venue: Venue, spine: str) -> None:
    apart_m = 8.0 if venue.use == "theatre" else 16.0
    deck.venue(name, venue.use, plot.x, plot.y, onto=spine, doors_apart_m=apart_m)
    if venue.height_m and deck.frame.twin:
        deck.rooms[name] = replace(deck.rooms[name], height_m=venue.height_m)
    if venue.use == "buffet":
        servery(deck, plot.x, plot.back_y, plot.inward, venue.seats)
    elif venue.fixture_m:
        x = (plot.x[1] - venue.fixture_m + 0.8, plot.x[1] - 1.2 * (venue.use == "pool"))
        deck.counter(x, (plot.y[0] + 2.0, plot.y[1] - 2.0))
    aisle_m = venue.aisle_m if venue.use in ("theatre", "dining", "buffet") else None
    deck.seat(name, venue.group, venue.seats, aisle_m, plot.floor(venue))


def _draw_end(deck: LinerDeck, name: str, use: str, x: tuple[float, float]) -> None:
    """A room in the curve of the bow or stern, where people stand."""
    frame = deck.frame
    door_m = min(DOOR_M, *(y[1] - y[0] for y in (frame.corridor, frame.spine)))
    room = deck.rooms[deck.venue(name, use, x, door_m=door_m)]
    spots = _BRIDGE_SPOTS if use == "bridge" else max(2, round(room.polygon.area / _RAIL_M2))
    deck.rooms[name] = replace(room, capacity=spots)


def _numbered(name: str, names: Counter[str]) -> str:
    names[name] += 1
    return name if names[name] == 1 else f"{name} {names[name]}"
