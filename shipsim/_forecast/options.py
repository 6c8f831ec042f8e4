"""What could still be done: each measure that suits the disease, and a few bundles."""

from typing import NamedTuple

from shipsim._disease.outbreak.constants import buffets
from shipsim._forecast.menu import Measure, Tables, menu
from shipsim._modes.crowd.crowds import setup_of
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import Scenario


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
    singles = [each for each in _on_this_ship(scenario) if not _has(scenario, each.table)]
    found = [
        Option(each.name, {t: keys for t, keys in each.tables.items() if not _has(scenario, t)})
        for each in singles
    ]
    gentle = [o for o, each in zip(found, singles, strict=True) if each.keeps_the_ship_open]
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


def _on_this_ship(scenario: Scenario) -> list[Measure]:
    setup = setup_of(scenario)
    lacks = {
        "served_buffets": not buffets(setup.layout.ship).any(),
        "closures": not any(room.kind == "leisure" for room in setup.layout.ship.rooms),
    }
    return [
        each for each in menu(scenario.outbreak, len(setup.roster)) if not lacks.get(each.table)
    ]


def _has(scenario: Scenario, table: str) -> bool:
    masks = scenario.masks
    if table == "masks":
        return masks.target is not None or masks.step is not None or masks.ratio >= 0.9
    return getattr(scenario, table) is not None
