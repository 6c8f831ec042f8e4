"""One run of a scenario, as a Mesa model that the user steps."""

import warnings
from typing import Any

import mesa
import pandas as pd

from shipsim._api.arguments import whole_number
from shipsim._base.errors import Caution, InputError
from shipsim._base.progress import Silent
from shipsim._crowd.programme import Programme
from shipsim._modes.crowd.day_facts import DayFacts
from shipsim._modes.crowd.one_run import one_run
from shipsim._scenario.load import ScenarioLike, load_scenario
from shipsim._scenario.schema import MAX_RUNS, date_of, last_day, origin
from shipsim._study import design
from shipsim._study.run import prepare


class Voyage(mesa.Model):
    """One run of a crowd scenario, a day to a step, with just the numbers that `run` gives it.

    Its `agents` are the scenario's `Person`s. Each later voyage makes them anew, in the same berths
    and under the same names.

    Args:
        scenario: A scenario, a bundled name or a path.
        run: Which replicate, from 1.
        seed: By default, the scenario's `seed`.

    Raises:
        InputError: If the scenario is wrong, or is in a mode where nobody walks.
    """

    _programme: Programme

    def __init__(self, scenario: ScenarioLike, *, run: int = 1, seed: int | None = None) -> None:
        super().__init__()
        loaded, run = load_scenario(scenario), whole_number("run", run, MAX_RUNS)
        if loaded.mode != "crowd":
            raise InputError(
                f"{origin(loaded).label} is in {loaded.mode} mode, where nobody walks. Give Voyage "
                "a crowd scenario, or use shipsim.run."
            )
        plan = design.single(loaded, run if run > loaded.runs else None, seed)
        for note in prepare(plan, None, None, Silent())[1]:
            if isinstance(note, Caution):
                warnings.warn(str(note), RuntimeWarning, stacklevel=2)
        self.__run = one_run(plan.scenarios[0], run, host=self)
        self.__refusal = ""
        self._programme.facts = DayFacts(self.__run)
        self.__mesas_step, self.__dict__["step"] = self.step, self._step_unless_over

    @property
    def day(self) -> int:
        """The last day that is over, or 0. Days run on through the voyages."""
        if self._programme.facts is None:  # People who are planning see what they do in any run.
            return self._programme.day
        return self.__run.day

    @property
    def infection_ratio(self) -> float:
        """The share of everyone who embarks that has been infected so far."""
        course = self.__run.course
        if course.daily:
            return float(course.daily["infection_ratio"][-1][0])
        return float(self.__run.risks().sum() / max(course.embarked[0], 1))

    @property
    def daily(self) -> pd.DataFrame:
        """A row for each day so far, with the columns of daily.csv that are known as it ends."""
        course = self.__run.course
        days = range(1, len(course.daily.get("infected", ())) + 1)
        dates = [str(date_of(course.scenario, day)) for day in days]
        figures = {name: [row[0] for row in rows] for name, rows in course.daily.items()}
        return pd.DataFrame({"day": days, "date": dates, **figures})

    def step(self) -> None:
        """Go through one day: the measures act, everyone plans and walks, and infection spreads.

        Raises:
            InputError: If the last day is over, or an error stopped an earlier one.
        """
        self.__refuse_if_over()
        run, self.__refusal = self.__run, f"An error stopped day {self.day + 1} part way."
        self._programme.facts = None
        run.step()
        self._programme.facts = DayFacts(run)
        self.__refusal = ""
        if self.day == last_day(run.course.scenario):
            self.running = False
            self.__refusal = f"The voyage ended with day {self.day}, and `running` is False."
            run.close()

    def _step_unless_over(self, *args: Any, **keywords: Any) -> None:
        """Once a step has raised, Mesa 3.5 calls no other, so `run_model` would never end."""
        self.__refuse_if_over()
        self.__mesas_step(*args, **keywords)

    def __refuse_if_over(self) -> None:
        if self.__refusal:
            raise InputError(f"{self.__refusal} Make a new Voyage to sail again.")

    def __repr__(self) -> str:
        course = self.__run.course
        return (
            f"<Voyage of {course.scenario.name!r}, run {course.batch.runs[0]}: "
            f"day {self.day} of {last_day(course.scenario)}>"
        )
