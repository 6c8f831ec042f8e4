"""The function that animates a walk, and the checks on what it is asked for."""

import re
from collections.abc import Callable, Iterable
from datetime import date, time
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from shipsim._base.errors import InputError
from shipsim._base.progress import Progress, Silent
from shipsim._disk.writing import require_writable
from shipsim._modes.crowd import MODE
from shipsim._modes.crowd.replay import Stretch, replay_of
from shipsim._params.values import clock_seconds, clock_text, when
from shipsim._scenario.its_ship import ship_of
from shipsim._scenario.load import ScenarioLike, with_options
from shipsim._scenario.schema import MAX_RUNS, Scenario, date_of, day_number, last_day, origin
from shipsim._ship.plan import Ship
from shipsim._study.unread_keys import check_keys
from shipsim._views.animation.film import write_film
from shipsim._views.animation.framing import better_time, busiest_decks
from shipsim._views.animation.player import write_player
from shipsim._views.text.wording import counted

T = TypeVar("T")
MAX_FRAMES = 20_000

_FRAMES = 300
_FROM_S, _LENGTH_S, _DAY_S = 7 * 3600, 90 * 60, 24 * 3600


def animate(
    scenario: ScenarioLike,
    out: str | PathLike[str],
    *,
    day: int | date | str | None = None,
    from_: str | time | None = None,
    to: str | time | None = None,
    decks: Iterable[int] | int | str | None = None,
    frames: int | None = None,
    run: int = 1,
    seed: int | None = None,
) -> Path:
    """Animate a stretch of one day of the walk that `run` computes, and return the file's path.

    Args:
        scenario: A crowd scenario, a bundled name or a path.
        out: The file to write. Its name ends in .gif, .mp4 or .html.
        day: A day number or a date. By default, day 2.
        from_: A time of day, such as "07:00", which is the default.
        to: By default, 90 minutes later.
        decks: Deck numbers, or "all". By default, the busiest that fit. A page holds every deck,
            and opens on these.
        frames: How many a GIF or MP4 has, at 20 a second. By default, 300.
        run: Which replicate, as in the `run` column of a result.
        seed: By default, the scenario's `seed`.

    Raises:
        InputError: Before any long work, if the scenario, its files or an argument is wrong.
    """
    loaded = with_options(scenario, seed=seed)
    stretch = stretch_of(loaded, run, day, from_, to)
    write_animation(loaded, stretch, Path(out), decks, frames, Silent())
    return Path(out)


def stretch_of(scenario: Scenario, run: Any, day: Any, from_: Any, to: Any) -> Stretch:
    """Check the choice of run and time, and fill in what was left out."""
    if scenario.mode != "crowd":
        raise InputError(
            f"{origin(scenario).label}: nobody walks in {scenario.mode} mode, so there is nothing "
            "to animate. Choose a crowd scenario, such as basic."
        )
    from_s, to_s = _parsed("from", from_, clock_seconds), _parsed("to", to, clock_seconds)
    if from_s is None:
        from_s = _FROM_S if to_s is None else max(to_s - _LENGTH_S, 0)
    if to_s is None:
        to_s = min(from_s + _LENGTH_S, _DAY_S)
    if from_s >= to_s:
        raise InputError(
            f"from is {clock_text(from_s)} and to is {clock_text(to_s)}. Give the earlier time "
            "first: an animation stays within one day, from 00:00 to 24:00."
        )
    return Stretch(_whole("run", run, 1, MAX_RUNS), _day(scenario, day), from_s, to_s)


def write_animation(
    scenario: Scenario, stretch: Stretch, path: Path, decks: Any, frames: Any, progress: Progress
) -> None:
    """Check the rest of the input, walk as far as the day, and draw."""
    is_page = path.suffix.lower() == ".html"
    if path.suffix.lower() not in (".gif", ".mp4", ".html"):
        raise InputError(f"{path}: an animation's name must end in .gif, .mp4 or .html.")
    require_writable(path)
    if is_page and frames is not None:
        raise InputError(f"{path} plays at any speed, and has no frames. Leave frames out.")
    frames = _whole("frames", _FRAMES if frames is None else frames, 2, MAX_FRAMES)
    for note in (*origin(scenario).notes, *check_keys([scenario]), *MODE.check(scenario)):
        progress.note(note)
    ship = ship_of(scenario)
    chosen = None if decks is None else _decks(ship, decks)

    progress.start(f"Walking {counted(stretch.day, 'day')}", 1)
    replay = replay_of(scenario, stretch, progress.advance)
    for hint in better_time(replay):
        progress.note(hint)
    shown, note = chosen or busiest_decks(replay), ""
    if len(shown) < len(ship.decks) and not is_page:
        note = f"Showing {'' if chosen else 'the busiest '}{len(shown)} of {len(ship.decks)} decks."
        if not chosen:
            progress.note(f"{note} Choose others with --decks, such as --decks all.")
    progress.start("Writing the page" if is_page else f"Drawing {frames:,} frames", 1)
    if is_page:
        write_player(replay, shown, path)
    else:
        write_film(replay, shown, note, frames, path, progress.advance)


def _whole(name: str, value: Any, least: int, most: int) -> int:
    if not (re.fullmatch(r"\d{1,9}", str(value)) and least <= int(value) <= most):
        raise InputError(f"{name} is {value}, but must be a whole number from {least} to {most:,}.")
    return int(value)


def _parsed(name: str, value: Any, parse: Callable[[Any], T]) -> T | None:
    try:
        return None if value is None else parse(value)
    except ValueError as fault:
        raise InputError(f"{name} is {value}, but {fault}.") from None


def _day(scenario: Scenario, value: Any) -> int:
    given = _parsed("day", value, when)
    day = min(2, scenario.days) if given is None else day_number(scenario, given)
    last = last_day(scenario)
    if not 1 <= day <= last:
        dates = f"{scenario.start} to {date_of(scenario, last)}"
        voyage, it = ("voyages", "them") if last > scenario.days else ("voyage", "it")
        raise InputError(
            f"day is {value}, outside the {voyage} ({dates}, days 1 to {last}). "
            f"Choose a day within {it}."
        )
    return day


def _decks(ship: Ship, given: Any) -> list[int]:
    listed = isinstance(given, Iterable) and not isinstance(given, str)
    words = [str(deck) for deck in given] if listed else str(given).replace(",", " ").split()
    if [word.lower() for word in words] == ["all"]:
        return list(ship.decks)
    names = [str(deck) for deck in ship.decks]
    unknown = [word for word in words if word not in names]
    if unknown or not words:
        fault = f"{ship.name} has no deck {unknown[0]}" if unknown else "No deck is chosen"
        raise InputError(f"{fault}. For decks, give all, or a list from: {', '.join(names)}.")
    return sorted({int(word) for word in words})
