"""The arguments and options that several commands share."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from shipsim._base.errors import InputError

if TYPE_CHECKING:
    from shipsim._scenario.schema import Scenario

ScenarioName = Annotated[str, Argument(metavar="SCENARIO", help="A bundled name or a TOML file.")]
Settings = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a key. Repeatable.")
]
Runs = Annotated[int | None, Option(metavar="N", help="Replicates. Default: the scenario's.")]
Seed = Annotated[int | None, Option(metavar="N", help="Default: the scenario's.")]
Jobs = Annotated[int | None, Option(metavar="N", help="Processes. Default: one for each core.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="Default: a folder under results/.")]
Column = Annotated[
    str | None, Option(metavar="NAME", help="The column that counts, dates or marks the cases.")
]
Counts = Annotated[
    str | None,
    Option(metavar="daily|cumulative|rows", help="New cases, a running total, or a case a row."),
]
DateOrder = Annotated[
    str | None, Option(metavar="day-first|month-first|year-first", help="How to read 03/04.")
]
OwnOptions = Annotated[
    Path | None,
    Option("--options", metavar="FILE", help="Rank your own measures too: a TOML or Python file."),
]
Json = Annotated[bool, Option("--json", help="Print summary.json, and nothing else.")]


def pairs(option: str, given: list[str] | None) -> dict[str, str]:
    """Split each KEY=VALUE."""
    found = {}
    for text in given or []:
        key, equals, value = text.partition("=")
        if not equals or not key.strip():
            raise InputError(f"{option} {text}: write KEY=VALUE, such as masks.ratio=0.5.")
        if option == "--vary" and key.strip() in found:
            raise InputError(f"--vary names {key} twice. Give all its values at once.")
        found[key.strip()] = value
    return found


def overrides_from(settings: list[str] | None) -> dict[str, Any]:
    """The --set options, by dotted key."""
    from shipsim._scenario.load import parse_value

    return {key: parse_value(value) for key, value in pairs("--set", settings).items()}


def scenario_from(name: str, settings: list[str] | None) -> "Scenario":
    """Load a scenario with its --set options."""
    from shipsim._scenario.load import load_scenario

    return load_scenario(name, overrides_from(settings))


def file_name(*words: str) -> str:
    """A name that is safe on any disk, from users' text."""
    return re.sub(r"[^\w.]+", "-", "-".join(words)).strip("-.")[:80] or "scenario"


def result_folder(out: Path | None, *words: str) -> Path:
    """The folder asked for, or one under results/."""
    return Path("results", file_name(*words)) if out is None else out
