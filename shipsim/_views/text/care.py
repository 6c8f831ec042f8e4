"""Severe illness, the need for beds and cabins against what the ship has, and the gangway."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from shipsim._base.errors import listing
from shipsim._base.records import MEDICAL
from shipsim._results.statistics import clopper_pearson
from shipsim._views.panels import Grid
from shipsim._views.text import claims
from shipsim._views.text.settings import Setting
from shipsim._views.text.wording import chance, counted, mean_count, people

SEVERE = {"admitted": "Admitted", "critical": "Critical", "deaths": "Deaths"}
GANGWAY = {
    "boarded_infected": "Boarded infected",
    "turned_away": "Turned away",
    "left_infected": "Left infected",
}
LATER = "include those after the voyage"

_NEEDS = {"beds": ("peak_beds", "bed"), "isolation_cabins": ("peak_cabins", "isolation cabin")}
_USUAL = {"beds": "one for each 1,000 aboard", "isolation_cabins": "its empty cabins"}
_SOURCES = {
    "beds": "Beds are the ACEP's least, one for each 1,000 aboard: set medical.beds to your own.",
    "isolation_cabins": "Isolation cabins are those that nobody is berthed in, and a ship made "
    "for its head count has almost none: set medical.isolation_cabins to your own.",
}
_WHO_NEEDS_A_CABIN = (
    "A cabin is needed for each case who has a cabin mate, and is isolated, or confirmed and still "
    "infectious, whether or not the scenario moves them."
)


def gangway(setting: Setting) -> Iterator[str]:
    """Who boards infected, and who leaves so."""
    if setting.has("left_infected"):
        boarded, away, left = map(setting.mean, GANGWAY)
        lead = "On average" if len(setting.runs) > 1 else "In this run"
        screened = f", screening turns away {away}," * _screens(setting)
        yield f"{lead}, {boarded} board infected{screened} and {left} leave infected."


def finding(setting: Setting, runs: str = "runs") -> Iterator[str]:
    """Severe illness and the ship's means of care. `runs` is what to call them."""
    several, parts, unset = len(setting.runs) > 1, [], []
    if setting.has("admitted"):
        admitted, critical, deaths, on_board = map(setting.mean, [*SEVERE, "admitted_on_board"])
        yield (
            f"Hospital admissions {'average' if several else 'come to'} {admitted} ({on_board} on "
            f"board), critical cases {critical} and deaths {deaths}. These {LATER}."
        )
    for key, (has, needs) in _needs(setting).items():
        own, short = counted(has, _NEEDS[key][1]), (needs > has).mean()
        if not _medical(setting)[key]["set"]:
            own += f" ({_USUAL[key]})"
            unset.append(f"medical.{key}")
        over_runs = f"too few in {chance(short)} of {runs}" if short else f"enough in all {runs}"
        parts.append(f"{own}, {over_runs if several else f'and needs {people(needs.max())}'}")
    if parts:
        hint = f" To give your own, set {listing(unset)}." * bool(unset)
        yield f"The ship has {'. It has '.join(parts)}.{hint}"


def comparison(best: Setting, first: Setting) -> Iterator[str]:
    """Severe illness in two scenarios."""
    if best.has("admitted") and first.has("admitted"):
        admitted, deaths = (
            " against ".join(s.mean(key) for s in (best, first)) for key in ("admitted", "deaths")
        )
        yield f"Hospital admissions average {admitted}, and deaths {deaths}. These {LATER}."


def grids(settings: Sequence[Setting]) -> Iterator[Grid]:
    """A row for each need of one scenario, or else for each setting."""
    if settings[1:]:
        yield from _outcomes(settings)
    rows, several = [], max(len(setting.runs) for setting in settings) > 1
    for key, (_, noun) in _NEEDS.items():
        for setting in settings:
            if found := _needs(setting).get(key):
                has, needs = found
                row = [f"{noun.capitalize()}s", *[setting.name] * bool(settings[1:]), people(has)]
                rows.append(row + (_shortage(has, needs) if several else [people(needs.max())]))
    if rows:
        header = ["Need", *["Scenario"] * bool(settings[1:]), "The ship has"]
        over_runs = ["Peak need, mean", "Most in a run", "Runs short", "Its 95% interval"]
        header += over_runs if several else ["Peak need"]
        guessed = {key for s in settings for key in _needs(s) if not _medical(s)[key]["set"]}
        caption = [_WHO_NEEDS_A_CABIN, *(text for key, text in _SOURCES.items() if key in guessed)]
        beds = any("beds" in _needs(setting) for setting in settings)
        if not beds and settings[1:]:
            header, rows = header[1:], [row[1:] for row in rows]
        title = "Beds and isolation cabins" if beds else "Isolation cabins"
        yield Grid(title, header, rows, " ".join(caption))


def _outcomes(settings: Sequence[Setting]) -> Iterator[Grid]:
    headings = GANGWAY | SEVERE | {"admitted_on_board": "Admitted on board"}
    shown = [key for key in headings if any(setting.has(key) for setting in settings)]
    shown = [key for key in shown if key != "turned_away" or any(map(_screens, settings))]
    rows = [[s.name, *(s.mean(key) if s.has(key) else "n/a" for key in shown)] for s in settings]
    title, caption = "At the gangway", "Means over runs."
    if "admitted" in shown:
        title += ", and in hospital"
        caption += f" Admissions, critical cases and deaths {LATER}."
        if not all(setting.has("admitted") for setting in settings):
            caption += " They are n/a where the disease has no table of severity."
    if shown:
        yield Grid(title, ["Scenario", *map(headings.__getitem__, shown)], rows, caption)


def _shortage(has: int, needs: pd.Series) -> list[str]:
    short = needs > has
    interval = claims.between(clopper_pearson(int(short.sum()), len(short)), chance)
    return [mean_count(needs.mean()), people(needs.max()), chance(short.mean()), interval]


def _screens(setting: Setting) -> bool:
    return bool(setting.keys.get("screening") or setting.values("turned_away").any())


def _medical(setting: Setting) -> dict[str, Any]:
    return json.loads(setting.findings.attachment(setting.result, MEDICAL) or "{}")


def _needs(setting: Setting) -> dict[str, tuple[int, pd.Series]]:
    """What the ship has, and each run's peak need, where the result holds both."""
    medical = _medical(setting)
    return {
        key: (medical[key]["count"], setting.values(outcome))
        for key, (outcome, _) in _NEEDS.items()
        if key in medical and setting.has(outcome)
    }
