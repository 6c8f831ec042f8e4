"""Every benchmark in turn, on an idle machine. `--long` adds the jobs of several minutes each."""

import subprocess
import sys
from pathlib import Path

PARTS = (
    "walkers",
    "crowd",
    "large_ships",
    "outbreaks",
    "animation",
    "network",
    "compartments",
    "search",
)

if __name__ == "__main__":
    for part in PARTS:
        print(f"\n{part}", flush=True)
        script = Path(__file__).with_name(f"{part}.py")
        subprocess.run([sys.executable, script, *sys.argv[1:]], check=True)
