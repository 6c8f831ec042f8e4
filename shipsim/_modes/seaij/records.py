"""From the kernel's logs to outcomes and daily figures."""

import numpy as np

from shipsim._base.records import RunRecord
from shipsim._modes.seaij import layout as at
from shipsim._modes.seaij.cabins import Floats
from shipsim._modes.seaij.engine import simulate
from shipsim._modes.seaij.setup import Setup

_STATES = ("susceptible", "exposed", "asymptomatic", "symptomatic")
_CLASSES = {"asymptomatic": (at.BY_A, at.NEW_A), "symptomatic": (at.BY_I, at.NEW_I)}


def cabin_records(setup: Setup, points: Floats) -> list[RunRecord]:
    """A run for each row of parameters."""
    logs = simulate(points, setup.voyage)
    return [_record(setup, *pair) for pair in zip(logs, setup.distances(logs), strict=True)]


def _record(setup: Setup, log: Floats, distance: float) -> RunRecord:
    ship, carriers = log.sum(axis=1), setup.keys.carriers
    so_far = ship.cumsum(axis=0)
    infected = carriers + so_far[:, at.INFECTED]
    daily = {
        "infection_ratio": np.minimum(infected / (setup.people + carriers), 1),
        "infected": infected,
        "cases": so_far[:, at.NEW_I] + so_far[:, at.ISOLATED_A],
        "in_room": so_far[:, at.IN_ROOM],
        "exposed_leavers": so_far[:, at.LEFT_E],
    }
    outcomes = {name: column[-1] for name, column in daily.items()}
    by_carriers, ill = ship[:, at.BY_CARRIERS], setup.voyage.plan[:, at.CARRIERS_I] > 0
    outcomes |= {
        "distance": distance,
        "in_room_share": _ratio(outcomes["in_room"], infected[-1] - carriers),
        "infected_passengers": carriers + log[:, 0, at.INFECTED].sum(),
        "infected_crew": log[:, 1, at.INFECTED].sum(),
        "by_carriers_before_onset": by_carriers[~ill].sum(),
        "by_carriers_after_onset": by_carriers[ill].sum(),
        **_r0_by_class(log, setup.voyage.quarantine_day),
    }
    daily |= {name: ship[:, state] for state, name in enumerate(_STATES)}
    daily["isolated"] = so_far[:, at.ISOLATED_A] + so_far[:, at.ISOLATED_I]
    daily["left"] = so_far[:, at.LEFT]
    return RunRecord(
        {name: float(value) for name, value in outcomes.items()},
        {"daily": {"day": np.arange(1, len(log) + 1), **daily}},
    )


def _r0_by_class(log: Floats, quarantine_day: int) -> dict[str, float]:
    """The infections that a class causes in a stage, over those who became able to in it."""
    found = {}
    for prefix, stage in (
        ("r0", slice(quarantine_day - 1)),
        ("re", slice(quarantine_day - 1, None)),
    ):
        for group, who in enumerate(("passengers", "crew")):
            for state, (caused, entered) in _CLASSES.items():
                entrants = np.append(0, log[:-1, group, entered])[stage].sum()
                found[f"{prefix}_{state}_{who}"] = _ratio(log[stage, group, caused].sum(), entrants)
    return found


def _ratio(some: float, among: float) -> float:
    return some / among if among > 1e-9 else np.nan
