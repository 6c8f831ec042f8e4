"""The course of infection under one scenario, over a walk that others may share."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.setup import Setup
from shipsim._crowd.voyage import Voyage
from shipsim._crowd.walking.state import Records
from shipsim._errors import InputError
from shipsim._infection.risk import RiskRule
from shipsim._modes.base import Columns, RunRecord
from shipsim._policies.masks import masked_share, wearers
from shipsim._random import stream
from shipsim._scenario.schema import Scenario, day_number


class Course:
    """Call `begin_day` before each day is walked, and `end_day` after."""

    risk_at_dawn: NDArray[np.float64]
    """Everyone's risk at the midnight that began the day last walked."""
    passed: Records
    """What was passed on during that day, in order of time."""

    def __init__(self, scenario: Scenario, setup: Setup, run: int) -> None:
        self.scenario, self._setup = scenario, setup
        people = len(setup.roster)
        self._carriers = first_carriers(scenario, setup, run)
        self.rule = RiskRule(scenario.infection, people, self._carriers)
        self.aboard = np.ones(people, np.bool_)
        self.present = self.aboard.copy()
        """Who took part in the day last walked."""
        self.masked = np.zeros(people, np.bool_)
        order = stream(scenario.seed, run, "masks").permutation(people)
        self._mask_order = order[scenario.masks.carriers | ~np.isin(order, self._carriers)]
        self._daily: dict[str, list[float]] = defaultdict(list)
        self._passed_on: dict[int, float] = defaultdict(float)
        self._trips = (0, 0)

    def begin_day(self, day: int) -> None:
        """Put the day's measures in force."""
        masks = self.scenario.masks
        share = masked_share(masks, day + 1 - day_number(self.scenario, masks.from_ or 1))
        self.masked[wearers(self._mask_order, share, len(self.masked))] = True

    def end_day(self, voyage: Voyage) -> None:
        """Spread infection over the day just walked, and let the day's leavers go."""
        today, scenario = voyage.today, self.scenario
        self.present = self.aboard.copy()
        self.risk_at_dawn = self.rule.risk.copy()
        self.passed = self.rule.spread(today, self.present, self.masked * scenario.masks.efficacy)
        cells, which = np.unique(self.passed["cell"], return_inverse=True)
        amounts = np.bincount(which, self.passed["amount"])
        for cell, amount in zip(cells.tolist(), amounts.tolist(), strict=True):
            self._passed_on[cell] += amount
        leave = scenario.infection.carriers_leave
        if leave is not None and today.day == day_number(scenario, leave):
            cabins = self._setup.roster.cabins
            self.aboard &= ~np.isin(cabins, cabins[self._carriers])
            self.rule.risk[~self.aboard] = 0
        counted = {name: values[-1] for name, values in voyage.datacollector.model_vars.items()}
        self._trips = (counted["arrived"] + counted["not_arrived"], counted["not_arrived"])
        figures = {
            "day": today.day,
            "infection_ratio": self.rule.risk.mean(),
            "infected": self.rule.risk.sum(),
            "on_board": counted["head_count"] - (~self.aboard).sum(),
            "masked": (self.masked & self.aboard).sum(),
        }
        for name, value in figures.items():
            self._daily[name].append(value)

    def record(self, voyage: Voyage) -> RunRecord:
        """The run as it stands."""
        roster, rooms = self._setup.roster, self._setup.layout.ship.rooms
        homes: Columns = {
            "cabin": [rooms[cabin].name for cabin in roster.cabins],
            "deck": [rooms[cabin].deck for cabin in roster.cabins],
        }
        outcomes = {name: self._daily[name][-1] for name in ("infection_ratio", "infected")}
        outcomes |= {
            "embarked": len(roster),
            "trips": self._trips[0],
            "trips_not_arrived": self._trips[1],
        }
        people: Columns = {"person": roster.names, "role": roster.roles, **homes}
        people |= {"risk": self.rule.risk, "speed": voyage.speeds[:, 0].round(4)}
        share_of_cabin = self.rule.risk / np.bincount(roster.cabins)[roster.cabins]
        tallies = {"cabins": homes | {"risk": share_of_cabin}, "places": self._places()}
        return RunRecord(outcomes, {"daily": dict(self._daily), "people": people}, tallies)

    def _places(self) -> Columns:
        """Where infection was passed on, to the nearest square of three cells."""
        layout = self._setup.layout
        cells = np.array(list(self._passed_on), np.int64)
        rooms = [layout.ship.rooms[room] for room in layout.grid.room[cells]]
        corner, side_m = np.array(layout.ship.bounds[:2]), 1.2
        x, y = (corner + ((layout.xyz[cells, :2] - corner) // side_m + 0.5) * side_m).round(2).T
        return {
            "deck": np.array([room.deck for room in rooms], np.int64),
            "place": np.array([room.name for room in rooms], np.str_),
            "kind": np.array([room.kind for room in rooms], np.str_),
            "x": x,
            "y": y,
            "infected": np.array(list(self._passed_on.values()), np.float64),
        }


def first_carriers(scenario: Scenario, setup: Setup, run: int) -> NDArray[np.intp]:
    """The persons named, or so many drawn from the passengers, and then from the crew."""
    carriers, roster = scenario.infection.carriers, setup.roster
    where = f"{scenario._source}: infection.carriers"
    if not isinstance(carriers, int):
        return np.array([roster.find(name, where) for name in carriers], np.intp)
    if carriers > len(roster):
        raise InputError(
            f"{where} is {carriers}, but only {len(roster)} people are on board. Lower it, or "
            f"write [{carriers}] for the person of that name."
        )
    draws = stream(scenario.seed, run, "carriers").random(len(roster))
    return np.argsort(draws + roster.crew)[:carriers]
