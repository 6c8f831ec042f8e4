"""Reading the disease file that a scenario names."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from pydantic import ValidationError

from shipsim._base.errors import InputError
from shipsim._disk.bundled import bundled, locate, usual_name
from shipsim._disk.reading import read_text
from shipsim._params.disease import Disease
from shipsim._params.outbreak import USUAL_DISEASE
from shipsim._scenario.faults import describe, line_of, parse_toml

DISEASE_FORMAT = 1


def disease_named(written: Mapping[str, Any]) -> str:
    """The bundled name or the path that a scenario's unchecked keys give."""
    table = written.get("outbreak")
    given = table.get("disease", USUAL_DISEASE) if isinstance(table, Mapping) else USUAL_DISEASE
    return str(usual_name(given))


def disease_keys(name: str, label: str) -> Mapping[str, Any]:
    """The keys of a disease file, checked. They must not be changed."""
    try:
        path = locate("disease", name)
    except InputError as error:
        raise InputError(f"{label}, outbreak.disease: {error}") from None
    return _checked(read_text(path), name if name in bundled("disease") else path.name)


@lru_cache(maxsize=8)
def _checked(text: str, label: str) -> Mapping[str, Any]:
    keys = parse_toml(text, label)
    keys.pop("description", None)
    stated = str(keys.pop("format", DISEASE_FORMAT)).strip()
    if stated not in (f"{DISEASE_FORMAT}", f"{DISEASE_FORMAT}.0"):
        raise InputError(
            f"{label} states format {stated}, but this shipsim reads diseases in format "
            f"{DISEASE_FORMAT}. Upgrade it, or copy a disease with: shipsim new covid-19 FILE."
        )
    try:
        Disease.model_validate(keys)
    except ValidationError as error:
        faults = dict(describe(found, Disease) for found in error.errors())
        lines = {key: line_of(text, key) for key in faults}
        raise InputError(
            "\n".join(
                f"{label}{f', line {lines[key]}' * bool(lines[key])}: {fault}"
                for key, fault in faults.items()
            )
        ) from None
    return keys
