"""The cases of some finished runs, with what the result's tables ask of each."""

import numpy as np

from shipsim._crowd.roster import Roster
from shipsim._disease.outbreak.arrays import NO_CASE, ROUTES
from shipsim._disease.outbreak.course import Outbreaks
from shipsim._modes.crowd.records import Rows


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
        self.left_infected = (self.left < cases["recovered"]) & (
            ~self.of_crew | np.isfinite(cases["left"])
        )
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
