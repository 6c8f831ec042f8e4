"""What could still be done: each measure that suits the disease, bundles, and the user's own."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from shipsim._base.errors import Caution, InputError
from shipsim._base.keys import dotted
from shipsim._disease.outbreak.constants import aboard_of
from shipsim._interventions import INTERVENTIONS, Measure, measures
from shipsim._modes.crowd.checks import check
from shipsim._modes.crowd.crowds import setup_of
from shipsim._scenario.schema import HABITS, Scenario, context_of, day_number, interventions_of
from shipsim._study.options import Option
from shipsim._study.unread_keys import check_keys

_STARTS = ("from", "at_cases", "at_share")


def options_for(scenario: Scenario, today: int, own: Sequence[Option] = ()) -> list[Option]:
    """Each starts tomorrow. A measure that the scenario has already is not among the usual ones."""
    if today >= scenario.days:
        return []
    setup = setup_of(scenario)
    singles = measures(context_of(scenario), len(setup.roster), aboard_of(setup))
    found = [_option(each.name, [each], today) for each in singles]
    gentle = [each for each in singles if not each.kind.shuts_the_ship]
    bundles = {"All that keeps the ship open": gentle}
    for last in (each for each in singles if each.kind.is_last_resort):
        bundles[f"All of it, with {last.kind.name.replace('_', ' ')}"] = [*gentle, last]
    for name, parts in bundles.items():
        bundle = _option(name, parts, today)._replace(is_bundle=True)
        if parts and all(bundle.keys != option.keys for option in found):
            found.append(bundle)
    for option in own:
        if any(option.name == other.name for other in found):
            raise InputError(f"A usual option is named {option.name!r} already. Rename yours.")
    return [*found, *(_from_tomorrow(scenario, option, today) for option in own)]


def _option(name: str, parts: Sequence[Measure], today: int) -> Option:
    tables = {table: keys for part in parts for table, keys in part.starting(today + 1).items()}
    return Option(name, dotted(tables))


def _from_tomorrow(scenario: Scenario, option: Option, today: int) -> Option:
    """A user's option, with a start for each new intervention that states none."""
    keys, tables = dict(option.keys), context_of(scenario).tables
    for key, value in option.keys.items():
        table = key.split(".")[0]
        kind = INTERVENTIONS.get(table)
        if not (kind or table in HABITS):
            if table not in Scenario.model_fields:
                with _naming(option):
                    option.applied_to(scenario)  # Its error suggests the key that was meant.
            raise InputError(
                f"The option {option.name!r} sets {key}, which cannot be changed from tomorrow. An "
                "option takes the tables of measures, and routines, lifts, toilets and buffets. "
                "What holds for the whole voyage belongs in the scenario, or in --set."
            )
        if kind and kind.at_the_gangway:
            raise InputError(
                f"The option {option.name!r} sets {key}, but everyone has boarded. Leave it out."
            )
        is_new = kind and table not in tables and ("." in key or value == {})
        if is_new and not any(f"{table}.{start}" in keys for start in _STARTS):
            keys[f"{table}.from"] = today + 1
    for policy in option.policies:
        first, last = (day_number(scenario, d or today + 1) for d in (policy.start, policy.until))
        if last <= today or (first > scenario.days and not policy.at_cases):
            raise InputError(
                f"The option {option.name!r} is in force on no day from tomorrow to arrival, which "
                f"are days {today + 1} to {scenario.days}. Change its `start` or `until`."
            )
    follow_up = {name for name, kind in INTERVENTIONS.items() if kind.follows_up_cases}
    return option._replace(keys=keys, is_bundle=len(option.tables - follow_up) > 1)


@contextmanager
def _naming(option: Option) -> Iterator[None]:
    """Begin any error in this block with the option's name."""
    try:
        yield
    except InputError as error:
        raise InputError(f"The option {option.name!r}: {error}") from None


def notes_on_option(scenario: Scenario, option: Option, today: int) -> Iterator[str]:
    """Raise InputError for a mistake in a user's option, and yield what it adds to the notes."""
    with _naming(option):
        changed = option.applied_to(scenario)
        notes = [*check_keys([changed]), *check(changed)]
    for name, intervention in interventions_of(changed).items():
        start = intervention.params.from_
        if f"{name}.from" in option.keys and start and day_number(scenario, start) <= today:
            notes.append(f"{name}.from is {start}, which is past, so it starts tomorrow.")
    if free := ", ".join(option.unpriced_keys):
        notes.append(Caution(f"no price follows {free}, so its cost reads too low."))
    usual = {*check_keys([scenario]), *check(scenario)}
    for note in (note for note in notes if note not in usual):
        yield type(note)(f"The option {option.name!r}: {note.removeprefix(f'{scenario.name}: ')}")
