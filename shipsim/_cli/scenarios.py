"""list and new."""

import json
import tomllib
from pathlib import Path
from typing import Annotated

from typer import Argument

from shipsim._base.errors import InputError
from shipsim._cli.options import ScenarioName
from shipsim._disk.bundled import DISEASE_NAMES, bundled, locate, usual_name


def list_bundled() -> None:
    """List the bundled scenarios, ships and diseases."""
    scenarios = {
        name: tomllib.loads(p.read_text("utf-8")) for name, p in bundled("scenario").items()
    }
    width = max(map(len, scenarios)) + 2
    print("Scenarios")
    for name, keys in scenarios.items():
        print(f"  {name:{width}}{keys['mode']:9}{keys['description']}")
    print("Ships")
    for name, path in bundled("ship").items():
        parts = [feature["properties"] for feature in json.loads(path.read_bytes())["features"]]
        cabins = [part for part in parts if part["kind"].endswith("cabin")]
        decks, berths = {part["deck"] for part in parts}, sum(c["capacity"] for c in cabins)
        print(f"  {name:{width}}{len(decks)} decks, {len(cabins):,} cabins, {berths:,} berths")
    print("Diseases")
    for name, path in bundled("disease").items():
        print(f"  {name:{width}}{tomllib.loads(path.read_text('utf-8'))['description']}")


def new(
    scenario: ScenarioName,
    file: Annotated[Path, Argument(metavar="FILE", help="The TOML file to write.")],
) -> None:
    """Write a commented copy of a scenario or a disease, to edit."""
    from shipsim._disk.reading import read_text
    from shipsim._disk.writing import replacing

    is_disease = scenario in DISEASE_NAMES and not Path(scenario).is_file()
    source = locate("disease", usual_name(scenario)) if is_disease else locate("scenario", scenario)
    text = read_text(source)
    if file.exists():
        raise InputError(f"{file} already exists. Choose another name, or remove it first.")
    with replacing(file) as scratch:
        scratch.write_text(text, encoding="utf-8")
    use = f"cruise-covid --set outbreak.disease={file}" if is_disease else file
    print(f"Wrote {file}. Edit it, then: shipsim run {use}")
