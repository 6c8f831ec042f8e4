"""The registry of interventions, and the one menu from which they are offered.

Each module here whose name has no leading underscore defines one `Intervention`, and is found by
itself. The schema, the prices, the warnings, the forecast, the search and the page all read this
registry, so none of them needs to be told of a new one.
"""

import pkgutil
from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any, NamedTuple

from shipsim._interventions._base import Intervention, Preset
from shipsim._interventions._context import Aboard, Context

Kind = type[Intervention[Any]]
Tables = dict[str, dict[str, Any]]
"""Some tables of a scenario, by name, as a file would have them."""


def _discover() -> Iterator[Kind]:
    for found in pkgutil.iter_modules(__path__, f"{__name__}."):
        if "._" not in found.name.removeprefix(__name__):
            for member in vars(import_module(found.name)).values():
                is_one = isinstance(member, type) and issubclass(member, Intervention)
                if is_one and member.__module__ == found.name:
                    yield member


INTERVENTIONS = {kind.name: kind for kind in sorted(_discover(), key=lambda k: (k.order, k.name))}
"""By the name of its table, in the order in which they act each morning."""


def in_use(keys: Mapping[str, Any]) -> list[str]:
    """The names of the interventions that a scenario applies, given its keys as plain values."""
    return [
        name
        for name, kind in INTERVENTIONS.items()
        if keys.get(name) and (not kind.switches or any(map(keys[name].get, kind.switches)))
    ]


def menu(context: Context, people: int, aboard: Aboard | None = None) -> dict[Kind, list[Preset]]:
    """The presets that suit a scenario's disease and ship. With no `aboard`, the ship is typical.

    An intervention that the scenario has already is left as it is. The gentlest come first.
    """
    found = {}
    for kind in sorted(INTERVENTIONS.values(), key=lambda k: (k.shuts_the_ship, k.finds_cases)):
        is_new = kind.switches or kind.name not in context.tables
        has_its_room = not (aboard and kind.needs_room) or aboard.has(kind.needs_room)
        if is_new and has_its_room and kind.can_act(context):
            found[kind] = list(kind.presets(context, people))
    return {kind: presets for kind, presets in found.items() if presets}


class Measure(NamedTuple):
    """Something that a ship's doctor could order: a preset, with any other that it depends on."""

    name: str
    kind: Kind
    tables: Tables

    def starting(self, day: int) -> Tables:
        """Its tables, from a day of the voyage."""
        start = {"from": day}
        return {name: INTERVENTIONS[name].timed(keys, start) for name, keys in self.tables.items()}


def measures(context: Context, people: int, aboard: Aboard | None = None) -> list[Measure]:
    """The presets of the menu that have a headline, which forecasts and the page offer.

    To find cases is of no use unless they are then taken out of the crowd, so a measure that finds
    them comes with the one that does that.
    """
    found = [
        Measure(preset.headline, kind, {kind.name: dict(preset.keys)})
        for kind, presets in menu(context, people, aboard).items()
        for preset in presets
        if preset.headline
    ]
    follow_up = next((each.tables for each in found if each.kind.follows_up_cases), {})
    return [
        each._replace(tables=each.tables | follow_up) if each.kind.finds_cases else each
        for each in found
    ]
