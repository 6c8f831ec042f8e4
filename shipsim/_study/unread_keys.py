"""No key that the user set goes unread in silence."""

from collections.abc import Sequence

from shipsim._base.errors import Caution, Idle, InputError
from shipsim._modes import mode_named
from shipsim._scenario.given import OVERRIDDEN, is_default
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import Scenario, origin

_MOST_NAMED = 6


def check_keys(scenarios: Sequence[Scenario], compared: bool = False) -> list[str]:
    """Refuse a key that every scenario ignores, and return notes on the other ignored ones.

    A file from an earlier release, or one that a later change has turned to another mode, only
    gets a warning. So does a scenario that is `compared` with one that reads the key.
    """
    faults, notes = [], []
    unread: dict[str, None] = {}
    verdicts: dict[str, bool] = {}
    for scenario in scenarios:
        came_from, mode = origin(scenario), mode_named(scenario.mode)
        for key, given in came_from.given.items():
            if (reason := mode.ignores(scenario, key)) is None:
                continue
            if given.place != OVERRIDDEN and is_default(scenario, key, _bare(scenario)):
                continue
            if key not in verdicts:
                verdicts[key] = all(mode_named(s.mode).ignores(s, key) for s in scenarios)
            if isinstance(reason, Idle):
                notes += [f"{key} {reason}"] * verdicts[key]
            elif verdicts[key] and given.afresh:
                place = f", {OVERRIDDEN}" * (given.place == OVERRIDDEN)
                faults.append(f"{came_from.label}{place}: {key} {reason}")
            elif verdicts[key] or compared:
                unread[f"{scenario.name}: {key} {reason}"] = None
    if faults:
        raise InputError("\n".join(dict.fromkeys(faults)))
    warnings = list(unread)
    if len(warnings) > _MOST_NAMED:
        rest = [text.partition(": ")[2].split()[0] for text in warnings[_MOST_NAMED:]]
        warnings[_MOST_NAMED:] = [f"These keys have no effect either: {', '.join(rest)}."]
    return [*dict.fromkeys(notes), *map(Caution, warnings)]


def _bare(scenario: Scenario) -> Scenario:
    cleared = dict.fromkeys(origin(scenario).written.keys() - {"mode", "format"})
    return load_scenario(scenario, cleared)
