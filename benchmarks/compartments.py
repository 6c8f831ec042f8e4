"""The compartment models and their fits."""

import json
import time

import numpy as np
from measure import Usage, shipsim, show


def simulation_ms(at_once: int) -> float:
    """The time for one SEAIJ voyage and its distance, on one core."""
    from shipsim import load_scenario
    from shipsim._modes.seaij.engine import simulate
    from shipsim._modes.seaij.model import Setup

    setup = Setup(load_scenario("seaij"))
    points, times = np.tile(setup.point, (at_once, 1)), []
    for _ in range(51):
        started = time.perf_counter()
        setup.distances(simulate(points, setup.voyage))
        times.append(time.perf_counter() - started)
    return 1000 * float(np.median(times)) / at_once


def convergence(usage: Usage) -> dict:
    """What a fit's --json says about its sampler."""
    return json.loads(usage.output[usage.output.index("{\n") :])["convergence"]


def main() -> None:
    """Time whole processes, once the kernels are compiled."""
    for name in ("seir", "seair", "seaij"):
        shipsim(f"run {name}")
        show(f"run {name}", shipsim(f"run {name}", repeats=3))
    usage = shipsim("fit seir --json", repeats=3)
    draws = convergence(usage)["effective_draws"]
    show(f"fit seir, {draws:,.0f} effective draws", usage, "1,000 in 15 s")
    print(f"{'one SEAIJ simulation, in a batch of 512':58}{simulation_ms(512):7.3f} ms  0.1 ms")
    print(f"{'one SEAIJ simulation, alone':58}{simulation_ms(1):7.3f} ms")
    usage = shipsim("fit seaij --json")
    found = convergence(usage)
    job = f"fit seaij, to {found['tolerance']:g} in {found['simulations']:,} simulations"
    show(job, usage, "200 particles to 19 in 180 s")


if __name__ == "__main__":
    main()
