"""The measures among which a search chooses: the usual ones, or a user's own list of them."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from os import PathLike
from pathlib import Path
from typing import Any

from shipsim._base.errors import InputError
from shipsim._base.keys import dotted
from shipsim._disease.outbreak.constants import aboard_of
from shipsim._disease.policy import Policy
from shipsim._disk.reading import read_text
from shipsim._interventions import INTERVENTIONS, menu
from shipsim._modes.crowd.crowds import setup_of
from shipsim._scenario.faults import parse_toml
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import COMMON_KEYS, Scenario, context_of, origin
from shipsim._study.design import values_of
from shipsim._study.options import Option

Bundle = tuple[int, ...]
"""The option taken of each measure, from 1. 0 leaves the scenario as it is."""
GivenMenu = Mapping[str, Any] | str | PathLike[str]
_FIXED = (*COMMON_KEYS, "walks", "pool_days", "voyages", "detail_runs", "prices", "infection.rule")
_TRIGGER = {"at_share": 0.0025}
"""The start of a preset that waits for cases. The value is chosen."""
_LATER = f", once {_TRIGGER['at_share']:.2%} are confirmed"


@dataclass(frozen=True)
class Menu:
    """A bundle takes one option of each measure, or none.

    The last measures are the user's `own` options, one to a measure. No bundle has one of those
    beside another option that sets the same table, since one of the two would be lost.
    """

    measures: Sequence[Sequence[Option]]
    own: int = 0

    @cached_property
    def size(self) -> int:
        """The number of bundles."""
        counts = Counter([frozenset[tuple[int, int]]()])
        for of_a_measure in self._clashes:
            for (taken, count), clashes in product(list(counts.items()), of_a_measure):
                if not taken & clashes:
                    counts[taken | clashes] += count
        return counts.total()

    def allows(self, bundle: Bundle) -> bool:
        """Whether no two of its options clash."""
        found = [pair for at, n in enumerate(bundle) if n for pair in self._clashes[at][n - 1]]
        return len(found) == len(set(found))

    @cached_property
    def _clashes(self) -> list[list[frozenset[tuple[int, int]]]]:
        """For each option, the pairs of measures that cannot both be taken if it is."""
        found = [[set[tuple[int, int]]() for _ in options] for options in self.measures]
        for first, last in combinations(range(len(found)), 2):
            for option, clashes in zip(self.measures[first], found[first], strict=True):
                if last >= len(found) - self.own and _overlap(option, self.measures[last][0]):
                    clashes.add((first, last))
                    found[last][0].add((first, last))
        return [[frozenset(clashes) for clashes in row] for row in found]

    @property
    def nothing(self) -> Bundle:
        """The scenario as it is."""
        return (0,) * len(self.measures)

    def every_bundle(self) -> list[Bundle]:
        """`nothing` comes first."""
        every = product(*(range(len(options) + 1) for options in self.measures))
        return list(filter(self.allows, every))

    def first_bundles(self, most: int) -> list[Bundle]:
        """All of a short menu. Of a long one: nothing, each option alone, and all the measures."""
        if self.size <= most:
            return self.every_bundle()
        all_at_once = (1,) * (len(self.measures) - self.own) + (0,) * self.own
        return list(dict.fromkeys([self.nothing, *self.around(self.nothing), all_at_once]))

    def around(self, bundle: Bundle, changes: int = 1) -> Iterator[Bundle]:
        """Those that differ from a bundle in so many measures."""
        for places in combinations(range(len(bundle)), changes):
            others = (
                [n for n in range(len(self.measures[p]) + 1) if n != bundle[p]] for p in places
            )
            for chosen in product(*others):
                changed = dict(zip(places, chosen, strict=True))
                if self.allows(near := tuple(changed.get(at, n) for at, n in enumerate(bundle))):
                    yield near

    def options(self, bundle: Bundle) -> list[Option]:
        """Those that it takes."""
        return [options[n - 1] for options, n in zip(self.measures, bundle, strict=True) if n]

    def policies(self, bundle: Bundle) -> list[Policy]:
        """The user's own that it takes."""
        return [policy for option in self.options(bundle) for policy in option.policies]

    def settings(self, bundle: Bundle) -> dict[str, Any]:
        """By dotted key."""
        return {key: value for option in self.options(bundle) for key, value in option.keys.items()}


def less_each_part(bundle: Bundle) -> list[Bundle]:
    """In the order of `Menu.options`."""
    return [(*bundle[:place], 0, *bundle[place + 1 :]) for place, n in enumerate(bundle) if n]


def menu_for(scenario: Scenario, given: GivenMenu | None, own: Sequence[Option]) -> Menu:
    """The measures that were `given`, or else the usual ones, and then the user's own options."""
    measures = _usual_measures(scenario) if given is None else _given_measures(scenario, given)
    for option in own:
        _check(scenario, f"The option {option.name!r}", option)
        if any(option.name == other.name for options in measures for other in options):
            raise InputError(f"The menu has an option named {option.name!r} already. Rename yours.")
    if not (measures or own):
        raise InputError(
            f"{origin(scenario).label} already has every measure that would be tried. Take some "
            "out, or say what to try with --vary or --menu."
        )
    return Menu([*measures, *([option] for option in own)], len(own))


def _usual_measures(scenario: Scenario) -> list[list[Option]]:
    """The presets of each intervention that suits the scenario, from day 1 or once cases appear.

    Each way of moving people costs a walk, so those are options of one measure. Under the risk
    rule, where that would be a walk for every run, they are left out.
    """
    context, setup = context_of(scenario), setup_of(scenario)
    measures, moving = [], list[Option]()
    for kind, presets in menu(context, len(setup.roster), aboard_of(setup)).items():
        options = [Option(each.name, dotted({kind.name: each.keys})) for each in presets]
        options += [
            Option(each.name + _LATER, dotted({kind.name: kind.timed(each.keys, _TRIGGER)}))
            for each in presets
            if each.may_wait
        ]
        if not kind.moves_people:
            measures.append(options)
        elif context.disease:
            moving += options
    return [*measures, moving] if moving else measures


def _given_measures(scenario: Scenario, given: GivenMenu) -> list[list[Option]]:
    """Each entry is a key with its values, or a measure's name with a table for each option."""
    if not isinstance(given, Mapping | str | PathLike):
        raise InputError('menu must be a path or a dict, such as {"masks.ratio": [0.5, 0.9]}.')
    table = given if isinstance(given, Mapping) else parse_toml(read_text(Path(given)), str(given))
    if not (entries := dotted(table)):
        raise InputError("The menu is empty. Give it an entry, such as masks.ratio = [0.5, 0.9].")
    measures = {name: _options(name, entry) for name, entry in entries.items()}
    owners: dict[str, str] = {}
    for name, options in measures.items():
        for option in options:
            _check(scenario, f"The menu's {name}, in the option {option.name!r}", option)
            for key in option.keys:
                for other, owner in owners.items():
                    if owner != name and (_within(key, other) or _within(other, key)):
                        raise InputError(
                            f"The menu's {owner} and {name} both set {key}. Make them options of "
                            "one measure."
                        )
                owners[key] = name
    return list(measures.values())


def _options(name: str, entry: Any) -> list[Option]:
    if entry == {} or (isinstance(entry, list | tuple) and not entry):
        raise InputError(f"The menu's {name} has no options. Give it some, or leave it out.")
    found = []
    for value in values_of(name, entry):
        keys = dotted(value if isinstance(value, Mapping) else {name: value})
        label = keys.pop("name", None) if isinstance(value, Mapping) else None
        if not keys:
            raise InputError(
                f"An option of the menu's {name} sets no key. Give it one in full, such as "
                "masks.ratio = 0.5. Taking no option is always tried."
            )
        shown = ", ".join(key if v == {} else f"{key} = {v}" for key, v in keys.items())
        found.append(Option(str(label or shown), keys))
    return found


def _check(scenario: Scenario, where: str, option: Option) -> None:
    for key in option.keys:
        if any(_within(key, fixed) for fixed in _FIXED):
            raise InputError(f"{where}: {key} is no measure. Set it in the scenario, or by --set.")
    try:
        load_scenario(scenario, option.keys)
    except InputError as error:
        raise InputError(f"{where}, which must be sound by itself: {error}") from None


def _within(key: str, table: str) -> bool:
    return f"{key}.".startswith(f"{table}.")


def _overlap(first: Option, second: Option) -> bool:
    """Whether two options set the same key, or any keys of the same intervention."""
    pairs = product(first.keys, second.keys)
    same_key = any(_within(one, other) or _within(other, one) for one, other in pairs)
    return same_key or bool(first.tables & second.tables & INTERVENTIONS.keys())
