"""From finished runs to the rows of the result's tables.

First come those that both rules have. An outbreak adds its outcomes, who infected whom, and
groups.csv: the people and the infected by role, job, deck, cabin mates, place and route.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._base.records import CHECKSUMS, Piece, Table
from shipsim._crowd.roster import Roster
from shipsim._crowd.setup import Setup
from shipsim._disease.course import Course
from shipsim._disease.outbreak.arrays import BOARDED, NO_CASE, OUTCOMES
from shipsim._disease.outbreak.course import Outbreaks
from shipsim._disease.risk import RiskCourse
from shipsim._interventions._base import worst_share
from shipsim._params.outbreak import CABIN_STATES, ROUTES, THRESHOLDS, took_off
from shipsim._ship.layout import Layout

Rows = NDArray[np.intp]
_ALL = slice(None)


def risk_piece(course: RiskCourse) -> Piece:
    """One run under the risk rule."""
    passed, numbers = np.concatenate(course.passed), course.batch.runs
    risks = np.tile(course.risk, len(listed_rows(course, numbers)))
    piece = common_piece(course, numbers, risks, course.risk, np.arange(len(course.risk)))
    piece["runs"] |= cost_columns(course)
    return piece | {"places": places(course.batch.setup.layout, passed["cell"], passed["amount"])}


def signed(course: Course) -> Piece:
    """Under a user's code, which has one run at a time, each day's checksum."""
    sums = np.array(course.checksums, np.int64)
    table = {"run": np.full(len(sums), course.batch.runs[0]), "checksum": sums}
    return {CHECKSUMS: table} if len(sums) else {}


def cost_columns(course: Course) -> Table:
    """What each run used, and its cost. They come last, so that no older column moves."""
    return course.uses() | {"cost": course.cost()}


def listed_rows(course: Course, numbers: Sequence[int]) -> NDArray[np.intp]:
    """The rows of the runs whose people are listed, given the numbers that the runs go under."""
    most = course.scenario.detail_runs
    return np.flatnonzero(np.array(numbers) <= (np.inf if most is None else most))


def common_piece(
    course: Course,
    numbers: Sequence[int],
    risks: NDArray[np.float64],
    total: NDArray[np.float64],
    berths: Rows,
) -> Piece:
    """`berths` has the roster's number of everyone booked, and `risks` theirs in each listed run.

    `total` is the risk in each berth, added up over all the runs.
    """
    setup, days, run = course.batch.setup, course.batch.day, np.array(numbers)
    daily = {name: np.stack(values, axis=1) for name, values in course.daily.items()}
    _, arrived, missed, unfinished = course.trips.T
    runs = {
        "run": run,
        **{name: daily[name][:, -1] for name in ("infection_ratio", "infected")},
        "embarked": course.embarked,
        "trips": arrived + missed + unfinished,
        "trips_not_arrived": missed + unfinished,
        "confined_days": daily["confined"].sum(axis=1),
        "evacuated": daily["evacuated"][:, -1],
    }
    who = setup.particulars | {"speed": setup.gait(course.batch.walk).speeds[:, 0].round(4)}
    shown = run[listed_rows(course, numbers)]
    listed = {name: np.tile(values[berths], len(shown)) for name, values in who.items()}
    listed |= {"run": shown.repeat(len(berths)), "risk": risks}
    heads, ranks = np.unique(setup.roster.cabins, return_index=True)[1], setup.roster.cabin_ranks
    of_people = ("run", "person", "role", "cabin", "deck", "risk", "job", "speed")
    piece: Piece = {
        "runs": runs,
        "daily": {"run": run.repeat(days), "day": np.tile(np.arange(1, days + 1), len(run))}
        | {name: values.ravel() for name, values in daily.items()},
        "people": {name: listed[name] for name in of_people},
        "cabins": {name: who[name][heads] for name in ("cabin", "deck", "role")}
        | {"risk": np.bincount(ranks, total) / np.bincount(ranks)},
    }
    if started := course.control.started():
        shares = np.array([*started.values()], float)
        piece["measures"] = {"measure": np.array([*started]), "started": shares}
    if course.survey:
        for name, table in course.survey.tables().items():
            piece[name] = {"run": np.ones(len(table["deck"]), int), **table}
    return piece


def places(layout: Layout, cells: NDArray[np.int32], amounts: NDArray[np.float64] | None) -> Table:
    """Where infection was passed on, to the nearest square."""
    keys = layout.squares[cells] + (layout.grid.room[cells].astype(np.int64) << 32)
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    found = layout.middles(layout.squares[cells[first]]) | rooms_of(layout, cells[first])
    found["infected"] = np.bincount(which, amounts).astype(np.float64)
    return {name: found[name] for name in ("deck", "place", "kind", "x", "y", "infected")}


def rooms_of(layout: Layout, cells: NDArray[np.int32]) -> Table:
    """The `place`, `kind` and `deck` of each cell."""
    numbers, which = np.unique(layout.grid.room[cells], return_inverse=True)
    rooms = [layout.ship.rooms[number] for number in numbers]
    return {
        "place": np.array([room.name for room in rooms], np.str_)[which],
        "kind": np.array([room.kind for room in rooms], np.str_)[which],
        "deck": np.array([room.deck for room in rooms], np.int64)[which],
    }


class Cases:
    """Arrays have an entry for each case, run after run."""

    def __init__(self, course: Outbreaks) -> None:
        batch, roster = course.batch, course.batch.setup.roster
        counts = batch.state.runs["cases"]
        self.runs, self.records = len(counts), course.cases()
        cases = self.records
        self.row = np.arange(self.runs).repeat(counts)
        self.of_crew = roster.crew[cases["person"]]
        self.berths, self.voyages = _everyone(roster, batch.voyage + 1)
        """For everyone who was booked: their number on the roster, and their voyage, from 0."""
        voyage, ranks = cases["voyage"].astype(np.intp), np.cumsum(~roster.crew) - 1
        later = len(roster) + (voyage - 1) * batch.heads[0] + ranks[cases["person"]]
        self.who = np.where(voyage > 0, later, cases["person"])
        """Their number among those."""
        self.ill = batch.fell_ill(cases)
        self.left = np.minimum(cases["left"], batch.voyage_ends(cases))
        leaves = ~self.of_crew | np.isfinite(cases["left"])
        self.left_infected = leaves & (self.left < cases["recovered"])
        self.caught = cases["route"] < len(ROUTES)
        """Who was infected on board."""
        self.has_source = cases["source"] != NO_CASE
        self.source = (np.cumsum(counts) - counts)[self.row] + cases["source"]
        """The entry of the case who infected them, if they have one."""
        self.infected_on = np.floor(cases["infected"]).astype(np.int64) + 1
        self.onset_on = np.maximum(np.ceil(cases["onset"]), self.infected_on)

    def count(self, which: np.ndarray) -> Rows:
        """By run."""
        return np.bincount(self.row[which], minlength=self.runs)

    def count_by(self, steps: np.ndarray, length: int, which: np.ndarray | slice) -> Rows:
        """By run, and then by each case's step, such as a day or a voyage, from 0."""
        cells = self.row[which] * length + steps[which].astype(np.int64)
        return np.bincount(cells, minlength=self.runs * length).reshape(self.runs, length)


def _everyone(roster: Roster, voyages: int) -> tuple[Rows, Rows]:
    passengers, first = np.flatnonzero(~roster.crew), np.arange(len(roster))
    berths = np.concatenate([first, np.tile(passengers, voyages - 1)])
    return berths, np.concatenate([0 * first, np.arange(1, voyages).repeat(len(passengers))])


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
    ill_on = np.where(cases.ill, cases.onset_on, 1)
    columns = {
        "voyage": np.tile(np.arange(1, count + 1), cases.runs),
        "infected": _infected_by_voyage(course, cases),
        "symptomatic": cases.count_by((ill_on - 1) // days, count, cases.ill),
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


def groups_table(setup: Setup, cases: Cases) -> Table:
    """A tally over all the runs."""
    columns = zip(*_of_people(setup, cases), *_of_infections(setup, cases), strict=True)
    return dict(zip(("by", "group", "of", "count"), map(np.array, columns), strict=True))


def _of_people(setup: Setup, cases: Cases) -> Iterator[tuple[str, str, str, float]]:
    infected = np.bincount(cases.records["person"], minlength=len(setup.roster))
    booked = cases.runs * np.bincount(cases.berths)
    counts: dict[str, Any] = {"cabin mates": (CABIN_STATES, *_by_mates(setup, cases))}
    for by in ("role", "job", "deck"):
        names, group = np.unique(setup.particulars[by], return_inverse=True)
        counts[by] = names, np.bincount(group, booked), np.bincount(group, infected)
    for by, columns in counts.items():
        for name, people, count in zip(*columns, strict=True):
            if people:
                yield by, str(name), "people", float(people)
                yield by, str(name), "infected", float(count)


def _of_infections(setup: Setup, cases: Cases) -> Iterator[tuple[str, str, str, float]]:
    cells, routes = (cases.records[name][cases.caught] for name in ("cell", "route"))
    by_room, rooms = np.bincount(setup.layout.grid.room[cells]), setup.layout.ship.rooms
    kinds, kind = np.unique([room.kind for room in rooms[: len(by_room)]], return_inverse=True)
    for by, names, found in (
        ("kind", kinds.tolist(), np.bincount(kind, by_room)),
        ("route", ROUTES, np.bincount(routes, minlength=len(ROUTES))),
    ):
        yield from ((by, g, "infected", float(n)) for g, n in zip(names, found, strict=True) if n)


def _by_mates(setup: Setup, cases: Cases) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """The people, and the infected, in each of CABIN_STATES. Only cabins with a case differ."""
    ranks, states, ill = setup.roster.cabin_ranks, len(CABIN_STATES), cases.ill
    cabins = ranks[cases.berths] + cases.voyages * (ranks.max() + 1)
    cabin, sizes = cabins[cases.who], np.bincount(cabins)
    keys = cases.row * len(sizes) + cabin
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    size, caught, fell_ill = sizes[cabin[first]], np.bincount(which), np.bincount(which, ill)
    own = (size[which] > 1).astype(int) + (caught[which] > 1) + (fell_ill[which] > ill)
    infected = np.bincount(own, minlength=states)
    spared = np.bincount(2 + (fell_ill > 0), size - caught, states)
    everyone = cases.runs * np.bincount(sizes > 1, sizes, states)
    return infected + spared + everyone - np.bincount(size > 1, size, states), infected
