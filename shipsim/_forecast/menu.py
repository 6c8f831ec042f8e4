"""The measures that a ship's doctor could order, in plain words and as a scenario's tables."""

from typing import Any, NamedTuple

from shipsim._disease.routes import routes_of
from shipsim._params.outbreak import Outbreak

Tables = dict[str, dict[str, Any]]

_TESTED_SHARE = 0.25


class Measure(NamedTuple):
    """Its own table leads, and any that it depends on follow."""

    name: str
    tables: Tables
    keeps_the_ship_open: bool = True

    @property
    def table(self) -> str:
        """The name of its own table."""
        return next(iter(self.tables))


def menu(disease: Outbreak, people: int) -> list[Measure]:
    """Those that can act on the disease's routes."""
    routes = routes_of(disease)
    isolation: dict[str, Any] = {"who": "reported"}
    if routes.on_surfaces:
        isolation |= {"in_own_cabin": True, "hours_after_symptoms": 24, "food_worker_hours": 48}
    reporting = {"reporting": {"delay_days": 0.25}, "isolation": isolation}
    cleaning = {"times": ["03:00", "10:30", "15:30", "22:00"]}
    testing = {"test": "antigen", "per_day": round(_TESTED_SHARE * people), "retest_days": 3}
    offers: list[tuple[object, str, Tables]] = [
        (True, "Isolate those who report", {"isolation": isolation}),
        (True, "Have the ill report within 6 hours, and isolate them", reporting),
        (routes.by_hand, "Hand washing by 4 people in 5", {"hand_washing": {"share": 0.8}}),
        (routes.on_surfaces, "Clean public rooms 4 times a day", {"cleaning": cleaning}),
        (routes.on_surfaces, "Serve at the buffets", {"served_buffets": {}}),
        (
            routes.breathed or routes.face_to_face,
            "Masks for 9 people in 10",
            {"masks": {"target": 0.9}},
        ),
        (
            routes.breathed,
            "Ventilate to 20 air changes an hour",
            {"ventilation": {"air_changes_per_hour": 20}},
        ),
        (
            routes.breathed and disease.antigen,
            "Test a quarter each day, and isolate",
            {"testing": testing, "isolation": isolation},
        ),
    ]
    return [
        *(Measure(name, tables) for suits, name, tables in offers if suits),
        Measure("Keep passengers to their cabins", {"quarantine": {}}, False),
        Measure("Close the leisure rooms", {"closures": {"places": "leisure"}}, False),
    ]
