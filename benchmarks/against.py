"""This checkout against another, in turns: `run basic`, the paper's study and the walk.

python benchmarks/against.py FOLDER [ROUNDS]
"""

import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from crowd import STUDY
from measure import measure, shipsim

HERE = Path(__file__).resolve().parents[1]
WALK = (
    "import walkers; setup = walkers.make_setup(); walkers.on_shipsim(setup); "
    "seconds, walked = walkers.on_shipsim(setup); print(1e6 * seconds / walked)"
)
RIVAL = (
    "import walkers; seconds, walked = walkers.on_jupedsim(*walkers.starts(walkers.make_setup())); "
    "print(1e6 * seconds / walked)"
)
BASICS_PER_ROUND = 3

Environment = dict[str, str]


def commands_s(lines: tuple[str, ...], environment: Environment) -> float:
    """The wall time of some commands in a row."""
    return sum(shipsim(line, **environment).seconds for line in lines)


def walk_us(code: str, environment: Environment) -> float:
    """Processor time for each second walked, by the checkout's own benchmark."""
    prelude = f"import sys; sys.path.insert(0, {environment['PYTHONPATH'] + '/benchmarks'!r}); "
    return float(measure("-c", prelude + code, **environment).output.split()[-1])


def main(other: Path, rounds: int) -> None:
    """Each first runs once untimed, to compile and to make the ship ready."""
    jobs = {
        "run basic, s": (lambda side: commands_s(("run basic",), side), BASICS_PER_ROUND * rounds),
        "the paper's study, s": (lambda side: commands_s(STUDY, side), rounds),
        "a second walked, us": (lambda side: walk_us(WALK, side), BASICS_PER_ROUND * rounds),
    }
    with TemporaryDirectory() as caches:
        sides = [
            {"PYTHONPATH": str(folder), "SHIPSIM_CACHE": f"{caches}/{number}"}
            for number, folder in enumerate((other, HERE))
        ]
        for side in sides:
            shipsim("run basic", **side)
        print(f"{'Median (least to most)':24}{'The other':28}{'This':28}Ratio")
        for name, (job, turns) in jobs.items():
            theirs, ours = zip(*([job(side) for side in sides] for _ in range(turns)), strict=True)
            cells = (f"{median(t):.3g} ({min(t):.3g} to {max(t):.3g})" for t in (theirs, ours))
            print(f"{name:24}{next(cells):28}{next(cells):28}{median(ours) / median(theirs):.2f}")
        rival = walk_us(RIVAL, sides[1])
        cells = (f"{rival / median(times):.0f}" for times in (theirs, ours))
        print(f"{'JuPedSim, times that':24}{next(cells):28}{next(cells)}")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3) or not Path(sys.argv[1], "shipsim").is_dir():
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), int(sys.argv[2]) if sys.argv[2:] else 3)
