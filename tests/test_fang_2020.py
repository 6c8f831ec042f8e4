"""Whole voyages of the river cruiser against Fang et al. (2020)."""

import numpy as np
import pytest

import shipsim

TARGETS = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
PUBLISHED = {
    "self-protection": (0.3005, 0.2720, 0.2483, 0.2292, 0.2105, 0.1995),
    "control": (0.2877, 0.2446, 0.1994, 0.1428, 0.0891, 0.0242),
}


@pytest.fixture(scope="module")
def study():
    changes = [(name, "masks.target", t) for name in PUBLISHED for t in TARGETS]
    changes += [("basic", "masks.ratio", ratio) for ratio in (0, 1)]
    scenarios = [shipsim.load_scenario(n, {k: v, "name": f"{n} {v}"}) for n, k, v in changes]
    return shipsim.compare(scenarios, runs=5, jobs=1)


def test_basic_ends_near_half_without_masks_and_near_zero_with_them(study):
    ratios = study.runs.set_index("scenario")["infection_ratio"]
    assert ratios["basic 0"].between(0.47, 0.51).all()
    assert (ratios["basic 1"] < 0.035).all()


def test_the_twelve_published_ratios(study):
    means = study.runs.groupby("scenario")["infection_ratio"].mean()
    found = np.array([[means[f"{name} {t}"] for t in TARGETS] for name in PUBLISHED])
    errors = np.abs(found - list(PUBLISHED.values()))
    assert errors.mean() <= 0.02
    assert errors.max() <= 0.04
    assert (found[1] < found[0]).all()


def test_the_head_count_holds_and_trips_arrive(study):
    daily, runs = study.daily, study.runs
    gone = ~daily["scenario"].str.startswith("basic") & (daily["date"] >= "2020-01-25")
    assert (daily["on_board"] == 354 - 2 * gone).all()
    assert (runs["trips"] > 354 * 13 * 6).all()
    assert (runs["trips_not_arrived"] <= runs["trips"] / 1000).all()
