"""What outbreaks add to the result's tables: their outcomes, and who infected whom."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._base.records import Piece, Table
from shipsim._disease.outbreak.arrays import BOARDED, OUTCOMES, ROUTES
from shipsim._disease.outbreak.course import Outbreaks
from shipsim._interventions._base import worst_share
from shipsim._modes.crowd.outbreak_cases import Cases
from shipsim._modes.crowd.outbreak_groups import groups_table
from shipsim._modes.crowd.records import common_piece, cost_columns, listed_rows, places, rooms_of
from shipsim._params.outbreak import THRESHOLDS, took_off

_ALL = slice(None)


def outbreak_piece(course: Outbreaks, numbers: Sequence[int]) -> Piece:
    """Finished runs, which go under these numbers."""
    cases, setup, run = Cases(course), course.batch.setup, np.array(numbers)
    records, listed = cases.records, listed_rows(course, numbers)
    kept = np.isin(cases.row, listed)
    names = np.array([], np.str_) if not len(listed) else _names(course, cases)

    def by_person(values: NDArray[Any], blank: float) -> NDArray[Any]:
        table = np.full((len(listed), len(cases.berths)), blank)
        table[np.searchsorted(listed, cases.row[kept]), cases.who[kept]] = values[kept]
        return table.ravel()

    total = np.bincount(records["person"], minlength=len(setup.roster)) / np.bincount(cases.berths)
    piece = common_piece(course, numbers, by_person(np.ones(len(kept)), 0.0), total, cases.berths)
    confirmed_on = np.where(records["confirmed_on"] > 0, records["confirmed_on"], np.nan)
    piece["people"] |= {
        "person": np.tile(names, len(listed)),
        "infected_day": by_person(cases.infected_on, np.nan),
        "onset_day": by_person(np.where(cases.ill, cases.onset_on, np.nan), np.nan),
        "confirmed_day": by_person(confirmed_on, np.nan),
        "symptomatic": by_person(cases.ill, 0),
        "age": np.tile(setup.ages[cases.berths], len(listed)),
        "severity": by_person(records["outcome"], 0),
    }
    piece["daily"] |= _daily(course, cases)
    piece["runs"] |= _outcomes(course, cases) | cost_columns(course)
    if course.batch.voyage:
        piece["people"]["voyage"] = np.tile(cases.voyages + 1, len(listed))
        piece["daily"]["voyage"] = (piece["daily"]["day"] - 1) // course.scenario.days + 1
        piece["voyages"] = {"run": run.repeat(course.batch.voyage + 1)} | _voyages(course, cases)
    return piece | {
        "infections": {"run": run[cases.row[kept & cases.caught]]}
        | _infections(course, cases, names, kept & cases.caught),
        "places": places(setup.layout, records["cell"][cases.caught], None),
        "groups": groups_table(setup, cases),
    }


def voyage_mark(voyage: int) -> str:
    """A later voyage's passengers have the names of those whose berths they take, and this."""
    return f" (voyage {voyage + 1})" if voyage else ""


def _names(course: Outbreaks, cases: Cases) -> NDArray[np.str_]:
    marks = np.array([voyage_mark(voyage) for voyage in range(course.batch.voyage + 1)])
    return np.char.add(course.batch.setup.particulars["person"][cases.berths], marks[cases.voyages])


def _known_by_voyage(course: Outbreaks) -> NDArray[np.int64]:
    """By run, voyage and role."""
    return np.stack(course.known[course.scenario.days - 1 :: course.scenario.days], axis=1)


def _infected_by_voyage(course: Outbreaks, cases: Cases) -> NDArray[np.intp]:
    voyage = (cases.infected_on - 1) // course.scenario.days
    return cases.count_by(voyage, course.batch.voyage + 1, _ALL)


def _took_off(course: Outbreaks, cases: Cases) -> NDArray[np.int64]:
    """By run and voyage."""
    enough = _infected_by_voyage(course, cases) >= took_off(course.batch.heads.sum())
    return (enough & (cases.count(cases.caught) > 0)[:, None]).astype(np.int64)


def _daily(course: Outbreaks, cases: Cases) -> Table:
    """With each day's cohort come the people whom it went on to infect."""
    days, by_voyage = course.batch.day, _known_by_voyage(course)
    before = (by_voyage.cumsum(axis=1) - by_voyage).repeat(course.scenario.days, axis=1)
    known, cohort = np.stack(course.known, axis=1) + before, cases.infected_on - 1
    columns = {
        "new_infections": cases.count_by(cohort, days, _ALL),
        "onward_infections": cases.count_by(cohort[cases.source], days, cases.has_source),
        "fell_ill": cases.count_by(cases.onset_on - 1, days, cases.ill).cumsum(axis=1),
        "confirmed_passengers": known[..., 0],
        "confirmed_crew": known[..., 1],
    }
    return {name: values.ravel() for name, values in columns.items()}


def _outcomes(course: Outbreaks, cases: Cases) -> Table:
    runs, heads, records = course.batch.state.runs, course.batch.heads, cases.records
    known, unknown = _known_by_voyage(course), 1 if course.scenario.outbreak.severity else np.nan
    severe = (cases.count(records["outcome"] > n) * unknown for n in range(len(OUTCOMES)))
    by_route = cases.count_by(records["route"], BOARDED + 1, _ALL)
    return {
        "confirmed": runs["confirmed"],
        "symptomatic": cases.count(cases.ill),
        **{f"by_{route}": by_route[:, n] for n, route in enumerate(ROUTES) if n},
        "tests": runs["tests"],
        "evacuated_infected": runs["evacuated_infected"],
        "confirmed_passengers": known[..., 0].sum(axis=1),
        "confirmed_crew": known[..., 1].sum(axis=1),
        "other_reports": runs["other_reports"],
        "boarded_infected": by_route[:, BOARDED],
        "turned_away": runs["turned_away"],
        "left_infected": cases.count(cases.left_infected),
        **dict(zip(("admitted", "critical", "deaths"), severe, strict=True)),
        "admitted_on_board": cases.count(records["admitted"] < cases.left) * unknown,
        "peak_beds": runs["peak_beds"] * unknown,
        "peak_cabins": runs["peak_cabins"],
        "peak_isolated": course.peak_isolated,
        "took_off": _took_off(course, cases).max(axis=1),
        **_passed(worst_share(known, heads).max(axis=1)),
    }


def _passed(shares: NDArray[np.float64]) -> Table:
    return {name: (shares >= share).astype(np.int64) for name, share in THRESHOLDS.items()}


def _voyages(course: Outbreaks, cases: Cases) -> Table:
    known, days, count = _known_by_voyage(course), course.scenario.days, course.batch.voyage + 1
    left_on = np.maximum(np.ceil(cases.left), cases.infected_on)
    columns = {
        "voyage": np.tile(np.arange(1, count + 1), cases.runs),
        "infected": _infected_by_voyage(course, cases),
        "symptomatic": cases.count_by(
            (np.where(cases.ill, cases.onset_on, 1) - 1) // days, count, cases.ill
        ),
        "confirmed_passengers": known[..., 0],
        "confirmed_crew": known[..., 1],
        "left_infected": cases.count_by((left_on - 1) // days, count, cases.left_infected),
        "took_off": _took_off(course, cases),
        **_passed(worst_share(known, course.batch.heads)),
    }
    return {name: values.ravel() for name, values in columns.items()}


def _infections(
    course: Outbreaks, cases: Cases, names: NDArray[np.str_], which: NDArray[np.bool_]
) -> Table:
    records = cases.records[which]
    day, share = np.divmod(records["infected"], 1)
    return {
        "day": day.astype(np.int64) + 1,
        "time_s": (share * 86_400).astype(np.int64),
        "person": names[cases.who[which]],
        "source": np.where(cases.has_source[which], names[cases.who[cases.source[which]]], ""),
        "route": np.array(ROUTES)[records["route"]],
        **rooms_of(course.batch.setup.layout, records["cell"]),
    }
