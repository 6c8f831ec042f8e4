"""What a ranking claims, against made-up outbreaks whose true means are known."""

import numpy as np
import pytest
from SALib.analyze import morris
from scipy.special import expit

from shipsim._results.sensitivity import SensitivityFindings
from shipsim._study.sensitivity.methods import Morris, Range, Sobol
from shipsim._study.sensitivity.plan import rank_keys
from shipsim._views.kinds import view_of

KEYS = ["strong", "twin", "other twin", "reshuffling", "idle"]
RANGES = [Range(key, 0, 1, whole=False, dated=False) for key in KEYS]


def chance(x):
    return expit(-2 + 3 * x[..., 0] + x[..., 1] + x[..., 2])


def size(x):
    return 0.2 + 0.4 * x[..., 0] ** 2


def skewed(x):
    return np.exp(3.8 * x[..., 0] + 2.5 * x[..., 1] + 1.3 * x[..., 2])


def outbreaks(x, runs, seed):
    """Each dies out or explodes. The fourth key only deals half of the runs' luck afresh."""
    rng = np.random.default_rng(seed)
    levels, which = np.unique(x[..., 3], return_inverse=True)
    afresh = rng.random((len(levels), runs))[which.reshape(x.shape[:2])]
    luck = np.where(rng.random(runs) < 0.5, rng.random(runs), afresh)
    return (luck < chance(x)[..., None]) * size(x)[..., None]


def study(method, samples, runs, seed):
    x = method.sample(samples, seed)
    values = outbreaks(x, runs, seed) if runs else skewed(x)[..., None]
    return {key["key"]: key for key in rank_keys(method, x, values, least=min(runs, 50))}


def test_morriss_figures_are_salibs():
    method = Morris(RANGES)
    x = method.sample(10, seed=1)
    problem = {"num_vars": 5, "names": KEYS, "bounds": [[0, 1]] * 5}
    theirs = morris.analyze(problem, x.reshape(-1, 5), skewed(x).ravel())
    for name, ours in method.figures(x, skewed(x)).items():
        assert ours.tolist() == pytest.approx(list(theirs[name]))


def test_sobols_indices_close_in_on_ishigamis():
    method = Sobol([Range(key, -np.pi, np.pi, whole=False, dated=False) for key in "abc"])
    x = method.sample(2048, seed=1)
    a, b, c = np.moveaxis(x, -1, 0)
    found = method.figures(x, np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a))
    assert found["first_order"].tolist() == pytest.approx([0.3139, 0.4424, 0], abs=0.02)
    assert found["total"].tolist() == pytest.approx([0.5576, 0.4424, 0.2437], abs=0.02)


def test_sobol_draws_each_whole_number_equally_often():
    x = Sobol([Range("count", 2, 5, whole=True, dated=False)]).sample(64, seed=1)
    assert np.bincount(x[:, 0, 0].astype(int)).tolist() == [0, 0, 16, 16, 16, 16]


@pytest.mark.parametrize(
    ("method", "samples"), [(Morris, 20), pytest.param(Sobol, 64, marks=pytest.mark.slow)]
)
def test_noise_and_ties_are_owned_up_to(method, samples):
    keys = study(method(RANGES), samples, runs=200, seed=1)
    assert [key["effect"] for key in keys.values()] == [*["clear"] * 3, "noise", "none"]
    assert [*keys][::4] == ["strong", "idle"]
    assert "other twin" in keys["twin"]["tied_with"]
    assert keys["strong"]["tied_with"] == []
    found = {"method": method.name, "outcome": "infected", "runs": 200, "stochastic": True}
    found["keys"] = [key | {"changes_shared_work": key["key"] == "twin"} for key in keys.values()]
    results = [{"outcomes": {"infected": {"mean": 1}}}]
    summary = {"kind": "sensitivity", "sensitivity": found, "results": results}
    text = " ".join(view_of(SensitivityFindings(summary, {})).sentences())
    assert text.startswith("strong matters most")
    assert "open between twin and other twin" in text or "open between other twin and twin" in text
    assert "What reshuffling did cannot be told from chance" in text
    assert "that the runs share change with twin." in text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "samples", "runs", "least_cover"),
    [(Morris, 20, 200, 0.93), (Morris, 20, 50, 0.93), (Morris, 20, 0, 0.87), (Sobol, 64, 50, 0.93)],
)
def test_intervals_cover_and_noise_is_seldom_taken_for_an_effect(kind, samples, runs, least_cover):
    method, index = kind(RANGES), kind.indices[0]
    x = method.sample(8192, seed=0)
    truth = method.figures(x, chance(x) * size(x) if runs else skewed(x))[index]
    studies = [study(method, samples, runs, seed) for seed in range(1, 201)]
    cover = [
        np.mean([s[key][f"{index}_low"] <= true <= s[key][f"{index}_high"] for s in studies])
        for key, true in zip(KEYS, truth, strict=True)
    ]
    fooled = np.mean([s["reshuffling"]["effect"] == "clear" for s in studies])
    parted = np.mean(["twin" not in s["other twin"]["tied_with"] for s in studies])
    assert min(cover) >= least_cover
    assert fooled <= 0.03
    if runs:  # Only in the outbreaks are the twins alike.
        assert parted <= 0.07
