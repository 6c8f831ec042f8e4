"""Saying first that work will be long or large, and refusing what the disk cannot hold."""

import logging
import shutil
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from shipsim._base.errors import InputError
from shipsim._base.fallback_cache import nearest_existing
from shipsim._disk import cache
from shipsim._modes import mode_named
from shipsim._modes.base import Cost, of_rows
from shipsim._scenario.schema import Scenario

LONG_S = 600
LARGE_BYTES = 1e9
_TABLE_BYTES_PER_S = 10e6
"""Written, and read again for the report."""
_LEAN_COLUMNS = 30


def study_cost(scenarios: Sequence[Scenario], share_left: float, lean: bool = False) -> Cost:
    """Runs that are saved cost nothing more, but for their rows in the tables."""
    modes = dict.fromkeys(scenario.mode for scenario in scenarios)
    cost = sum((mode_named(m).cost([s for s in scenarios if s.mode == m]) for m in modes), Cost())
    if lean:
        rows = of_rows(sum(scenario.runs for scenario in scenarios), _LEAN_COLUMNS, 8)
        cost = replace(cost, table_bytes=rows.table_bytes, piece_bytes=rows.piece_bytes, on_size=())
    left = ("seconds", "lone_seconds", "piece_bytes", "cache_bytes")
    return replace(cost, **{name: share_left * getattr(cost, name) for name in left})


def announce(
    cost: Cost, workers: int | None, out: Path | None, files: Mapping[Path, Cost] | None = None
) -> str | None:
    """`workers` is None for a cluster. `files` are written beside the result, and cost more.

    The warning goes to the log, so that callers from Python get it before the work too. If the
    work is too short for one, its time is returned in words.
    """
    needs = {path: file.table_bytes for path, file in (files or {}).items()}
    seconds = cost.seconds / (workers or 1) + cost.lone_seconds
    seconds += sum(file.lone_seconds for file in (files or {}).values())
    if out is not None:
        needs[out] = cost.table_bytes + cost.piece_bytes
        seconds += cost.table_bytes / _TABLE_BYTES_PER_S
    if workers and cost.cache_bytes and cache.writable() and (folder := cache.folder()):
        needs[folder] = needs.get(folder, 0) + min(cost.cache_bytes, cache.room_bytes())
    _require_room(needs, cost)

    memory = 2 * cost.piece_bytes * (out is None)  # The pieces, and the tables made of them.
    amounts, advice = [], []
    cores = f"{workers} cores" if (workers or 1) > 1 else "one core"
    if seconds > LONG_S:
        amounts.append(f"{_duration(seconds)} on {cores}")
        advice += [] if workers else ["The cluster's workers share that time."]
        advice += cost.on_time
    if sum(needs.values()) > LARGE_BYTES:
        amounts.append(f"{_size(sum(needs.values()))} of disk ({_listed(needs)})")
    if memory > LARGE_BYTES:
        amounts.append(f"{_size(memory)} of memory")
    if max(sum(needs.values()), memory) > LARGE_BYTES:
        advice += cost.on_size
    if amounts:
        sentences = [f"This may take about {' and '.join(amounts)}.", *advice]
        logging.getLogger("shipsim").warning(" ".join(sentences))
    if seconds > LONG_S:
        return None
    return f"about {round(seconds / 60)} minutes on {cores}" if seconds > 90 else "a minute or less"


def _require_room(needs: Mapping[Path, float], cost: Cost) -> None:
    by_disk: dict[int, dict[Path, float]] = defaultdict(dict)
    for path, size in needs.items():
        by_disk[nearest_existing(path).stat().st_dev][path] = size
    for sizes in by_disk.values():
        disk = shutil.disk_usage(nearest_existing(next(iter(sizes))))
        if disk.total and sum(sizes.values()) > disk.free:  # Some network disks report no size.
            advice = ["Free some space, choose another disk, or ask for fewer runs or days."]
            advice += cost.on_size
            if cost.cache_bytes and cache.folder() in sizes:
                advice.append("SHIPSIM_CACHE moves the cache, and SHIPSIM_CACHE_GB limits it.")
            raise InputError(
                f"This needs about {_size(sum(sizes.values()))} ({_listed(sizes)}), but the disk "
                f"has {_size(disk.free)} free. {' '.join(advice)}"
            )


def _listed(needs: Mapping[Path, float]) -> str:
    large = {path: size for path, size in needs.items() if size >= sum(needs.values()) / 20}
    if len(large) == 1:
        return f"for {next(iter(large))}"
    return ", ".join(f"{_size(size)} for {path}" for path, size in large.items())


def _size(count: float) -> str:
    return f"{_rounded(count / 1e9)} GB" if count >= 1e9 else f"{_rounded(count / 1e6)} MB"


def _duration(seconds: float) -> str:
    for unit, length in (("days", 86_400), ("hours", 3600)):
        if seconds >= 2 * length:
            return f"{_rounded(seconds / length)} {unit}"
    return f"{_rounded(seconds / 60)} minutes"


def _rounded(number: float) -> str:
    """To two figures."""
    return f"{float(f'{number:.2g}'):,.10g}"
