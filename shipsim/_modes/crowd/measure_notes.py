"""Words on measures that would otherwise seem free, or could not be carried out, or never begin."""

import json
from collections.abc import Callable, Iterator

import numpy as np

from shipsim._base.records import Table
from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import Setup
from shipsim._crowd.shut_out import shut_out, unfed
from shipsim._disease.measures.command import tables_of, uncertain_starts
from shipsim._disease.measures.movement import cap
from shipsim._modes.base import Caution
from shipsim._modes.crowd.crowds import setup_of
from shipsim._params.outbreak import beds_of
from shipsim._scenario.policies import trigger
from shipsim._scenario.schema import Scenario, origin
from shipsim._ship.plan import CABIN_KINDS

_LOST_TRIPS = 0.01


def measure_notes(scenario: Scenario, setup: Setup) -> Iterator[str]:
    """What can be said before the runs."""
    name, rooms = scenario.name, setup.layout.ship.rooms
    if scenario.quarantine and scenario.quarantine.share and not _can_serve(scenario, setup):
        yield Caution(
            f"{name}: no crew bring meals to the cabins in quarantine, so those in it meet nobody "
            "and it looks better than it could be. Give the ship waiters, who have that duty."
        )
    orders = Orders.none(len(setup.roster), len(rooms))
    for table, keys in (("closures", scenario.closures), ("caps", scenario.caps)):
        if keys is not None:
            cap(setup, orders, keys.places, getattr(keys, "share", 0))
            if not setup.places.public_rooms(keys.places, table):
                yield Caution(f"{name}: the ship has no room that {table}.places names.")
    if (shut := shut_out(setup, orders)).any():
        yield Caution(
            f"{name}: the closed rooms leave {shut.sum():,} people nowhere to go, which counts as "
            "confinement. Nobody brings them meals, as crew would under [quarantine]."
        )
    if hungry := int((unfed(setup, orders) & ~shut).sum()):
        yield Caution(
            f"{name}: the closed rooms leave {hungry:,} people nowhere to eat. They stay in their "
            "cabins at mealtimes, and nobody brings them meals."
        )
    if scenario.infection.rule == "outbreak" and not _can_confirm(scenario):
        waiting = [f"{t}.{key}" for t, k in tables_of(scenario).items() if (key := trigger(k))]
        waiting += ["isolation"] * bool(
            scenario.isolation and scenario.isolation.who == "confirmed"
        )
        if waiting:
            yield Caution(
                f"{name}: no case can be confirmed, so {' and '.join(waiting)} will find none. Add "
                "[testing], or raise outbreak.reported_share."
            )


def notes_on_runs(scenario: Scenario, table: Callable[[str], Table]) -> Iterator[str]:
    """What the runs showed."""
    outcomes = table("runs")
    for name, awaited in uncertain_starts(scenario).items():
        tally = table("measures")
        if not tally["started"][tally["measure"] == name].any():
            why = f"no run had {awaited} in time" if awaited else "see its dates"
            yield f"{name} never started: {why}."
    peaks = outcomes.get("peak_isolated", np.zeros(1))
    if peaks.any() and (over := int((peaks > (spare := spare_cabins(scenario))).sum())):
        where = f", too few in {over:,} of {len(peaks):,} runs" * (len(peaks) > 1)
        yield (
            f"Isolation needs up to {peaks.max():,} spare cabins, and the ship has {spare:,}"
            f"{where}. The isolated were kept from their cabin mates all the same, which "
            "flatters the measure."
        )
    lost = outcomes["trips_not_arrived"].sum() / max(outcomes["trips"].sum(), 1)
    if lost > _LOST_TRIPS and (scenario.caps or scenario.closures):
        yield (
            f"{lost:.0%} of trips found every open room full, and were given up. People miss meals "
            "and outings, which is part of why the measure works."
        )


def spare_cabins(scenario: Scenario) -> int:
    """Those that the ship has for isolation."""
    setup, stated = setup_of(scenario), scenario.medical.isolation_cabins
    cabins = sum(room.kind in CABIN_KINDS for room in setup.layout.ship.rooms)
    return cabins - len(set(setup.roster.cabins)) if stated is None else stated


def medical_json(scenario: Scenario) -> str:
    """The beds and isolation cabins that the ship has, and whether the scenario set each."""
    keys, people = scenario.medical, len(setup_of(scenario).roster)
    counts = {"beds": beds_of(keys, people), "isolation_cabins": spare_cabins(scenario)}
    found = {k: {"count": n, "set": getattr(keys, k) is not None} for k, n in counts.items()}
    return json.dumps(found) + "\n"


def _can_serve(scenario: Scenario, setup: Setup) -> bool:
    roster, keys = setup.roster, scenario.quarantine
    jobs = set(setup.particulars["job"][roster.crew]) if keys and keys.crew_share < 1 else set()
    duties = (outing for job in jobs for outing in scenario.routines[job].values())
    visits = any(d.visit_minutes and d.chance and d.during != "sailing" for d in duties)
    return origin(scenario).person is not None or (visits and setup.schedule is None)


def _can_confirm(scenario: Scenario) -> bool:
    keys, disease = scenario.testing, scenario.outbreak
    tests = keys and keys.per_day and keys.sensitivity != 0
    hastened = scenario.reporting and scenario.reporting.share
    reports = (
        disease.reported_share or hastened or disease.other_reports_per_100k
    ) and not disease.needs_test
    return bool(tests or reports or origin(scenario).policies)
