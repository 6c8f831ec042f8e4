"""The two full searches, each from an empty cache, and their winners on a seed of their own."""

import json
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from measure import compile_outbreaks, shipsim, show

SEARCHES = {
    "cruise-norovirus": "infection.carriers=80",
    "cruise-covid": "boarding.prevalence=1.5%",
}
"""Enough carriers that doing nothing meets the aim in under half of voyages."""
BOUND, CHECK_SEED, CHECK_RUNS = 0.02, 77, 2000


def processor_seconds() -> float:
    """Of all the commands that have ended."""
    return os.times().children_user + os.times().children_system


def search(name: str, folder: Path, options: str) -> None:
    """Time one search."""
    cache, before = {"SHIPSIM_CACHE": str(folder / "cache")}, processor_seconds()
    line = f"optimise {name} --set {SEARCHES[name]} --keep symptomatic<{BOUND:.0%} {options}"
    usage = shipsim(f"{line} --out {folder / 'search'}", **cache)
    show(f"{name}: {processor_seconds() - before:.0f} s of processor", usage, "300 s on two cores")


def check(folder: Path, options: str) -> None:
    """Run the scenario that a search wrote."""
    summary = json.loads((folder / "search" / "summary.json").read_text("utf-8"))
    best, nothing = summary["best"], summary["search"]["fresh"][0]
    print(f"  Doing nothing meets the aim in {nothing['chance']:.1%}; under 50%")
    if best is None:
        sys.exit("No bundle met the aim.")
    print(f"  {'; '.join(best['measures'])}: {best['cost']:,.0f}", flush=True)
    line = f"run {folder / 'search' / 'best.toml'} --seed {CHECK_SEED} --runs {CHECK_RUNS}"
    shipsim(f"{line} --out {folder / 'check'} {options}", SHIPSIM_CACHE=str(folder / "cache"))
    runs = pd.read_csv(folder / "check" / "runs.csv")
    print(
        f"  Reported {best['chance']:.1%} ({best['chance_low']:.1%} to {best['chance_high']:.1%}). "
        f"On seed {CHECK_SEED}: {(runs['symptomatic'] / runs['embarked'] < BOUND).mean():.1%}",
        flush=True,
    )


def covid() -> None:
    """The longer search alone."""
    compile_outbreaks()
    with TemporaryDirectory() as folder:
        search("cruise-covid", Path(folder), "")


def main(options: str = "") -> None:
    """`options` go to each command, such as "--jobs 1"."""
    compile_outbreaks()
    for name in SEARCHES:
        with TemporaryDirectory() as folder:
            search(name, Path(folder), options)
            check(Path(folder), options)


if __name__ == "__main__":
    main(" ".join(sys.argv[1:]))
