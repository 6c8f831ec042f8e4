"""Served buffets: staff serve the food, so diners queue as before and touch less."""

from collections.abc import Iterator

from shipsim._base.errors import Caution
from shipsim._interventions._base import Intervention, Period, Preset, Resource
from shipsim._interventions._context import Aboard, Context, Route
from shipsim._params.values import Share

_DAYS = Resource("served_buffet_days", "served_buffet_day", 800, "Served-buffet days", 11)


class ServedBuffetsParams(Period):
    """The efficacy is assumed. We found no measurement."""

    efficacy: Share = 0.8


class ServedBuffets(Intervention[ServedBuffetsParams]):
    """It multiplies the fomite dose that diners take in at a buffet by 1 - efficacy."""

    name, table, order, route = "served_buffets", ServedBuffetsParams, 150, Route.FOMITE
    resources, needs_room = (_DAYS,), "buffet"

    @classmethod
    def presets(cls, context: Context, people: int) -> Iterator[Preset]:
        yield Preset("served buffets", {"efficacy": 0.8}, "Serve at the buffets")

    def notes(self, aboard: Aboard) -> Iterator[str]:
        yield from super().notes(aboard)
        if not aboard.has("buffet"):
            yield Caution("[served_buffets] changes nothing, since the ship has no buffet.")

    def act(self) -> None:
        self.pull("buffet_multiplier", 1 - self.params.efficacy)
        self.use(_DAYS, self.runs.aboard.buffets.sum())
