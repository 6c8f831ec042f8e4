"""A plausible ship from its head count."""

from dataclasses import replace
from functools import lru_cache

from shipsim._making.drafting import assemble
from shipsim._making.drawing import draw_decks
from shipsim._making.routines import scenario_defaults
from shipsim._making.sizing import size_up
from shipsim._ship.plan import Ship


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
    ship = assemble(f"{ship_class}-{passengers}-{crew}", draw_decks(arrangement))
    return replace(ship, defaults=scenario_defaults(arrangement.needs))
