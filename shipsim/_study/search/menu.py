"""The measures among which a search chooses, and a user's own list of them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from shipsim._base.errors import InputError
from shipsim._disk.reading import read_text
from shipsim._scenario.faults import parse_toml
from shipsim._scenario.load import load_scenario
from shipsim._scenario.policies import POLICY_TABLES
from shipsim._scenario.schema import COMMON_KEYS, Scenario
from shipsim._study.design import values_of

Bundle = tuple[int, ...]
"""The option taken of each measure, from 1. 0 leaves the scenario as it is."""
GivenMenu = Mapping[str, Any] | str | PathLike[str]
_FIXED = (*COMMON_KEYS, "walks", "voyages", "detail_runs", "prices", "infection.rule")


class Option(NamedTuple):
    """One strength and start of a measure."""

    name: str
    keys: Mapping[str, Any]


@dataclass(frozen=True)
class Menu:
    """A bundle takes one option of each measure, or none."""

    measures: Sequence[Sequence[Option]]

    @property
    def size(self) -> int:
        """The number of bundles."""
        return math.prod(len(options) + 1 for options in self.measures)

    @property
    def nothing(self) -> Bundle:
        """The scenario as it is."""
        return (0,) * len(self.measures)

    def every_bundle(self) -> list[Bundle]:
        """`nothing` comes first."""
        return list(product(*(range(len(options) + 1) for options in self.measures)))

    def around(self, bundle: Bundle, changes: int = 1) -> Iterator[Bundle]:
        """Those that differ from a bundle in so many measures."""
        for places in combinations(range(len(bundle)), changes):
            others = (
                [n for n in range(len(self.measures[p]) + 1) if n != bundle[p]] for p in places
            )
            for chosen in product(*others):
                changed = dict(zip(places, chosen, strict=True))
                yield tuple(changed.get(place, n) for place, n in enumerate(bundle))

    def options(self, bundle: Bundle) -> list[Option]:
        """Those that it takes."""
        return [options[n - 1] for options, n in zip(self.measures, bundle, strict=True) if n]

    def settings(self, bundle: Bundle) -> dict[str, Any]:
        """By dotted key."""
        return {key: value for option in self.options(bundle) for key, value in option.keys.items()}


def less_each_part(bundle: Bundle) -> list[Bundle]:
    """In the order of `Menu.options`."""
    return [(*bundle[:place], 0, *bundle[place + 1 :]) for place, n in enumerate(bundle) if n]


def given_menu(scenario: Scenario, given: GivenMenu) -> Menu:
    """Each entry is a key with its values, or a measure's name with a table for each option."""
    if not isinstance(given, Mapping | str | PathLike):
        raise InputError('menu must be a path or a dict, such as {"masks.ratio": [0.5, 0.9]}.')
    table = given if isinstance(given, Mapping) else parse_toml(read_text(Path(given)), str(given))
    if not (entries := _dotted(table)):
        raise InputError("The menu is empty. Give it an entry, such as masks.ratio = [0.5, 0.9].")
    measures = {name: _options(name, entry) for name, entry in entries.items()}
    owners: dict[str, str] = {}
    for name, options in measures.items():
        for option in options:
            _check(scenario, name, option)
            for key in option.keys:
                for other, owner in owners.items():
                    if owner != name and (_within(key, other) or _within(other, key)):
                        raise InputError(
                            f"The menu's {owner} and {name} both set {key}. Make them options of "
                            "one measure."
                        )
                owners[key] = name
    return Menu(list(measures.values()))


def unpriced_keys(menu: Menu) -> list[str]:
    """The keys of options that change nothing that has a price."""
    return list(
        dict.fromkeys(
            key
            for options in menu.measures
            for option in options
            for key in option.keys
            if key.split(".")[0] not in POLICY_TABLES
            or all(other.endswith("efficacy") for other in option.keys)
        )
    )


def _options(name: str, entry: Any) -> list[Option]:
    if entry == {} or (isinstance(entry, list | tuple) and not entry):
        raise InputError(f"The menu's {name} has no options. Give it some, or leave it out.")
    found = []
    for value in values_of(name, entry):
        keys = _dotted(value) if isinstance(value, Mapping) else {name: value}
        keys = {key: v.item() if hasattr(v, "item") else v for key, v in keys.items()}
        label = keys.pop("name", None) if isinstance(value, Mapping) else None
        if not keys:
            raise InputError(
                f"An option of the menu's {name} sets no key. Give it one in full, such as "
                "masks.ratio = 0.5. Taking no option is always tried."
            )
        shown = ", ".join(key if v == {} else f"{key} = {v}" for key, v in keys.items())
        found.append(Option(str(label or shown), keys))
    return found


def _check(scenario: Scenario, name: str, option: Option) -> None:
    where = f"The menu's {name}, in the option {option.name!r}"
    for key in option.keys:
        if any(_within(key, fixed) for fixed in _FIXED):
            raise InputError(f"{where}: {key} is no measure. Set it in the scenario, or by --set.")
    try:
        load_scenario(scenario, option.keys)
    except InputError as error:
        raise InputError(f"{where}, which must be sound by itself: {error}") from None


def _within(key: str, table: str) -> bool:
    return f"{key}.".startswith(f"{table}.")


def _dotted(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in table.items():
        nested = isinstance(value, Mapping) and value
        found |= _dotted(value, f"{prefix}{key}.") if nested else {f"{prefix}{key}": value}
    return found
