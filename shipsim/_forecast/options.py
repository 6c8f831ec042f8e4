"""What could still be done: each measure that suits the disease, and a few bundles."""

from typing import Any, NamedTuple

from shipsim._disease.outbreak.world import buffets
from shipsim._disease.routes import routes_of
from shipsim._modes.crowd.crowds import setup_of
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import Scenario

Tables = dict[str, dict[str, Any]]

_TESTED_SHARE = 0.25


class Option(NamedTuple):
    """`tables` are as a scenario file would have them, from the day after today."""

    name: str
    tables: Tables
    is_bundle: bool = False

    @property
    def finds_cases(self) -> bool:
        """Whether it brings more of the infected to light, and so can raise the count."""
        return bool({"testing", "reporting"} & {*self.tables})


def options_for(scenario: Scenario, today: int) -> list[Option]:
    """A measure that the scenario has is left out, since to change it would change the past."""
    if today >= scenario.days:
        return []
    light, heavy = _singles(scenario)
    found = [
        Option(name, {table: keys for table, keys in tables.items() if not _has(scenario, table)})
        for name, tables in (light | heavy).items()
        if not _has(scenario, next(iter(tables)))
    ]
    gentle = [option for option in found if option.name in light]
    bundles = {"All that keeps the ship open": gentle}
    bundles["All of it, with quarantine"] = gentle + [o for o in found if "quarantine" in o.tables]
    for name, parts in bundles.items():
        tables = {table: keys for part in parts for table, keys in part.tables.items()}
        if tables and tables not in [option.tables for option in found]:
            found.append(Option(name, tables, is_bundle=True))
    return [
        option._replace(tables={t: keys | {"from": today + 1} for t, keys in option.tables.items()})
        for option in found
    ]


def with_option(scenario: Scenario, option: Option) -> Scenario:
    """The scenario under which an outbreak has the same past, and another future."""
    return load_scenario(scenario, option.tables)


def _singles(scenario: Scenario) -> tuple[dict[str, Tables], dict[str, Tables]]:
    """Those that leave people free, and those that do not. Each leads with its own table."""
    keys, ship = scenario.outbreak, setup_of(scenario).layout.ship
    routes = routes_of(keys)
    isolation: dict[str, Any] = {"who": "reported"}
    if routes.on_surfaces:
        isolation |= {"in_own_cabin": True, "hours_after_symptoms": 24, "food_worker_hours": 48}
    light: dict[str, Tables] = {
        "Isolate those who report": {"isolation": isolation},
        "Have the ill report within 6 hours, and isolate them": {
            "reporting": {"delay_days": 0.25},
            "isolation": isolation,
        },
    }
    if routes.by_hand:
        light["Hand washing by 4 people in 5"] = {"hand_washing": {"share": 0.8}}
    if routes.on_surfaces:
        times = ["03:00", "10:30", "15:30", "22:00"]
        light["Clean public rooms 4 times a day"] = {"cleaning": {"times": times}}
    if routes.on_surfaces and buffets(ship).any():
        light["Serve at the buffets"] = {"served_buffets": {}}
    if routes.breathed or routes.face_to_face:
        light["Masks for 9 people in 10"] = {"masks": {"target": 0.9}}
    if routes.breathed:
        light["Ventilate to 20 air changes an hour"] = {"ventilation": {"air_changes_per_hour": 20}}
    if routes.breathed and keys.antigen:
        per_day = round(_TESTED_SHARE * len(setup_of(scenario).roster))
        testing = {"test": "antigen", "per_day": per_day, "retest_days": 3}
        light["Test a quarter each day, and isolate"] = {"testing": testing, "isolation": isolation}
    heavy: dict[str, Tables] = {"Keep passengers to their cabins": {"quarantine": {}}}
    if any(room.kind == "leisure" for room in ship.rooms):
        heavy["Close the leisure rooms"] = {"closures": {"places": "leisure"}}
    return light, heavy


def _has(scenario: Scenario, table: str) -> bool:
    masks = scenario.masks
    if table == "masks":
        return masks.target is not None or masks.step is not None or masks.ratio >= 0.9
    return getattr(scenario, table) is not None
