"""How often the 95% interval of a fit to the Diamond Princess holds the true scale.

The fits share one bank of outbreaks: where a fit would make a run, it takes the bank's nearest in
scale. The true outbreaks are others, with scales from the prior, that reach ten confirmed cases.
"""

import numpy as np

import shipsim
from shipsim._base.progress import Silent
from shipsim._inference.priors import Prior
from shipsim._inference.rejection_abc import rejection_abc
from shipsim._modes.crowd.fit import confirmed_by_day
from shipsim._runner.runner import Job, Runner

BANK, TRUTHS, LEAST_CASES = 4000, 800, 10


def confirmed_curves(
    scenario: shipsim.Scenario, runs: np.ndarray, scales: np.ndarray
) -> np.ndarray:
    """The running total of confirmed cases in each of these runs, at its scale."""
    job, inputs = Job(confirmed_by_day, [scenario], 500), {"run": runs, "scale": scales}
    return Runner(1, None, None, Silent()).simulate([job], inputs)[0]["runs"]["confirmed"]


def main() -> None:
    scenario, random = shipsim.load_scenario("diamond-princess"), np.random.default_rng(1)
    prior, replays = Prior(scenario.outbreak.scale_prior), scenario.outbreak.fit_replays
    scales = prior.quantile(np.append((np.arange(BANK) + 0.5) / BANK, random.random(TRUTHS)))
    curves = confirmed_curves(scenario, 1 + np.arange(len(scales)), scales)
    truths, covered = [], []
    for truth, data in zip(scales[BANK:], curves[BANK:], strict=True):
        if data[-1] >= LEAST_CASES:
            errors = np.sqrt(np.mean((curves[:BANK] - data) ** 2, axis=1))
            _, kept, _ = rejection_abc(
                lambda wanted, errors=errors: errors[np.searchsorted(scales[: BANK - 1], wanted)],
                *(prior, replays, random),
            )
            low, high = np.quantile(kept, [0.025, 0.975])
            truths.append(truth)
            covered.append(low <= truth <= high)
    near = abs(np.log(truths)) < np.log(2)
    print(f"Covered in {np.mean(covered):.1%} of {len(covered)} outbreaks")
    print(f"With a true scale from 0.5 to 2: {np.mean(covered, where=near):.1%} of {near.sum()}")


if __name__ == "__main__":
    main()
