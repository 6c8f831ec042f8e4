"""The arguments and options that several commands share."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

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


def scenario_from(name: str, settings: list[str] | None) -> "Scenario":
    """Load a scenario with its --set options."""
    from shipsim._scenario.load import load_scenario, parse_value

    changes = {key: parse_value(value) for key, value in pairs("--set", settings).items()}
    return load_scenario(name, changes)


def file_name(*words: str) -> str:
    """A name that is safe on any disk, from users' text."""
    return re.sub(r"[^\w.]+", "-", "-".join(words)).strip("-.")[:80] or "scenario"


def result_folder(out: Path | None, *words: str) -> Path:
    """The folder asked for, or one under results/."""
    return Path("results", file_name(*words)) if out is None else out
