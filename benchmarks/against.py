"""This checkout against another, in turns, on two idle cores.

python benchmarks/against.py FOLDER [ROUNDS] [PART ...]

The parts are basic, paper, walk, diamond, forecast and large. By default, all are timed.
"""

import compileall
import shutil
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from crowd import STUDY
from measure import LARGE_FORECAST, README_FORECAST, compile_outbreaks, measure, shipsim

HERE = Path(__file__).resolve().parents[1]
WALK = (
    "import walkers; setup = walkers.make_setup(); walkers.on_shipsim(setup); "
    "seconds, walked = walkers.on_shipsim(setup); print(1e6 * seconds / walked)"
)
SHORT_TURNS = 3
"""In each round, of a job that takes only seconds."""

Environment = dict[str, str]
Figures = Iterator[tuple[str, float]]


def basic(side: Environment) -> Figures:
    """With the ship ready."""
    yield "run basic, s", shipsim("run basic", **side).seconds


def paper(side: Environment) -> Figures:
    """Fang et al.'s three sweeps."""
    yield "The paper's study, s", sum(shipsim(line, **side).seconds for line in STUDY)


def walk(side: Environment) -> Figures:
    """Processor time in the benchmark against JuPedSim, by the checkout's own copy of it."""
    prelude = f"import sys; sys.path.insert(0, {side['PYTHONPATH'] + '/benchmarks'!r}); "
    yield "A second walked, us", float(measure("-c", prelude + WALK, **side).output.split()[-1])


def diamond(side: Environment) -> Figures:
    """A thousand runs of the Diamond Princess."""
    return from_an_empty_cache("1,000 runs", "run diamond-princess --runs 1000", side)


def forecast(side: Environment) -> Figures:
    """The README's."""
    return from_an_empty_cache("The README's forecast", README_FORECAST, side)


def large(side: Environment) -> Figures:
    """A forecast for 4,000 people with 126 cases, on day 4 of 8."""
    return from_an_empty_cache("The large forecast", LARGE_FORECAST, side, ("empty",))


def from_an_empty_cache(
    job: str, line: str, side: Environment, caches: tuple[str, ...] = ("empty", "full")
) -> Figures:
    """The time and peak memory of a command, and then of the same again."""
    folder = f"{side['SHIPSIM_CACHE']}-emptied"
    shutil.rmtree(folder, ignore_errors=True)
    for cache in caches:
        usage = shipsim(line, **side | {"SHIPSIM_CACHE": folder})
        yield f"{job}, {cache} cache, s", usage.seconds
        yield f"{job}, {cache} cache, MB in one process", usage.megabytes
        yield f"{job}, {cache} cache, MB in all", usage.together_megabytes


PARTS = {part.__name__: part for part in (basic, paper, walk, diamond, forecast, large)}


def main(other: Path, rounds: int, parts: list[str]) -> None:
    """Each checkout first runs untimed, to compile its code and kernels."""
    with TemporaryDirectory() as caches:
        sides = []
        for number, folder in enumerate((other, HERE)):
            sides.append({"PYTHONPATH": str(folder), "SHIPSIM_CACHE": f"{caches}/{number}"})
            compileall.compile_dir(folder / "shipsim", quiet=1)
            shipsim("run basic", **sides[-1])
            compile_outbreaks(**sides[-1])
        print(f"{'Median (least to most)':56}{'The other':26}{'This':26}Ratio")
        for part in (PARTS[name] for name in parts):
            found: dict[str, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
            for turn in range(rounds * (SHORT_TURNS if part in (basic, walk) else 1)):
                for number in (turn % 2, 1 - turn % 2):  # Neither always goes first.
                    for name, value in part(sides[number]):
                        found[name][number].append(value)
            for name, (theirs, ours) in found.items():
                cells = (f"{median(t):.4g} ({min(t):.4g} to {max(t):.4g})" for t in (theirs, ours))
                ratio = median(ours) / median(theirs) if median(theirs) else float("nan")
                print(f"{name:56}{next(cells):26}{next(cells):26}{ratio:.2f}", flush=True)


if __name__ == "__main__":
    numbers = [word for word in sys.argv[2:] if word.isdecimal()]
    names = [word for word in sys.argv[2:] if not word.isdecimal()]
    if len(sys.argv) < 2 or not Path(sys.argv[1], "shipsim").is_dir() or set(names) - set(PARTS):
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), int(numbers[0]) if numbers else 3, names or list(PARTS))
