"""The head counts, jobs and routines of a made ship, fitted to the rooms of an imported one."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from shipsim._importing.report import Report
from shipsim._making.classes import CLASSES
from shipsim._making.needs import Needs
from shipsim._making.routines import scenario_defaults
from shipsim._ship.floor.spots import AREA_PER_SEAT_M2
from shipsim._ship.plan import VENUE_KINDS, Room, Ship

_KINDS = {
    **dict.fromkeys(("dining", "buffet", "mess"), "restaurant"),
    **dict.fromkeys(("theatre", "bar", "lounge", "casino", "crew_bar"), "leisure"),
    **dict.fromkeys(("galley", "laundry", "engine", "office", "bridge"), "work"),
}
"""Where people go on a ship that has no room of the use."""


@dataclass(frozen=True)
class Found(Needs):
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


def needs_of(ship: Ship, crew: int) -> Found:
    """Every berth is filled, and dinner has as many sittings as its seats call for."""
    cabins = [room for room in ship.rooms if room.kind == "cabin"]
    passengers, seats = sum(map(_places, cabins)), Counter[str]()
    for room in ship.rooms:
        if room.kind in ("restaurant", "leisure") and not room.crew_only:
            usual = "dining" if room.kind == "restaurant" else "lounge"
            seats[room.use if room.use and _KINDS.get(room.use) == room.kind else usual] += _places(
                room
            )
    dining = seats["dining"] or seats["buffet"] or passengers
    sittings = 1 if dining >= passengers else 2 if 2 * dining >= passengers else 3
    kind = replace(CLASSES["cruise"], sittings=sittings)
    return Found(kind, passengers, crew, len(cabins), dict(+seats))


def routines_for(ship: Ship, crew: int, report: Report) -> dict[str, Any]:
    """The ship's `defaults`. With no `crew` given, the crew are those whom its cabins take."""
    berths = sum(_places(room) for room in ship.rooms if room.kind == "crew_cabin")
    needs = needs_of(ship, crew or berths)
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
                outings[name] = outing | {"place": _place(outing["place"], uses)}
    sittings = f", with dinner in {needs.kind.sittings} sitting(s)" * bool(needs.passengers)
    report.say(
        "Assumed", f"Routines for {needs.passengers:,} passengers and {needs.crew:,} crew{sittings}"
    )
    return {table: keys for table, keys in defaults.items() if keys}


def _places(room: Room) -> int:
    return int(room.polygon.area / AREA_PER_SEAT_M2) if room.capacity is None else room.capacity


def _place(wanted: str | list[str], uses: set[str | None]) -> str | list[str]:
    words = [wanted] if isinstance(wanted, str) else wanted
    found = [word for word in words if word in uses or word not in _KINDS]
    return (found[0] if len(found) == 1 else found) if found else _KINDS[words[0]]
