"""What `deck check` and `deck import` both say about a ship."""

from typing import TYPE_CHECKING

from shipsim._cli.terminal import meter
from shipsim._ship.checks import Problem, find_problems, find_shortages
from shipsim._ship.layout import Layout, layout_of
from shipsim._ship.plan import ROOM_KINDS, SEATLESS_KINDS, Ship

if TYPE_CHECKING:
    from shipsim._views.plans.whole_ship import Mark


def inspect_ship(ship: Ship) -> list[Problem]:
    """Print a ship's size and rooms, and return its problems."""
    with meter():
        layout = layout_of(ship)
        problems = find_problems(layout)
        problems += _shortages(layout, sound=not any(problem.fatal for problem in problems))
    left, bottom, right, top = ship.bounds
    print(f"{ship.name}: {len(ship.decks)} deck(s), {right - left:.1f} x {top - bottom:.1f} m")
    for kind in ROOM_KINDS:
        if rooms := [i for i, room in enumerate(ship.rooms) if room.kind == kind]:
            places = f" with room for {layout.spots.capacity[rooms].sum():,}"
            places = "" if kind in SEATLESS_KINDS else places
            area = sum(ship.rooms[i].polygon.area for i in rooms)
            print(f"  {len(rooms):5,} {kind}{places}, {area:,.0f} m2")
    return problems


def _shortages(layout: Layout, sound: bool) -> list[Problem]:
    """A ship with routines of its own is judged by their sittings."""
    found = find_shortages(layout)
    lacks_rooms = any(problem.point.is_empty for problem in found)
    if lacks_rooms or not (sound and layout.ship.defaults.get("routines")):
        return found
    from shipsim._crowd.sittings import find_full_sittings

    return list(find_full_sittings(layout))


def problem_lines(problems: list[Problem]) -> list[str]:
    """A numbered line for each."""
    return [
        f"{number}. {'Error' if problem.fatal else 'Warning'}: {problem.message}"
        for number, problem in enumerate(problems, 1)
    ]


def print_problems(problems: list[Problem], doubts: int = 0) -> None:
    """Say what they are. A ship is not called sound while an import has doubts about it."""
    sound = "No problems: every room can be reached."
    if doubts:
        sound = (
            f"The rooms that were found can all be reached, but check the {doubts} doubt(s) above."
        )
    print("\n".join(problem_lines(problems)) or sound)


def marks_of(ship: Ship, problems: list[Problem]) -> list["Mark"]:
    """Where the problems' numbers go on a picture."""
    numbered = ((n, p) for n, p in enumerate(problems, 1) if p.deck in ship.decks)
    return [(p.deck, p.point.x, p.point.y, str(n)) for n, p in numbered if not p.point.is_empty]
