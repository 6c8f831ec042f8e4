"""Timing whole processes."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory


@dataclass(frozen=True)
class Usage:
    """The wall time of a process, and the peak memory of it or its largest worker."""

    seconds: float
    megabytes: float
    output: str = ""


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
            _, status, usage = os.wait4(process.pid, 0)
            seconds, process.returncode = time.perf_counter() - started, status
            log.seek(0)
            output = log.read()
        if status:
            raise RuntimeError(f"{words} failed:\n{output}")
        unit = 1e6 if sys.platform == "darwin" else 1e3
        found.append(Usage(seconds, usage.ru_maxrss / unit))
    return Usage(median(u.seconds for u in found), max(u.megabytes for u in found), output)


def shipsim(line: str, repeats: int = 1, **environment: str) -> Usage:
    """Measure one shipsim command."""
    return measure("-m", "shipsim", *line.split(), repeats=repeats, **environment)


def show(job: str, usage: Usage, target: str = "") -> None:
    """Print one row."""
    print(f"{job:58}{usage.seconds:7.2f} s{usage.megabytes:7.0f} MB   {target}", flush=True)
