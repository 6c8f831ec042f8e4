"""Measures against what passes by hand: washing, cleaning and served buffets."""

import math

from shipsim._disease.measures.measure import Measure
from shipsim._scenario import policies


class HandWashing(Measure[policies.HandWashing]):
    """Each person washes with that chance, and a greater share keeps all of a lesser."""

    def act(self) -> None:
        self.state.board.runs["washing_share"][self.in_force] = self.keys.share


class Cleaning(Measure[policies.Cleaning]):
    """At set times in some rooms, and in every room as a voyage ends."""

    def act(self) -> None:
        state, runs = self.state, self.state.board.runs
        runs["cleaning"][self.in_force] = _hazard(self.keys.efficacy)
        if state.day % state.scenario.days == 0:
            runs["scrub"][self.in_force] = _hazard(self.keys.turnaround_efficacy)


class ServedBuffets(Measure[policies.ServedBuffets]):
    """Diners queue as before, and touch less."""

    def act(self) -> None:
        self.state.board.runs["past_serving"][self.in_force] = 1 - self.keys.efficacy


def _hazard(efficacy: float) -> float:
    return -math.log1p(-efficacy) if efficacy < 1 else math.inf
