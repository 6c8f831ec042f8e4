"""Reading a scenario file and its disease's, laying overrides on it, and checking the whole."""

import tomllib
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import lru_cache
from itertools import permutations
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from shipsim._base.errors import InputError
from shipsim._disk.bundled import bundled, locate, usual_name
from shipsim._disk.reading import read_text
from shipsim._interventions import INTERVENTIONS
from shipsim._params.network import WALKED
from shipsim._params.outbreak import USUAL_DISEASE, Disease
from shipsim._params.values import FileKey, InVoyage, marked_keys, section_in
from shipsim._scenario.faults import describe, line_of, newer_format, parse_toml
from shipsim._scenario.formats import FORMER_BUNDLED, UNSTATED, earlier_format, former_defaults
from shipsim._scenario.given import given_after, given_in_files
from shipsim._scenario.its_ship import ship_defaults
from shipsim._scenario.schema import (
    MAX_DAYS,
    MODE_DEFAULTS,
    MODE_KEYS,
    OUTBREAK_DEFAULTS,
    SCENARIO_FORMAT,
    Origin,
    Scenario,
    checked,
    date_of,
    day_number,
    last_day,
    origin,
    value_at,
)

ScenarioLike = str | PathLike[str] | Scenario
DISEASE_FORMAT = 1


def load_scenario(
    source: ScenarioLike,
    overrides: Mapping[str, Any] | None = None,
    *,
    person: type | None = None,
    policies: Iterable[Any] = (),
) -> Scenario:
    """Load a bundled scenario or a TOML file, or copy a scenario with changes.

    Args:
        source: A bundled name, a path or a scenario.
        overrides: New values by dotted key, such as `{"masks.target": 0.8}`. None restores a
            key's default. Paths here are relative to the working folder.
        person: A subclass of `Person` to use for everyone on board.
        policies: Instances of your subclasses of `Policy`, which act after the scenario's own.

    Raises:
        InputError: If a key is unknown or a value is wrong.
    """
    text, policies = "", tuple(policies)
    if isinstance(source, Scenario):
        if not overrides and person is None and not policies:
            return source
        earlier = origin(source)
        written, label, notes, given = earlier.written, earlier.label, earlier.notes, earlier.given
        person, policies = person or earlier.person, earlier.policies + policies
    else:
        path = locate("scenario", source if isinstance(source, str) else Path(source))
        text, label = read_text(path), str(source)
        files = dict(_with_bases(parse_toml(text, label), path, ()))
        written, notes = {"name": path.stem} | _laid_together(files), _notes(files, label)
        given = given_in_files(files)
    changes: dict[str, Any] = {}
    for key, value in (overrides or {}).items():
        changes = _merged(changes, _nested(key, value), keep_none=True)
    written = _laid_over(_merged({}, written), _with_full_paths(changes, Path.cwd()))

    ships_own = ship_defaults(written, label)
    given = given_after(given, changes, written)
    came_from = Origin(
        label, written, person, policies, given, () if "format" in changes else notes
    )
    try:
        scenario = checked(
            _merged(_merged(_defaults(written, label), ships_own), written), came_from
        )
        faults = list(_outside_the_voyage(scenario))
    except ValidationError as error:
        faults = list(dict(reversed([describe(e) for e in error.errors()])).items())[::-1]
    if faults:
        places = (
            f"{label}, in the defaults of its ship"
            if _depth(ships_own, key) > _depth(written, key)
            else _place(label, text, key, overrides or {})
            for key, _ in faults
        )
        raise InputError("\n".join(f"{p}: {f}" for p, (_, f) in zip(places, faults, strict=True)))
    return scenario


def stated_keys(source: ScenarioLike) -> Mapping[str, Any]:
    """The keys that a scenario and its bases give, unchecked."""
    if isinstance(source, Scenario):
        return origin(source).written
    path = locate("scenario", source if isinstance(source, str) else Path(source))
    return _laid_together(dict(_with_bases(parse_toml(read_text(path), str(source)), path, ())))


def with_options(source: ScenarioLike, **keys: Any) -> Scenario:
    """A scenario with options such as `seed` laid over it. None means that one was not given."""
    return load_scenario(source, {key: value for key, value in keys.items() if value is not None})


def parse_value(text: str) -> Any:
    """A value typed on the command line: TOML if it parses, `none` for the default, else text."""
    text = text.strip()
    if text.lower() == "none":
        return None
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        return text


def input_files(scenario: Scenario) -> dict[str, Path]:
    """The user's files that a run of the scenario reads, by key."""
    unread = {"seir.data", "outbreak.data"}  # Only a fit reads these.
    if scenario.seaij.form != "cabins":
        unread.add("seaij.data")
    if scenario.mode == "network" and scenario.network.graph != WALKED:
        unread |= {"ship", "people.manifest", "people.schedule"}
    return {key: path for key, path in named_files(scenario).items() if key not in unread}


def named_files(scenario: Scenario) -> dict[str, Path]:
    """The user's files that a scenario names, by key."""
    return {
        key: Path(value)
        for key, marker in marked_keys(Scenario, FileKey)
        if key.split(".")[0] in MODE_KEYS[scenario.mode]
        and isinstance(value := value_at(scenario, key), str)
        and value not in marker.words()
    }


def input_versions(scenario: Scenario) -> tuple[tuple[int, int], ...]:
    """Changes when an input file is saved again, which outdates what was read from it."""
    files = [path.stat() for path in input_files(scenario).values() if path.exists()]
    return tuple((status.st_mtime_ns, status.st_size) for status in files)


def _defaults(written: Mapping[str, Any], label: str) -> dict[str, Any]:
    """Those that the schema cannot give, since they follow the mode, rule, disease or format."""
    defaults, disease = (
        MODE_DEFAULTS.get(str(written.get("mode", "crowd")), {}),
        disease_named(written),
    )
    defaults = _merged(defaults, {"outbreak": disease_keys(disease, label)})
    if _at(written, "infection.rule") == "outbreak":
        defaults = _merged(defaults, OUTBREAK_DEFAULTS)
    return _merged(defaults, former_defaults(written, disease))


def _with_bases(
    keys: dict[str, Any], path: Path, above: tuple[Path, ...]
) -> Iterator[tuple[Path, dict[str, Any]]]:
    """A file and its keys, then the scenario that its `base` names, and so on."""
    keys, above = _with_full_paths(keys, path.parent), (*above, path.resolve())
    base = keys.pop("base", None)
    yield path, keys
    if base is None:
        return
    try:
        known = isinstance(base, str) and base in bundled("scenario")
        found = locate("scenario", base if known else path.parent / str(base).replace("\\", "/"))
    except InputError as error:
        raise InputError(f"{path}, base: {error}") from None
    if found.resolve() in above:
        raise InputError(f"{path}: its base, {base}, leads back to itself. Name another.")
    base_keys = parse_toml(read_text(found), str(found))
    if isinstance(stated := base_keys.get("format"), int | float) and stated > SCENARIO_FORMAT:
        raise InputError(f"{found}: {newer_format(stated)}")  # This file's own would hide it.
    yield from _with_bases(base_keys, found, above)


def _laid_together(files: dict[Path, dict[str, Any]]) -> dict[str, Any]:
    """Each file over its base. The earliest format that any states holds for them all."""
    stated = [earlier_format(keys.get("format")) for keys in files.values()]
    earliest, ours = min(filter(None, stated), default=0), bundled("scenario").values()
    written: dict[str, Any] = {}
    for path, keys in reversed(files.items()):
        under = {key: v for key, v in written.items() if key not in ("name", "description")}
        written = _laid_over(under, keys)
        if earliest and path in ours:
            written = _merged(written, FORMER_BUNDLED[earliest].get(path.stem, {}))
    if earliest and written["format"] == SCENARIO_FORMAT:
        written["format"] = earliest
    return written


def _notes(files: Mapping[Path, dict[str, Any]], label: str) -> tuple[str, ...]:
    theirs = [keys for path, keys in files.items() if path not in bundled("scenario").values()]
    scaled = any(isinstance(t := keys.get("outbreak"), dict) and "scale" in t for keys in theirs)
    unstated = not any("format" in keys for keys in theirs)
    return (UNSTATED.format(label=label),) if scaled and unstated else ()


def _laid_over(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """A count of carriers and a prevalence do one job, so the later takes the earlier's place."""
    for new, old in permutations(("infection.carriers", "boarding.prevalence")):
        if _at(over, new) is not None and _at(under, old) is not None:
            under = _merged(under, _nested(old, None))
    return _merged(under, over)


def _at(keys: Any, dotted_key: str) -> Any:
    for part in dotted_key.split("."):
        keys = keys.get(part) if isinstance(keys, Mapping) else None
    return keys


def _nested(dotted_key: str, value: Any) -> dict[str, Any]:
    first, _, rest = dotted_key.strip().partition(".")
    return {first: _nested(rest, value) if rest else value}


def _merged(
    base: Mapping[str, Any], over: Mapping[str, Any], keep_none: bool = False
) -> dict[str, Any]:
    merged = dict(base)
    for key, value in over.items():
        if isinstance(value, Mapping):
            under = merged.get(key)
            merged[key] = _merged(under if isinstance(under, Mapping) else {}, value, keep_none)
            if value and not merged[key] and under is None:
                del merged[key]  # Clearing a key of a policy that is off must not turn it on.
        elif not keep_none and _clears(key, value, key in merged):
            merged.pop(key, None)
        else:
            merged[key] = value
    return merged


def _clears(key: str, value: Any, present: bool) -> bool:
    """Whether a value restores a default: None for any key, or false for a policy's table."""
    if value is False:
        return key in INTERVENTIONS
    return value is None and (present or key in _KEY_NAMES)


def _key_names(section: Any) -> Iterator[str]:
    for name, field in getattr(section, "model_fields", {}).items():
        yield field.alias or name
        yield from _key_names(section_in(field.annotation))


_KEY_NAMES = frozenset(_key_names(Scenario))
"""None may clear one of these. Under any other name it stays, to be refused as unknown."""


def _with_full_paths(keys: dict[str, Any], folder: Path) -> dict[str, Any]:
    for key, marker in marked_keys(Scenario, FileKey):
        value = _at(keys, key)
        if isinstance(value, PathLike) or (isinstance(value, str) and value not in marker.words()):
            path = folder / Path(str(value).replace("\\", "/")).expanduser()
            keys = _merged(keys, _nested(key, str(path.absolute())), keep_none=True)
    return keys


def _outside_the_voyage(scenario: Scenario) -> Iterator[tuple[str, str]]:
    if (days := last_day(scenario)) > MAX_DAYS:
        yield "voyages", f"voyages times days is {days:,}, but must be at most {MAX_DAYS:,}."
        return
    if days > (date.max - scenario.start).days:
        yield "start", f"start is {scenario.start}, too late for the calendar. Choose an earlier."
        return
    last = date_of(scenario, days)
    for key, _ in marked_keys(Scenario, InVoyage):
        if key.split(".")[0] not in MODE_KEYS[scenario.mode]:
            continue
        when = value_at(scenario, key)
        if when is not None and not 1 <= day_number(scenario, when) <= days:
            voyage = f"{scenario.start} to {last}, days 1 to {days}"
            remedy = "Choose a day within it, or change start or days."
            yield key, f"{key} is {when}, outside the voyage ({voyage}). {remedy}"


def _depth(keys: Any, dotted_key: str) -> int:
    """How many parts of a dotted key these keys have."""
    first, _, rest = dotted_key.partition(".")
    return 1 + _depth(keys[first], rest) if isinstance(keys, Mapping) and first in keys else 0


def _place(label: str, text: str, key: str, overrides: Mapping[str, Any]) -> str:
    if any(f"{given}.".startswith(f"{key}.") for given in overrides):
        return f"{label}, as overridden"
    line = line_of(text, key)
    return f"{label}, line {line}" if line else label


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
