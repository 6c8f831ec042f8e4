"""The risk rule of Fang et al. (2020).

When j has been close to i for an unbroken time dt:

    R_j = max(R_j, min(max_risk, f_day(i) * f_time * (1 - S_i) * (1 - S_j) * R_i))
    f_day(i) = min(whole days since i's risk first rose above 0 / incubation_days, 1)
    f_time   = min(dt / contact_minutes, 1)
"""

import numpy as np
from numpy.typing import NDArray

from shipsim._base.jit import lean_kernel
from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import Setup
from shipsim._crowd.walking.engine import WalkedDay
from shipsim._crowd.walking.state import TICKS_PER_S, Records
from shipsim._disease.course import PASSED, Course
from shipsim._disease.outbreak.constants import effects_of
from shipsim._scenario.schema import Scenario


class RiskCourse(Course):
    """Everyone's risk through one run. Call `begin_day` before each is walked, then `end_day`."""

    def __init__(self, scenario: Scenario, setup: Setup, run: int) -> None:
        super().__init__(scenario, setup, [run], walk=run)
        self.risk = np.zeros(len(setup.roster))
        self.risk[self.batch.carriers[0]] = 1.0
        self.passed: list[Records] = []
        """What was passed on each day, in order of time."""
        self._exposed_on = np.where(self.risk > 0, 1.0, np.inf)
        self._effects = effects_of(scenario, self.batch.aboard)

    def begin_day(self, day: int) -> Orders:
        """Put the day's measures in force, and return those that the walk must obey."""
        return self.control.morning(day)[0].orders

    def end_day(self, today: WalkedDay) -> None:
        """Apply the day's contacts. First carriers who leave count as 0 from then."""
        params, state = self.scenario.infection, self.batch.state
        self.risk_at_dawn, self.ashore_at_dawn = self.risk.copy(), state.ashore[0].copy()
        mixing = ~(state.ashore[0] | state.isolated[0])
        f_day = np.minimum(np.maximum(today.day - self._exposed_on, 0) / params.incubation_days, 1)
        passed = np.zeros(len(today.contacts), PASSED)
        count = pass_risk(
            today.contacts,
            self.risk,
            f_day * mixing,
            state.susceptibility[0] * mixing,
            np.where(state.masked[0], self._effects["through_mask"], 1.0),
            self._effects["masks_off"],
            state.crew,
            self.batch.setup.layout.grid.room,
            params.contact_minutes * 60.0 * TICKS_PER_S,
            float(params.max_risk),
            passed,
        )
        self.passed.append(passed[:count].copy())
        self._exposed_on[(self.risk > 0) & np.isinf(self._exposed_on)] = today.day
        trips = (today.head_count, today.arrived, today.missed, today.unfinished)
        self._count_trips(np.zeros(1, np.int64), trips)
        if self.survey:
            self.survey.add(today.stays, today.first_tick, today.traffic, today.waits)
        self._sign(today.contacts)
        confined = self._confined()
        self._tally_the_day()
        if (leaving := self._carriers_leave()) is not None:
            self.risk[leaving[0]] = 0
        self._write_up(self.risk.sum(keepdims=True), confined)


@lean_kernel
def pass_risk(
    contacts: Records,
    risk: NDArray[np.float64],
    f_day: NDArray[np.float64],
    susceptibility: NDArray[np.float32],
    through_mask: NDArray[np.float64],
    masks_off: NDArray[np.bool_],
    crew: NDArray[np.int8],
    room_of_cell: NDArray[np.int32],
    full_ticks: float,
    max_risk: float,
    passed: Records,
) -> int:
    """Take the contacts in turn, and return how many entries of `passed` they filled."""
    count = 0
    for contact in contacts:
        # Risk can only pass from the higher to the lower.
        a, b = contact["a"], contact["b"]
        i, j = (a, b) if risk[a] > risk[b] else (b, a)
        f_time = min((contact["end"] - contact["start"]) / full_ticks, 1.0)
        bare = masks_off[room_of_cell[contact["cell"]]]
        passing = susceptibility[j] * (
            (1.0 if bare[crew[i]] else through_mask[i])
            * (1.0 if bare[crew[j]] else through_mask[j])
        )
        offered = min(max_risk, f_day[i] * f_time * passing * risk[i])
        if offered > risk[j]:
            entry = passed[count]
            entry["tick"], entry["cell"] = contact["end"], contact["cell"]
            entry["person"], entry["source"], entry["amount"] = j, i, offered - risk[j]
            risk[j] = offered
            count += 1
    return count
