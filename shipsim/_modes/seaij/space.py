"""The SEAIJ parameters that a fit varies, their priors, and their distance from the data."""

import numpy as np

from shipsim._base.errors import InputError
from shipsim._inference.priors import Floats, Prior, from_scores
from shipsim._modes.seaij.engine import ALPHA1, C_PP, PARAMETERS, simulate
from shipsim._modes.seaij.model import Setup
from shipsim._params.fitting import FIXED

_PRIOR_KEYS = {"alpha1": "latent_days", "alpha2": "incubation_days"}


class Space:
    """Parameters that could change nothing in the fitted days keep the scenario's values."""

    def __init__(self, setup: Setup) -> None:
        self._setup, params = setup, setup.params
        last_day = min(setup.until, setup.scenario.days)
        idle = [] if params.crew else ["c_pw", "c_ww"]
        if setup.voyage.quarantine_day > last_day:
            idle += ["c_pp2", "c_pw2", "c_ww2"]
        texts = {name: getattr(params.priors, _PRIOR_KEYS.get(name, name)) for name in PARAMETERS}
        self.priors = {
            name: Prior(text)
            for name, text in texts.items()
            if text != FIXED and not name.startswith(tuple(idle))
        }
        if not self.priors:
            raise InputError("Every parameter is fixed. Give one in seaij.priors a distribution.")
        self._free = [PARAMETERS.index(name) for name in self.priors]

    def values(self, scores: Floats) -> Floats:
        """The free parameters. The priors of the two alphas are on periods, in days."""
        found = from_scores(self.priors, scores)
        with np.errstate(divide="ignore"):
            latent = found.get("alpha1", 1 / self._setup.point[ALPHA1])
            if "alpha1" in found:
                found["alpha1"] = 1 / latent
            if "alpha2" in found:
                found["alpha2"] = 1 / (found["alpha2"] - latent)
        return np.column_stack([*found.values()])

    def points(self, values: Floats) -> Floats:
        """All the parameters, as the kernel takes them."""
        points = np.tile(self._setup.point, (len(values), 1))
        points[:, self._free] = values
        return points

    def possible(self, values: Floats) -> np.ndarray:
        """Whether nothing is negative, and no daily chance is above 1."""
        points = self.points(values)
        return np.logical_and((points >= 0).all(axis=1), (points[:, :C_PP] <= 1).all(axis=1))

    def distances(self, values: Floats, _: object = None) -> Floats:
        """How far each row's voyage is from the data."""
        found, possible = np.full(len(values), np.inf), self.possible(values)
        logs = simulate(self.points(values[possible]), self._setup.voyage)
        found[possible] = self._setup.distances(logs)
        return found
