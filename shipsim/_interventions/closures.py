"""Closures: rooms that nobody goes to."""

from collections.abc import Iterable, Iterator

from shipsim._interventions._base import (
    Intervention,
    Period,
    Preset,
    Resource,
    SomePlaces,
    limit_seats,
    no_such_room,
)
from shipsim._interventions._context import Aboard, Context, Orders


class ClosuresParams(Period):
    """Each place is a kind of room, a use or a name."""

    places: SomePlaces = ("leisure",)


class Closures(Intervention[ClosuresParams]):
    """People go to another room that fits their outing, or else stay in their cabins."""

    name, table, order = "closures", ClosuresParams, 90
    resources = (Resource("closed_seat_days", "closed_seat_day", 20, "Seat-days closed", 13),)
    needs_outbreak, needs_room = False, "leisure"
    moves_people = closes_rooms = shuts_the_ship = True

    @classmethod
    def presets(cls, context: Context, people: int) -> Iterator[Preset]:
        yield Preset("leisure rooms closed", {"places": "leisure"}, "Close the leisure rooms")

    def notes(self, aboard: Aboard) -> Iterable[str]:
        return no_such_room(self.name, aboard, self.params.places)

    def give_orders(self, orders: Orders, aboard: Aboard, step: int) -> None:
        limit_seats(orders, aboard, self.params.places, 0)
