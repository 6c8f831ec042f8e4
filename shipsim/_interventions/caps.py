"""Caps on occupancy: rooms in which only a share of the seats may be used at once."""

from collections.abc import Iterable

from shipsim._interventions._base import Intervention, Period, SomePlaces, limit_seats, no_such_room
from shipsim._interventions._context import Aboard, Orders
from shipsim._params.values import Share


class CapsParams(Period):
    """Each place is a kind of room, a use or a name."""

    places: SomePlaces = ("restaurant", "leisure")
    share: Share = 0.5


class Caps(Intervention[CapsParams]):
    """People wait for a seat when the cap is reached."""

    name, table, order = "caps", CapsParams, 100
    needs_outbreak = False
    moves_people = closes_rooms = True

    def notes(self, aboard: Aboard) -> Iterable[str]:
        return no_such_room(self.name, aboard, self.params.places)

    @property
    def makes_seats_scarce(self) -> bool:
        return 0 < self.params.share < 1

    def give_orders(self, orders: Orders, aboard: Aboard, step: int) -> None:
        limit_seats(orders, aboard, self.params.places, self.params.share)
