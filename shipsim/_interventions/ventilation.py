"""Ventilation: more fresh air, which raises the loss rate in the Wells-Riley equation."""

from collections.abc import Iterator
from functools import cached_property

from shipsim._interventions._base import Intervention, Period, Preset, Resource
from shipsim._interventions._context import Context, Route
from shipsim._params.outbreak import AirChanges
from shipsim._params.values import Names
from shipsim._ship.plan import CABIN_KINDS, VENUE_KINDS


class VentilationParams(Period):
    """Rooms with fewer air changes than this are raised to it. No `places` means all."""

    places: Names = ()
    air_changes_per_hour: AirChanges = 20


class Ventilation(Intervention[VentilationParams]):
    """It also thins what vomiting puts in the air, but is offered only against breath."""

    name, table, order, route = "ventilation", VentilationParams, 120, Route.AEROSOL
    resources = (Resource("extra_air_m3", "extra_air_m3", 0.0002, "Cubic metres of extra air", 12),)

    @classmethod
    def presets(cls, context: Context, people: int) -> Iterator[Preset]:
        if (disease := context.disease) is None or Route.BREATH not in context.routes:
            return
        for changes in (20, 30):
            if changes > disease.air_changes_per_hour:
                keys = {"places": ["restaurant", "leisure"], "air_changes_per_hour": changes}
                name = f"{changes} air changes an hour in restaurants and leisure rooms"
                yield Preset(name, keys)
        headline = "Ventilate to 20 air changes an hour"
        yield Preset("20 air changes an hour everywhere", {"air_changes_per_hour": 20}, headline)

    def act(self) -> None:
        self.runs.ventilate(self.in_force, self._rooms, self.params.air_changes_per_hour)

    @cached_property
    def _rooms(self) -> list[int]:
        places = self.params.places or (*CABIN_KINDS, *VENUE_KINDS, "lift")
        return self.runs.aboard.places.rooms(places, "ventilation.places")
