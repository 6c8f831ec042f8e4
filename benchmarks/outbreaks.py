"""Outbreaks by the thousand on large ships: whole commands, and the cost of one."""

import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from measure import compile_outbreaks, measure, shipsim, show

from shipsim import load_scenario
from shipsim._modes.crowd import MODE

NAME = "diamond-princess"
FIVE = [
    NAME,
    *(f"{NAME}-{n}" for n in ("no-measures", "early-quarantine", "masks", "early-evacuation")),
]
WEEK = {
    "days": 7,
    "quarantine": False,
    "testing": False,
    "isolation": False,
    "outbreak.scale": 0.7,
    "masks": False,
}
"""A week's cruise with no measures, in which one carrier leads to about a dozen cases."""
WEEK_RUNS = (2_000, 22_000)
SMALL = (
    "import shipsim, sys; "
    f"week = shipsim.load_scenario('{NAME}', {WEEK}); "
    "found = shipsim.run(week, runs=int(sys.argv[1]), jobs=1, out='out').runs; "
    "print(found['infected'].mean())"
)


def against_covasim(rounds: int = 9) -> None:
    """Processor time for one outbreak that takes off, with its rows, in alternate rounds."""
    import covasim

    scenario, ours, theirs, infections = load_scenario(NAME), [], [], []
    for turn in range(rounds + 1):
        started = time.process_time()
        (piece,) = MODE.simulate(
            [scenario], range(11 + 250 * turn, 261 + 250 * turn), lambda _: None
        )
        ours.append((time.process_time() - started) / piece["runs"]["took_off"].sum())
        # So many first cases give it about as many infections as ours.
        sim = covasim.Sim(pop_size=3711, n_days=31, pop_infected=60, rand_seed=turn, verbose=0)
        sim.initialize()  # Its population is made ahead, as our days are walked ahead.
        started = time.process_time()
        sim.run()
        theirs.append(time.process_time() - started)
        took_off = piece["runs"]["infected"][piece["runs"]["took_off"] > 0]
        infections.append((took_off.mean(), sim.results["cum_infections"][-1]))
    mine, other = (1e3 * median(times[1:]) for times in (ours, theirs))
    counts = [median(column) for column in zip(*infections, strict=True)]
    print(
        f"An outbreak that takes off: {mine:.1f} ms for {counts[0]:.0f} infections. Covasim "
        f"{covasim.__version__}: {other:.0f} ms for {counts[1]:.0f}, or {other / mine:.1f} times "
        "as long; at least 12"
    )


def diamond_princess() -> None:
    """The jobs that can share one cache of her days."""
    compile_outbreaks()
    with TemporaryDirectory() as folder:
        cache = {"SHIPSIM_CACHE": folder}
        show("1,000 runs, empty cache", shipsim(f"run {NAME} --runs 1000", **cache), "112 s, 2 GB")
        show("1,000 runs, full cache", shipsim(f"run {NAME} --runs 1000", 3, **cache), "25 s")
        few, many = (measure("-c", SMALL, str(runs), **cache) for runs in WEEK_RUNS)
        each_ms = 1e3 * (many.seconds - few.seconds) / (WEEK_RUNS[1] - WEEK_RUNS[0])
        print(
            f"One more 7-day outbreak of {float(many.output.split()[-1]):.0f} cases, with its "
            f"tables and report, on one core: {each_ms:.2f} ms; at most 1",
            flush=True,
        )
        print(measure(Path(__file__).resolve(), **cache).output.splitlines()[-1], flush=True)
        for path in Path(folder).glob("day-*"):
            path.unlink()
        show("one run, with only the ship ready", shipsim(f"run {NAME} --runs 1", **cache), "50 s")


def ten_thousand_runs() -> None:
    """Two runs fill the cache."""
    with TemporaryDirectory() as folder:
        shipsim(f"run {NAME} --runs 2", SHIPSIM_CACHE=folder)
        show("10,000 runs, full cache", shipsim(f"run {NAME} --runs 10000", SHIPSIM_CACHE=folder))


def five_scenarios() -> None:
    """The Diamond Princess as she was, and four ways in which she might have been."""
    compile_outbreaks()
    with TemporaryDirectory() as folder:
        line = f"compare {' '.join(FIVE)} --runs 500"
        show(
            "five scenarios of 500 runs, empty cache", shipsim(line, SHIPSIM_CACHE=folder), "300 s"
        )
        show("the same, full cache", shipsim(line, SHIPSIM_CACHE=folder))


def norovirus() -> None:
    """A made ship of 2,800 people."""
    compile_outbreaks()
    with TemporaryDirectory() as folder:
        show("cruise-norovirus, empty cache", shipsim("run cruise-norovirus", SHIPSIM_CACHE=folder))
        line = "run cruise-norovirus --runs 20000"
        show("20,000 of its voyages, full cache", shipsim(line, SHIPSIM_CACHE=folder), "60 s")


if __name__ == "__main__":
    against_covasim()
