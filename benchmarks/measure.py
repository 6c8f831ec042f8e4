"""Timing whole processes."""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

_HERE = Path(__file__).resolve().parent
README_FORECAST = (
    f"forecast {_HERE.parent / 'docs' / 'made-up-log.csv'} --disease norovirus "
    "--passengers 1200 --crew 450 --sailed 2026-03-01 --arrives 2026-03-07"
)
LARGE_FORECAST = (
    f"forecast {_HERE / 'large-log.csv'} --counts daily --disease norovirus "
    "--passengers 2900 --crew 1100 --sailed 2026-03-01 --arrives 2026-03-08"
)
"""Its log is made up too."""


@dataclass(frozen=True)
class Usage:
    """The wall time of a process, and the peak memory of it or its largest worker."""

    seconds: float
    megabytes: float
    output: str = ""
    together_megabytes: float = 0
    """The peak of it and all its workers together, where Linux tells. Shared pages count once."""


def measure(*words: str | Path, repeats: int = 1, **environment: str) -> Usage:
    """Run Python with these arguments in an empty folder, and take the median time."""
    found = []
    for _ in range(repeats):
        with TemporaryDirectory() as folder, Path(folder, "log").open("w+") as log:
            started = time.perf_counter()
            process = subprocess.Popen(
                [sys.executable, *words],
                cwd=folder,
                env=os.environ | environment,
                stdout=log,
                stderr=log,
            )
            totals, ended = [0.0], threading.Event()
            threading.Thread(target=_watch, args=(process.pid, totals, ended)).start()
            _, status, usage = os.wait4(process.pid, 0)
            ended.set()
            seconds, process.returncode = time.perf_counter() - started, status
            log.seek(0)
            output = log.read()
        if status:
            raise RuntimeError(f"{words} failed:\n{output}")
        unit = 1e6 if sys.platform == "darwin" else 1e3
        found.append(Usage(seconds, usage.ru_maxrss / unit, output, max(totals)))
    return replace(max(found, key=lambda u: u.megabytes), seconds=median(u.seconds for u in found))


def _watch(pid: int, totals: list[float], ended: threading.Event) -> None:
    while not ended.wait(1):
        with suppress(OSError, IndexError):
            lists = Path(f"/proc/{pid}/task").glob("*/children")
            family = [pid, *(child for path in lists for child in path.read_text().split())]
            texts = (Path(f"/proc/{member}/smaps_rollup").read_text() for member in family)
            totals.append(sum(int(text.split("Pss:")[1].split()[0]) for text in texts) / 1e3)


def shipsim(line: str, repeats: int = 1, **environment: str) -> Usage:
    """Measure one shipsim command."""
    return measure("-m", "shipsim", *line.split(), repeats=repeats, **environment)


def compile_outbreaks(**environment: str) -> None:
    """So that no job that follows is timed while it compiles."""
    small = "--set people.passengers=20 --set people.crew=10 --set days=2 --runs 1"
    shipsim(f"run cruise-covid {small} --set testing.from=1 --set isolation.from=1", **environment)
    shipsim(f"{README_FORECAST} --passengers 100 --crew 40 --runs 500 --jobs 1", **environment)


def show(job: str, usage: Usage, target: str = "") -> None:
    """Print one row."""
    memory = f"{usage.megabytes:7.0f} MB, {usage.together_megabytes:5.0f} in all"
    print(f"{job:50}{usage.seconds:7.2f} s{memory}   {target}", flush=True)
