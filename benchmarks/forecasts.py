"""The forecasts' record in docs/validation.md. Name a part, such as `real`, to run it alone."""

import sys
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from measure import LARGE_FORECAST, README_FORECAST, compile_outbreaks, show
from measure import shipsim as command

import shipsim
from shipsim._base.cores import worker_count
from shipsim._base.progress import Silent
from shipsim._disk.bundled import bundled_table
from shipsim._forecast.answer import headline
from shipsim._forecast.candidates import simulate_futures, simulate_logs
from shipsim._forecast.posterior import (
    log_likelihoods,
    posterior_predictive_check,
    sample_posterior,
    usual_runs,
)
from shipsim._forecast.prior import SIDES, draws_at
from shipsim._forecast.question import Asked, Count, Known, question_of
from shipsim._inference.importance_sampling import quantiles, temper
from shipsim._runner.runner import Runner
from shipsim._tables.cases.log import Reading

LOG = Path(__file__).resolve().parents[1] / "docs" / "made-up-log.csv"
SAILED, HEADS = date(2026, 3, 1), {"passengers": 1200, "crew": 450}
TRUTHS, RUNNER = 500, Runner(worker_count(None), None, None, Silent())
DISEASES = ("norovirus", "covid-19", "flu")


def prior_outbreaks(disease, days, today, count, first_run=1, **asked):
    """The new cases of some outbreaks from the prior, by day and role, up to arrival."""
    arrives, asked = SAILED + timedelta(days - 1), HEADS | asked
    scenario = question_of(
        Asked(cases=LOG, disease=disease, sailed=SAILED, arrives=arrives, **asked)
    ).scenario
    points = np.random.default_rng(first_run).uniform(1e-9, 1 - 1e-9, (count, len(SIDES)))
    inputs = {"run": first_run + np.arange(count), **draws_at(points, scenario, today)}
    return simulate_logs(scenario, days, "report", inputs, RUNNER)["counts"]


def scores(bank, truths, today, least, most=TRUTHS):
    """Forecast each truth with at least so many cases known, from one bank."""
    rows, to_come = [], bank[:, today:].sum(axis=(1, 2))
    for truth in truths[truths[:, :today].sum(axis=(1, 2)) >= least][:most]:
        counts = [Count(d + 1, d + 1, (r,), truth[d, r]) for d in range(today) for r in (0, 1)]
        known = Known(today, "report", tuple(counts), truth[:today].sum(), (0, 0))
        weights = temper(log_likelihoods(bank[:, :today], known)).weights
        low, lower, median, upper, high = quantiles(to_come, weights, [0.05, 0.25, 0.5, 0.75, 0.95])
        real, naive = truth[today:].sum(), truth[today - 3 : today].sum() / 3 * len(truth[today:])
        rows.append(
            (low <= real <= high, lower <= real <= upper, abs(median - real), abs(naive - real))
        )
    means = pd.DataFrame(rows, columns=["90% covers", "50% covers", "error", "naive error"]).mean()
    return {"outbreaks": len(rows), **means.round(3).to_dict()}


def simulated() -> None:
    """Truths from the same prior, on the same ship and on a ferry with other walks."""
    ferry = shipsim.make_ship(**HEADS, ship_class="ferry")
    for disease in DISEASES:
        bank = prior_outbreaks(disease, 7, 4, 20_000)
        for name, other in (("the same ship", {}), ("a ferry", {"ship": ferry, "seed": 2})):
            truths = prior_outbreaks(disease, 7, 4, 5000, 1_000_001, **other)
            print(disease, "day 4 of 7 on", name, scores(bank, truths, 4, 10), flush=True)


def many_cases() -> None:
    """Over 100 cases known, on day 10 of 14."""
    for disease in DISEASES:
        bank = prior_outbreaks(disease, 14, 10, 6000)
        truths = prior_outbreaks(disease, 14, 10, 1500, 1_000_001)
        print(disease, "day 10 of 14", scores(bank, truths, 10, 101, 200), flush=True)


def on_arrival(new: np.ndarray, today: int, **asked) -> dict:
    """What `shipsim forecast` gives, less the measures, beside the truth and the naive forecast."""
    question = question_of(Asked(today=today, reading=Reading(counts="daily"), **asked))
    kept = sample_posterior(question, usual_runs(question), RUNNER)
    inputs = {"run": kept.runs, **draws_at(kept.points, question.scenario, today)}
    (found,) = simulate_futures(question.scenario, [question.scenario], today, inputs, RUNNER)
    heads = np.array([asked["passengers"], asked["crew"]])
    naive = new[:today].sum() + new[today - 3 : today].mean() * len(new[today:])
    return headline(question.known, heads, found, kept.weights)["on_arrival"] | {
        **{"known": question.known.total, "real": int(new.sum()), "naive": round(naive)},
        **{"power": round(kept.power, 2), "miss": posterior_predictive_check(question, kept)},
    }


def real() -> None:
    """The four voyages of 2002, from days 3, 4 and 5."""
    rows, table = {}, pd.read_csv(bundled_table("norovirus-2002.csv"), comment="#")
    with TemporaryDirectory() as folder:
        for voyage, days in table.groupby("voyage"):
            days.drop(columns="voyage").to_csv(path := Path(folder, "log.csv"), index=False)
            new = (days["passengers"] + days["crew"]).to_numpy()
            for today in (3, 4, 5):
                rows[voyage, today] = on_arrival(
                    *(new, today),
                    **{"cases": path, "disease": "norovirus", "passengers": 2320, "crew": 1000},
                    **{"sailed": SAILED, "arrives": SAILED + timedelta(len(days) - 1)},
                )
                print(voyage, today, rows[voyage, today], flush=True)
    found = pd.DataFrame(rows.values())
    errors = found[["median", "naive"]].sub(found["real"], axis=0).abs().mean()
    print(
        errors.round(1).to_dict(),
        "covered:",
        found["real"].between(found["low"], found["high"]).sum(),
    )


def diamond_princess() -> None:
    """The count on 19 February, given her real tests and measures up to then."""
    table = pd.read_csv(bundled_table("diamond-princess.csv"), comment="#")[:31]
    with TemporaryDirectory() as folder:
        table[["date", "passengers", "crew"]].to_csv(path := Path(folder, "log.csv"), index=False)
        for today in (22, 25):
            found = on_arrival(
                *(table["cases"].to_numpy(), today),
                **{"cases": path, "disease": "covid-19", "passengers": 2666, "crew": 1045},
                **{"sailed": "2020-01-20", "arrives": "2020-02-19", "scenario": "diamond-princess"},
            )
            print("Day", today, found, flush=True)


def speed() -> None:
    """The README's question, and one with over 100 cases on a large ship."""
    compile_outbreaks()
    for job, line in (("a forecast", README_FORECAST), ("a large forecast", LARGE_FORECAST)):
        with TemporaryDirectory() as folder:
            for cache in ("empty", "full"):
                show(f"{job}, {cache} cache", command(line, SHIPSIM_CACHE=folder))


if __name__ == "__main__":
    for part in (simulated, many_cases, real, diamond_princess, speed):
        if part.__name__ in sys.argv or not sys.argv[1:]:
            part()
