"""Outbreaks that are simple enough to work out by hand."""

import numpy as np
import pandas as pd
from builders import door, room, scenario_on

import shipsim
from shipsim._disease.outbreak.course import Outbreaks
from shipsim._modes.crowd.crowds import library_of

BARE_DISEASE = """
latent_days = 300
duration_shape = 1000
presymptomatic_days = 0
infectious_days = 30
asymptomatic_share = 0
reported_share = 0
"""
"""It has no route. A first carrier is ill from the start, and nobody else turns infectious."""
NOT_IN_CABINS = {"cabin_weight": 0}
"""Where a source sleeps alone, this only spares the time of hits that could land on nobody."""


def bare(folder, parts, schedule=(), outbreak=None, **keys):
    """Person 1 carries the bare disease, to which `outbreak` adds. None as a schedule is none."""
    (folder / "bare.toml").write_text(BARE_DISEASE)
    keys = {"infection__rule": "outbreak", "infection__carriers": ["1"], "walks": 1} | keys
    outbreak = {"disease": folder / "bare.toml"} | (outbreak or {})
    return scenario_on(folder, parts, schedule=schedule, outbreak=outbreak, **keys)


def hall_and_cabins(kind="leisure", **properties):
    """180 m2 and 810 m3, with two single cabins."""
    return [
        room(kind, "Hall", (0, 0, 18, 10), height_m=4.5, capacity=4, **properties),
        *(room("cabin", f"C{n}", (2 * n, -2, 2 * n + 2, 0), capacity=1) for n in (1, 2)),
        *(door((2 * n + 0.4, 0), (2 * n + 1.6, 0)) for n in (1, 2)),
    ]


def visit(people, start, end, place="Hall", day=""):
    """Rows of a schedule."""
    return [(p, time, to, day) for p in people for time, to in ((start, place), (end, "cabin"))]


def sailed(scenario, runs, **changes):
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    scenario = shipsim.load_scenario(scenario, changes)
    course = Outbreaks(scenario, library_of(scenario), range(1, runs + 1))
    course.sail(scenario.days * scenario.voyages)
    return course


def cases_of(scenario, runs, **changes):
    return pd.DataFrame(sailed(scenario, runs, **changes).cases())


def assert_shares(found, chances, trials):
    """To 3.5 standard errors, so a chance of 0 or 1 must be met exactly."""
    chances = np.asarray(chances, float)
    allowed = 3.5 * np.sqrt(chances * (1 - chances) / trials)
    assert (abs(np.asarray(found) - chances) <= allowed).all(), f"{found} is not {chances}"


def assert_chances(scenario, *chances, runs=6000):
    """Those of being infected, for everyone after person 1."""
    found = (sailed(scenario, runs).batch.state.case_of[:, 1:] >= 0).mean(axis=0)
    assert len(found) == len(chances)
    assert_shares(found, chances, runs)


def assert_doses(scenario, *doses, runs=6000):
    """A dose D infects with the chance 1 - exp(-D)."""
    assert_chances(scenario, *-np.expm1(-np.array(doses, float)), runs=runs)
