"""Fang et al.'s twelve ratios on the river cruiser, as it is and with tables 0.8 m across."""

import runpy
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

import shipsim
from shipsim._making import furniture

ROOT = Path(__file__).parents[1]

if __name__ == "__main__":
    paper = runpy.run_path(str(ROOT / "tests/test_fang_2020.py"))
    for width_m in (0.4, 0.8):
        with patch.object(furniture, "table", partial(furniture.table, width_m=width_m)):
            ship = runpy.run_path(str(ROOT / "decks/river_cruiser.py"))["draw"]()
        scenarios = [
            shipsim.load_scenario(name, {"ship": ship, "masks.target": t, "name": f"{name} {t}"})
            for name in paper["PUBLISHED"]
            for t in paper["TARGETS"]
        ]
        runs = shipsim.compare(scenarios, runs=5).runs
        ratios = runs.groupby("scenario", sort=False)["infection_ratio"].mean().to_numpy()
        errors = np.abs(ratios - np.ravel(list(paper["PUBLISHED"].values())))
        lost = runs["trips_not_arrived"].sum() / runs["trips"].sum()
        print(f"Tables of {width_m} m:", ratios.reshape(2, -1).round(3), sep="\n")
        print(f"Mean error {errors.mean():.3f}, largest {errors.max():.3f}; trips lost {lost:.1%}")
