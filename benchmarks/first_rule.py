"""Outbreaks beside the first release's rule, as docs/validation.md gives them."""

import runpy
from pathlib import Path

if __name__ == "__main__":
    beside = runpy.run_path(str(Path(__file__).parents[1] / "tests/first_rule.py"))[
        "beside_the_first"
    ]
    for ship, walks, runs in (("river-cruiser", 8, 8000), ("diamond-princess", 2, 1500)):
        for measure in ("none", "masks", "quarantine", "isolation"):
            print(beside(ship, measure, walks=walks, runs=runs).round(1).to_string(), flush=True)
