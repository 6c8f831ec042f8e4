"""An option is one thing that a forecast or a search can rank. A user may give their own."""

import runpy
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from traceback import extract_tb
from typing import Any, NamedTuple

from shipsim._base.errors import InputError
from shipsim._base.keys import dotted
from shipsim._disease.policy import Policy
from shipsim._disk.reading import read_bytes, read_text
from shipsim._interventions import INTERVENTIONS
from shipsim._scenario.faults import parse_toml
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import Scenario

GivenOptions = Mapping[str, Policy | Mapping[str, Any]] | str | PathLike[str]
_EXAMPLE = '{"Wash hands": {"hand_washing.share": 0.9}, "My policy": MyPolicy()}'


class Option(NamedTuple):
    """A change to a scenario, under the name by which results list it."""

    name: str
    keys: Mapping[str, Any]
    """The values that it sets, by dotted key."""
    policies: tuple[Policy, ...] = ()
    is_bundle: bool = False
    """Whether a forecast takes it for several measures, and so not for the best single one."""

    @property
    def tables(self) -> set[str]:
        """The names of the scenario's tables that it changes."""
        return {key.split(".")[0] for key in self.keys}

    @property
    def unpriced_keys(self) -> list[str]:
        """The keys that it sets which change nothing that has a price."""
        only_efficacies = all(key.endswith("efficacy") for key in self.keys)
        return [k for k in self.keys if only_efficacies or k.split(".")[0] not in INTERVENTIONS]

    def applied_to(self, scenario: Scenario) -> Scenario:
        """The scenario with this change."""
        return load_scenario(scenario, self.keys, policies=self.policies)


def own_options(given: GivenOptions | None) -> list[Option]:
    """From a dict of them by name, a TOML file with a table for each, or a Python file."""
    found: Any = {} if given is None else given
    if isinstance(given, str | PathLike):
        path = Path(given).expanduser()
        is_code = path.suffix.lower() == ".py"
        found = _defined_in(path) if is_code else parse_toml(read_text(path), str(given))
        if not found:
            raise InputError(f"{given} has no options. Add one, or leave the file out.")
    if not isinstance(found, Mapping):
        raise InputError(f"options is {found!r:.60}. Give a dict by name, such as {_EXAMPLE}.")
    return [_option(name, value) for name, value in found.items()]


def _option(name: Any, value: Any) -> Option:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"An option is named {name!r}. Give each a name, as in {_EXAMPLE}.")
    if isinstance(value, Policy):
        return Option(name, {}, (value,))
    if isinstance(value, type) and issubclass(value, Policy):
        raise InputError(f"The option {name!r} is a class. Give an instance: {value.__name__}().")
    if not isinstance(value, Mapping) or not value:
        raise InputError(
            f"The option {name!r} is {value!r:.60}, but must be a Policy or some keys of a "
            "scenario, such as hand_washing.share = 0.9. In a TOML file, put each option's keys "
            'under its own name, such as ["Wash hands"].'
        )
    return Option(name, dotted(value))


def _defined_in(path: Path) -> Any:
    read_bytes(path)  # For its message, if the file cannot be read.
    try:
        names = runpy.run_path(str(path))
    except Exception as error:
        lines = [f.lineno for f in extract_tb(error.__traceback__) if f.filename == str(path)]
        place = f"{path}, line {lines[-1]}" if lines else path
        raise InputError(f"{place}: {type(error).__name__}: {error}") from error
    if "options" not in names:
        raise InputError(f"{path} defines no `options`. End it with: options = {_EXAMPLE}")
    return names["options"]
