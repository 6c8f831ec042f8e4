"""Whether a change to the code has changed any result, for fixed seeds in every mode.

python benchmarks/same_results.py store CHECKOUT FOLDER [NAME ...]
python benchmarks/same_results.py compare FOLDER FOLDER

Store the results of the code before the change and after it, and compare the two folders. Names
choose among the commands below.
"""

import json
import os
import shlex
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

LOG = Path(__file__).resolve().parents[1] / "docs" / "made-up-log.csv"
SMALL = "--set people.passengers=150 --set people.crew=60 --set infection.carriers=4"
EVERY_MEASURE = " ".join(
    f"--set {setting}"
    for setting in (
        *("masks.target=0.6", "masks.at_cases=2", "masks.crew_from=3", "immunity.crew=0.5"),
        *("screening.share=0.5", "testing.per_day=30", "isolation.share=0.8"),
        *("evacuation.from=6", "evacuation.per_day=20", "quarantine.at_cases=6", "caps.share=0.6"),
        *("closures.from=4", "staggered_meals.groups=2", "ventilation.from=2", "voyages=2"),
        *("hand_washing.share=0.5", "cleaning.from=2", "served_buffets.from=3"),
    )
)
VOYAGE = "--sailed 2026-03-01 --arrives 2026-03-07"
COMMANDS = {
    "risk": "run self-protection --set days=5",
    "sweep": "sweep basic --set days=4 --vary masks.ratio=0,0.5,1 --runs 2",
    "compare": "compare basic self-protection control --runs 2",
    "norovirus": f"run cruise-norovirus {SMALL} --runs 300",
    "reporting": f"run cruise-norovirus {SMALL} --runs 300 --set reporting.from=4",
    "measures-norovirus": f"run cruise-norovirus {SMALL} {EVERY_MEASURE} --runs 40 --set walks=2",
    "measures-covid": f"run cruise-covid {SMALL} {EVERY_MEASURE} --runs 40 --set walks=2",
    "compare-outbreaks": f"compare cruise-covid cruise-flu cruise-norovirus {SMALL} --runs 100",
    "network": "compare network network-isolation network-joint --runs 5",
    "network-crowd": "run network-crowd --runs 3",
    "seaij": "run seaij --runs 5",
    "seair": "sweep seair --vary seair.quarantine=0,0.5",
    "seir": "run seir-decks",
    "fit-seir": "fit seir",
    "fit-seaij": "fit seaij --set seaij.abc.particles=20 --set 'seaij.abc.tolerances=[300,150]'",
    "fit-crowd": f"fit cruise-norovirus {SMALL} --data {LOG} --set start=2026-03-01 "
    "--set outbreak.fit_replays=400",
    "sensitivity": "sensitivity seair --vary seair.quarantine=0:1 --vary seair.beta=0.1:0.5",
    "forecast": f"forecast {LOG} --disease norovirus --passengers 1200 --crew 450 {VOYAGE}",
    "forecast-flu": f"forecast {LOG} --disease flu --passengers 200 --crew 80 {VOYAGE} --runs 3000",
    "search": f"optimise cruise-norovirus {SMALL} --keep 'symptomatic<4%' --runs 200 --trials 40",
    "search-own-menu": f"optimise cruise-norovirus {SMALL} --keep 'symptomatic<4%' --runs 200 "
    "--vary hand_washing.share=0.3,0.8 --vary cleaning.efficacy=0.5,0.9",
    "search-risk": "optimise basic --set days=5 --keep 'infection_ratio<1%' --runs 60",
}
NOT_RESULTS = ("files", "code")
"""Keys of a summary that hold digests, of its files and of the code."""


def store(checkout: Path, folder: Path, names: list[str]) -> None:
    """Each command leaves its result folder, and what it printed."""
    folder.mkdir(parents=True, exist_ok=True)
    environment = os.environ | {"PYTHONPATH": str(checkout), "COLUMNS": "120"}
    for name in names or COMMANDS:
        words = [sys.executable, "-m", "shipsim", *shlex.split(COMMANDS[name]), "--out", name]
        done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)
        print(f"{name}: {done.stderr if done.returncode else 'stored'}", flush=True)
        if not done.returncode:
            (folder / name / "printed.txt").write_text(done.stdout, "utf-8")


def differences(first: Any, second: Any, path: str = "") -> Iterator[str]:
    """The places at which two summaries differ."""
    if isinstance(first, dict) and isinstance(second, dict):
        for key in sorted((first.keys() | second.keys()) - {*NOT_RESULTS}):
            yield from differences(first.get(key, ...), second.get(key, ...), f"{path}.{key}")
    elif isinstance(first, list) and isinstance(second, list) and len(first) == len(second):
        for number, pair in enumerate(zip(first, second, strict=True)):
            yield from differences(*pair, f"{path}[{number}]")
    elif first != second or type(first) is not type(second):
        yield f"{path}: {first!r:.70} became {second!r:.70}"


def compare(first: Path, second: Path) -> None:
    """Every file must be the same to the byte, but for the order of a summary's keys."""
    for result in sorted(path for path in second.iterdir() if (first / path.name).is_dir()):
        sides, changed = (first / result.name, result), []
        for name in sorted({path.name for side in sides for path in side.glob("[!.]*")}):
            old, new = ((s / name).read_bytes() if (s / name).exists() else b"" for s in sides)
            if name == "summary.json":
                changed += list(differences(json.loads(old), json.loads(new), name))[:6]
            elif old != new:
                changed.append(name)
        print(f"{result.name}:", "\n    ".join(["", *changed]) if changed else "the same")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["store", checkout, folder, *names]:
            store(Path(checkout).resolve(), Path(folder), names)
        case ["compare", first, second]:
            compare(Path(first), Path(second))
        case _:
            sys.exit(__doc__)
