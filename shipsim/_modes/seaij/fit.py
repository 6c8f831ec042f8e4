"""Fitting the room-level model by ABC-PMC: the parameters that vary, their priors, and the fit."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from shipsim._base.errors import InputError, StudyError
from shipsim._base.random import stream
from shipsim._inference.abc_pmc import Generation, Sampler
from shipsim._inference.priors import Floats, Prior, from_scores
from shipsim._modes.base import Mode
from shipsim._modes.fits import PRIOR_DRAWS, Fit, FitRequest, Parameter, observe
from shipsim._modes.seaij.engine import ALPHA1, C_PP, PARAMETERS, simulate
from shipsim._modes.seaij.model import Setup, cabin_records, countable
from shipsim._params.fitting import FIXED
from shipsim._params.seaij import Seaij
from shipsim._scenario.schema import Scenario
from shipsim._tables.kinds.cases import read_removals

_PRIOR_KEYS = {"alpha1": "latent_days", "alpha2": "incubation_days"}
PAPER_TOLERANCES = (300, 150, 100, 60, 35, 25, 19)
_KERNEL_VARIANCE = {"paper": 0.1, "importance": 1.0}
_LEAST_EFFECTIVE_SHARE = 0.2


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


def fit(scenario: Scenario, request: FitRequest, mode: Mode) -> Fit:
    """The table is both the model's input, for isolation and leaving, and what it must match."""
    method = request.method_among("abc-pmc")
    if scenario.seaij.form != "cabins":
        raise InputError('Only seaij.form = "cabins" can be fitted. Set that, or fit seir.')
    table_keys = {f"seaij.{key}": value for key, value in request.options.items()}
    params = scenario.seaij.model_copy(update=request.options)
    ahead = None if params.data == "diamond-princess" else 0
    people = params.passengers + params.crew
    seen = observe(scenario, params, people, forecast_days=ahead, read=read_removals)
    notes = dict.fromkeys([*seen.notes, *mode.check(seen.scenario)])
    seen = replace(seen, notes=[note for note in notes if note not in seen.warnings])
    setup = Setup(seen.scenario)
    space = Space(setup)
    weights = params.abc.weights or ("paper" if setup.measure == "paper" else "importance")
    sampler = Sampler(
        len(space.priors),
        space.values,
        space.distances,
        params.abc.particles,
        params.abc.tolerances or (PAPER_TOLERANCES if setup.measure == weights == "paper" else ()),
        weights == "paper",
        params.abc.kernel_variance or _KERNEL_VARIANCE[weights],
        params.abc.max_simulations,
        scenario.seed,
        # A running total of Poisson counts has a variance equal to itself.
        noise=np.mean([row.total for row in seen.fitted]) ** 0.5 * (setup.measure == "curve"),
    )
    for note in seen.notes:
        request.runner.progress.note(note)
    last = _sample(sampler, request)

    values = sampler.parameters(last.positions)
    draws, best = values[last.resampled(sampler.particles)], values[last.distances.argmin()]
    prior = space.values(stream(scenario.seed, 0, "prior").normal(size=(PRIOR_DRAWS, len(best))))
    prior = prior[space.possible(prior)]
    tolerances, simulations, effective = last.history.T
    generations = {"generation": np.arange(1, len(tolerances) + 1), "tolerance": tolerances}
    generations |= {"simulations": simulations.astype(int), "effective": effective}
    points = space.points(draws)
    # The cases that could have been counted by each fitted day.
    curves = countable(simulate(points, setup.voyage))
    days = np.minimum([row.day for row in seen.fitted], curves.shape[1])
    return Fit(
        method,
        seen,
        {name: Parameter(draws[:, at], prior[:, at]) for at, name in enumerate(space.priors)},
        table_keys | {f"seaij.{n}": float(v) for n, v in zip(space.priors, best, strict=True)},
        cabin_records(setup, points),
        convergence=_convergence(sampler, last),
        tables={"generations": generations},
        details={"weights": weights, "distance": setup.measure},
        warnings=list(_doubts(setup, sampler, seen.bundled)),
        expected=np.median(curves[:, days - 1], axis=0),
        advice="Check start, seaij.carriers, seaij.quarantine_from and seaij.priors.",
    )


def _sample(sampler: Sampler, request: FitRequest) -> Generation:
    """Go on from the last generation that was saved, and save each new one."""
    path, progress = request.checkpoint, request.runner.progress
    last = Generation.load(path) if path else None
    if last:
        progress.note(f"Resuming after generation {len(last.history)}, which is already saved.")

    def begin(number: int, tolerance: float) -> None:
        within = f", within {tolerance:.3g}" if number > 1 or sampler.tolerances else ""
        progress.start(f"Generation {number}{within}", sampler.particles)

    for generation in sampler.generations(last, request.runner.workers, begin, progress.advance):
        last = generation
        if path:
            generation.save(path)
    if last is None:
        raise StudyError(
            f"{sampler.max_simulations:,} draws from the priors gave too few within the first "
            "tolerance. Raise it in seaij.abc.tolerances, or check seaij.priors."
        )
    return last


def _convergence(sampler: Sampler, last: Generation) -> dict[str, Any]:
    (tolerance, _, effective), spent = last.history[-1].tolist(), int(last.history[:, 1].sum())
    text = (
        f"{len(last.weights):,} particles, worth {effective:,.0f} of equal weight, came within a "
        f"distance of {tolerance:.3g} in {spent:,} simulations."
    )
    faults = []
    if (wanted := sampler.next_tolerance(last)) is not None:
        faults.append(f"It stopped short of {wanted:.3g}: raise seaij.abc.max_simulations.")
    if effective < _LEAST_EFFECTIVE_SHARE * sampler.particles:
        faults.append("A few carry most of the weight: fix some of seaij.priors.")
    if faults:
        text = " ".join([f"The sampler has not converged. {text}", *faults])
    figures = {"tolerance": tolerance, "effective_draws": effective, "simulations": spent}
    return {"converged": not faults, "text": text, **figures}


def _doubts(setup: Setup, sampler: Sampler, bundled: bool) -> Iterator[str]:
    params, usual = setup.params, Seaij()
    if setup.measure == "paper" and sampler.size > 1:
        yield (
            f"The data do not determine the {sampler.size} parameters one by one: many different "
            "sets give the same distance, and another seed will give other values. Trust the "
            "outcomes more than the parameters."
        )
    if sampler.paper_weights:
        yield (
            "The paper's weights ignore the priors' bounds, and give no true posterior. For one, "
            "use --set seaij.abc.weights=importance."
        )
    if not bundled and (params.passengers, params.crew) == (usual.passengers, usual.crew):
        yield (
            "The fit assumes the Diamond Princess's people. For another ship, set "
            "seaij.passengers, seaij.crew and seaij.quarantine_from."
        )
