"""The crowd behind the interface that every mode has."""

import json
from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING

from shipsim._base.progress import Advance, Progress
from shipsim._base.records import MEDICAL, Piece, Table, merged
from shipsim._crowd import survey
from shipsim._modes.base import Cost, Mode
from shipsim._modes.crowd import cost
from shipsim._modes.crowd.checks import check, ignores, medical_json, notes_on_runs
from shipsim._modes.crowd.crowds import library_of, moving_keys, same_crowd, setup_of
from shipsim._modes.crowd.records import outbreak_piece, risk_piece, signed
from shipsim._modes.crowd.sailing import outbreaks, walk_ahead, walk_together, warm_up
from shipsim._scenario.its_ship import ship_of
from shipsim._scenario.schema import Scenario, origin
from shipsim._ship.geojson.collection import ship_to_geojson

if TYPE_CHECKING:
    from shipsim._modes.fits import Fit, FitRequest

_RUNS_PER_TASK, _LISTED_RUNS_PER_TASK = 250, 50


class CrowdMode(Mode):
    """People walk the ship, and infection reads their contacts."""

    recurring_tables = survey.TABLES

    def check(self, scenario: Scenario) -> Sequence[str]:
        return check(scenario)

    def ignores(self, scenario: Scenario, key: str) -> str | None:
        return super().ignores(scenario, key) or ignores(scenario, key)

    def notes_on(self, scenario: Scenario, table: Callable[[str], Table]) -> Sequence[str]:
        return list(notes_on_runs(scenario, table))

    def cost(self, scenarios: Sequence[Scenario]) -> Cost:
        return cost.study_cost(scenarios, self.runs_per_task)

    def fit_cost(self, scenario: Scenario, method: str | None) -> Cost:
        return cost.fit_cost(scenario)

    def runs_per_task(self, scenario: Scenario) -> int:
        if _walks_for_each_run(scenario):
            return 1
        few_listed = scenario.detail_runs is not None and scenario.detail_runs <= _RUNS_PER_TASK / 5
        return max((_RUNS_PER_TASK if few_listed else _LISTED_RUNS_PER_TASK) // scenario.voyages, 1)

    def shared_work(self, scenario: Scenario) -> Hashable:
        came_from = origin(scenario)
        if came_from.policies or not (came_from.person or _walks_for_each_run(scenario)):
            return object()  # The library shares its days already.
        moving = moving_keys(scenario)
        # Outbreaks share whichever days they have in common, and the risk rule a whole walk.
        return same_crowd(scenario), scenario.infection.rule == "risk" and json.dumps(moving)

    def prepare(self, scenarios: Sequence[Scenario], workers: int, progress: Progress) -> None:
        walk_ahead(scenarios, workers, progress)

    def warm_up(self, scenarios: Sequence[Scenario]) -> None:
        for rule in {scenario.infection.rule for scenario in scenarios}:
            warm_up(rule)

    def attachments(self, scenario: Scenario) -> dict[str, str]:
        texts = {"ship.geojson": ship_to_geojson(ship_of(scenario))}
        if scenario.infection.rule == "outbreak":
            texts[MEDICAL] = medical_json(scenario)
        return texts

    def simulate(self, scenarios: Sequence[Scenario], runs: range, advance: Advance) -> list[Piece]:
        pieces: list[list[Piece]] = [[] for _ in scenarios]
        longest = max(scenarios, key=lambda scenario: scenario.days)
        if longest.infection.rule == "outbreak":
            library = library_of(longest)
            for found, scenario in zip(pieces, scenarios, strict=True):
                for finished in outbreaks(scenario, library, runs):
                    found.append(outbreak_piece(finished, finished.batch.runs) | signed(finished))
                    advance(len(finished.batch.runs) / (len(runs) * len(scenarios)))
        else:
            for run in runs:
                for today, courses in walk_together(scenarios, setup_of(longest), run):
                    for found, course in zip(pieces, courses, strict=True):
                        if course.scenario.days == today.day:
                            found.append(risk_piece(course) | signed(course))
                    advance(1 / (len(runs) * longest.days))
        return [merged(found) for found in pieces]

    def fit(self, scenario: Scenario, request: "FitRequest") -> "Fit":
        from shipsim._modes.crowd.fit import fit_scale

        return fit_scale(scenario, request)


def _walks_for_each_run(scenario: Scenario) -> bool:
    """Whether a run may cost a walk. Such runs go out singly, and scenarios share their walks."""
    if scenario.infection.rule != "outbreak" or origin(scenario).policies:
        return True
    return scenario.runs <= (scenario.walks or 2)
