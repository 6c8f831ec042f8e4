"""The figures of docs/performance.md, on an idle machine. Name some parts to run only those."""

import subprocess
import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from pathlib import Path

USUAL = {
    "walk": ("walkers.main", 1.5),
    "basic": ("crowd.basic", 1.5),
    "paper": ("crowd.paper", 0.5),
    "ready": ("large_ships.readiness", 0.5),
    "step": ("large_ships.steps", 0.5),
    "forecast": ("forecasts.speed", 2.5),
    "norovirus": ("outbreaks.norovirus", 1),
    "search": ("search.covid", 2),
    "diamond": ("outbreaks.diamond_princess", 3),
    "fit": ("large_ships.fit", 1.5),
    "network": ("network.main", 1.5),
    "compartments": ("compartments.main", 3.5),
}
"""Each part's function, and about how many minutes it takes on two cores."""
LONG = {
    "growth": ("crowd.growth", 3),
    "ten-thousand-runs": ("outbreaks.ten_thousand_runs", 4),
    "five-scenarios": ("outbreaks.five_scenarios", 4),
    "fleet": ("large_ships.fleet", 2),
    "animation": ("animation.main", 2.5),
}
PARTS = USUAL | LONG


def main() -> None:
    """Each part has a process of its own, and one that fails does not stop the rest."""
    listed = (
        f"  {name:20}{minutes:4} min{', with --long' * (name in LONG)}"
        for name, (_, minutes) in PARTS.items()
    )
    parser = ArgumentParser(
        description=__doc__,
        epilog="\n".join(["parts:", *listed]),
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--long", action="store_true", help="run every part")
    given = parser.parse_args()
    if unknown := [name for name in given.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]!r}. Choose from: {', '.join(PARTS)}")
    failed = []
    for name in given.parts or (PARTS if given.long else USUAL):
        print(f"\n{name}", flush=True)
        function = PARTS[name][0]
        code = f"import {function.partition('.')[0]}; {function}()"
        if subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parent).returncode:
            failed.append(name)
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
