"""Whether a pool of walked days agrees with walking every day, and what a longer voyage costs.

Give `agreement` or `longer` for one part alone. Together they take about three minutes.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from measure import compile_outbreaks, measure

import shipsim

DAYS, RUNS = 18, 4000
KEYS = {"people.passengers": 1200, "people.crew": 450, "days": DAYS, "detail_runs": 0}
KEYS |= {"infection.carriers": 5, "runs": RUNS}
BUSY = {"norovirus": {"infection.carriers": 10, "outbreak.scale": 2}}
"""At its usual rate, norovirus infects too few to show a difference of 3%."""
MEASURES = {"none": {}, "quarantine at 10 cases": {"quarantine.at_cases": 10}}
STOCK = (
    "import shipsim, sys, time; from shipsim._base.progress import Silent; "
    "from shipsim._modes.crowd import crowds, sailing; "
    f"scenario = shipsim.load_scenario('cruise-covid', {KEYS} | dict(days=int(sys.argv[1]))); "
    "crowds.setup_of(scenario).layout.routes; started = time.process_time(); "
    "sailing.walk_ahead([scenario], 1, Silent()); print(time.process_time() - started)"
)


def agreement() -> None:
    """Mean infections. The two share their carriers and courses, so the error is that of pairs."""
    rows = {}
    for disease in ("covid", "flu", "norovirus"):
        for name, keys in MEASURES.items():
            own = KEYS | BUSY.get(disease, {}) | keys | {"name": "pool"}
            pool = shipsim.load_scenario(f"cruise-{disease}", own)
            every = shipsim.load_scenario(pool, {"pool_days": DAYS, "name": "every day"})
            runs = shipsim.compare([every, pool]).runs
            infected = runs.pivot(index="run", columns="scenario", values="infected")
            gap, mean = infected["pool"] - infected["every day"], infected["every day"].mean()
            shares = {"difference, %": 100 * gap.mean() / mean, "error, %": 100 * gap.sem() / mean}
            rows[disease, name] = infected.mean().to_dict() | shares
    print(pd.DataFrame(rows).T.round(1).to_string(), flush=True)


def longer() -> None:
    """Processor time spent walking, and the size of the days in the cache."""
    compile_outbreaks()
    for days in (DAYS, 10 * DAYS):
        with TemporaryDirectory() as folder:
            seconds = float(
                measure("-c", STOCK, str(days), SHIPSIM_CACHE=folder).output.split()[-1]
            )
            sizes = [path.stat().st_size for path in Path(folder).glob("day-*.npz")]
        print(f"{days} days: {len(sizes)} walked in {seconds:.1f} s, {sum(sizes) / 1e6:.0f} MB")


if __name__ == "__main__":
    for part in (agreement, longer):
        if part.__name__ in sys.argv or not sys.argv[1:]:
            part()
