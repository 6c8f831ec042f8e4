"""Flu on a 10-day cruise, and tests at the gangway, as docs/validation.md gives them."""

import numpy as np

import shipsim
from shipsim._modes.crowd.crowds import library_of
from shipsim._modes.crowd.records import Cases
from shipsim._modes.crowd.sailing import outbreaks


def flu() -> np.ndarray:
    """The passengers infected, and reported, where it takes off: medians and middle 90%."""
    scenario, rows = shipsim.load_scenario("cruise-flu", {"days": 10}), []
    for course in outbreaks(scenario, library_of(scenario), range(1001, 3001)):
        cases, runs = Cases(course), course.batch.state.runs
        shares = np.stack([cases.count(~cases.of_crew), runs["known"][:, 0]], axis=1)
        rows.append(shares[runs["cases"] >= 50] / course.batch.heads[0])
    return np.quantile(np.concatenate(rows), [0.05, 0.5, 0.95], axis=0).T


def found_at_the_gangway(test: str) -> float:
    """The share of infected boarders who are turned away."""
    keys = {"days": 1, "boarding.prevalence": 0.05, "screening.test": test}
    runs = shipsim.run(shipsim.load_scenario("cruise-covid", keys), runs=250, jobs=1).runs
    return runs["turned_away"].sum() / (runs["turned_away"] + runs["boarded_infected"]).sum()


if __name__ == "__main__":
    print("Flu, infected and reported:", flu().round(4).tolist())
    print({test: f"{found_at_the_gangway(test):.1%}" for test in ("pcr", "antigen")})
