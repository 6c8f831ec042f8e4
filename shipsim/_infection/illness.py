"""The course of each person's infection: latent, infectious, perhaps ill, and recovered."""

import numpy as np
from numpy.typing import NDArray

from shipsim._scenario.outbreak import Outbreak


class Illness:
    """Times are in days since the voyage began, and infinite for what has not been set going.

    Everyone's durations are drawn at the start, so a person has the same course under any policy.
    """

    def __init__(
        self,
        settings: Outbreak,
        people: int,
        carriers: NDArray[np.intp],
        random: np.random.Generator,
    ) -> None:
        before = settings.presymptomatic_days
        means = np.array([settings.latent_days, before, settings.infectious_days - before])
        self.gets_symptoms = random.random(people) >= settings.asymptomatic_share
        shape = settings.duration_shape
        self._stages = random.gamma(shape, 1 / shape, (people, 3)) * means
        # The first carriers board as they turn infectious, and take the typical course.
        self._stages[carriers], self.gets_symptoms[carriers] = means * (0, 1, 1), True
        self.infectiousness = np.where(self.gets_symptoms, 1, settings.asymptomatic_infectiousness)
        self.infected, self.infectious, self.onset, self.recovered = np.full((4, people), np.inf)
        self.begin(carriers, np.zeros(len(carriers)))

    def begin(self, people: NDArray[np.integer], times: NDArray[np.float64]) -> None:
        """Infect people. Days are worked out whole, so none is infectious before midnight."""
        latent, before, after = self._stages[people].T
        start = np.maximum(times + latent, np.ceil(times))
        self.infected[people], self.infectious[people] = times, start
        self.onset[people] = np.where(self.gets_symptoms[people], start + before, np.inf)
        self.recovered[people] = start + before + after

    def symptomatic(self, time: float) -> NDArray[np.bool_]:
        """Who has symptoms at a moment."""
        return (self.onset <= time) & (time < self.recovered)

    def counts(self, time: float) -> dict[str, int]:
        """Everyone who embarked, by their state at a moment."""
        infectious = (self.infectious <= time) & (time < self.recovered)
        states = {
            "susceptible": self.infected > time,
            "latent": (self.infected <= time) & (time < self.infectious),
            "presymptomatic": infectious & self.gets_symptoms & (time < self.onset),
            "symptomatic": self.symptomatic(time),
            "asymptomatic": infectious & ~self.gets_symptoms,
            "recovered": self.recovered <= time,
        }
        return {name: int(state.sum()) for name, state in states.items()}
