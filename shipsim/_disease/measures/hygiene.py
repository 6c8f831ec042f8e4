"""Measures against what passes by hand: washing, cleaning and served buffets."""

import math

import numpy as np

from shipsim._disease.measures.measure import Measure
from shipsim._scenario import policies


class HandWashing(Measure[policies.HandWashing]):
    """Each person washes with that chance, and a greater share keeps all of a lesser."""

    def act(self) -> None:
        self.state.board.runs["washing_share"][self.in_force] = self.keys.share
        self.use("washing_days", self.keys.share * self.state.count_aboard())


class Cleaning(Measure[policies.Cleaning]):
    """At set times in some rooms, and in every room as a voyage ends."""

    def act(self) -> None:
        state, runs = self.state, self.state.board.runs
        runs["cleaning"][self.in_force] = _hazard(self.keys.efficacy)
        areas, terms = state.setup.layout.ship.areas_m2, state.world.terms[0]
        rounds = np.isfinite(terms["cleaned_at"]).sum() * (self.keys.efficacy > 0)
        self.use("cleaned_m2", rounds * areas[state.world.rooms["cleaned"]].sum())
        if state.day % state.scenario.days == 0:
            runs["scrub"][self.in_force] = _hazard(self.keys.turnaround_efficacy)
            self.use("cleaned_m2", areas.sum() * (self.keys.turnaround_efficacy > 0))


class ServedBuffets(Measure[policies.ServedBuffets]):
    """Diners queue as before, and touch less."""

    def act(self) -> None:
        self.state.board.runs["past_serving"][self.in_force] = 1 - self.keys.efficacy
        self.use("served_buffet_days", self.state.world.rooms["buffet"].sum())


def _hazard(efficacy: float) -> float:
    return -math.log1p(-efficacy) if efficacy < 1 else math.inf
