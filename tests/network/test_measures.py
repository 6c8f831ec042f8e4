import networkx as nx
import pandas as pd
import pytest

import shipsim

STATES = ["susceptible", "exposed", "symptomatic", "asymptomatic", "recovered", "evacuated"]


def test_earlier_and_stricter_measures_give_fewer_cases(boat, outcomes):
    def cases(**keys):
        return outcomes(boat(**keys), 80)["cases"].mean()

    def isolation(at_cases, cut):
        return {"isolation__at_cases": at_cases, "isolation__cut": cut}

    def evacuation(at_cases, per_day):
        return {"evacuation__at_cases": at_cases, "evacuation__per_day": per_day}

    baseline = cases()
    for measure, mild, strict in ((isolation, 0.6, 0.9999), (evacuation, 6, 25)):
        early, late = cases(**measure(5, mild)), cases(**measure(30, mild))
        assert cases(**measure(5, strict)) < early < late < baseline
    cut, flown = isolation(10, 0.6), evacuation(10, 25)
    assert cases(**cut, **flown) < min(cases(**cut), cases(**flown))


def test_runs_are_the_baselines_until_a_measure_begins(boat):
    baseline = shipsim.run(boat(), runs=6).daily
    never = boat(isolation={"cut": 1, "at_cases": 999}, evacuation={"per_day": 9, "at_cases": 999})
    pd.testing.assert_frame_equal(shipsim.run(never, runs=6).daily, baseline)
    sealed = shipsim.run(boat(isolation={"cut": 1, "from": "2020-02-04"}), runs=6).daily
    before = baseline["date"] < "2020-02-04"
    pd.testing.assert_frame_equal(sealed[before], baseline[before])
    assert (sealed[sealed["date"] >= "2020-02-03"].groupby("run")["infected"].nunique() == 1).all()


def test_isolation_never_infects_anyone_sooner(boat):
    result = shipsim.sweep(boat(), {"network.isolation.cut": [0, 0.3, 0.6]}, runs=10)
    wide = result.daily.pivot(
        index=["run", "day"], columns="network.isolation.cut", values="infected"
    )
    assert (wide[0.6] <= wide[0.3]).all()
    assert (wide[0.3] <= wide[0]).all()


def test_isolation_cuts_its_share_of_edges(network, outcomes):
    clique = nx.complete_graph(101).edges
    scenario = network(clique, top={"days": 1}, beta=1, first_exposed=0, isolation__cut="80%")
    assert outcomes(scenario, 200)["infected"].mean() - 1 == pytest.approx(20, abs=1)


def test_a_measure_begins_the_morning_after_its_threshold(boat):
    result = shipsim.run(boat(isolation={"cut": 0.5, "at_cases": 10}), runs=8)
    reached = result.daily.query("symptomatic >= 10").groupby("run")["day"].min()
    began = result.runs.set_index("run")["isolation_day"].dropna()
    assert len(began) > 4
    assert began.to_dict() == (reached + 1).to_dict()


@pytest.mark.parametrize("who", ["passengers", "everyone"])
def test_evacuation_keeps_its_timetable_and_loses_nobody(boat, who):
    result = shipsim.run(
        boat(evacuation={"per_day": 20, "days": 3, "from": 15, "who": who}), runs=9
    )
    daily, runs = result.daily, result.runs
    assert (daily["evacuated"] == 20 * (daily["day"] - 14).clip(0, 3)).all()
    assert (daily[STATES].sum(axis=1) == 400).all()
    assert (daily[STATES] >= 0).all(axis=None)
    assert runs["evacuated_crew"].any() == (who == "everyone")
    assert runs["evacuated_infected"].any()
    for name in ("infected", "cases", "evacuated", "evacuated_infected", "embarked"):
        assert (runs[f"{name}_passengers"] + runs[f"{name}_crew"] == runs[name]).all()


def test_the_ill_stay_and_the_exposed_leave_infected(boat, outcomes):
    everyone = {"per_day": 1000, "who": "everyone", "days": 1}
    found = outcomes(boat(beta=1, first_symptomatic=2, first_exposed=3, evacuation=everyone), 3)
    figures = found[["evacuated", "evacuated_infected", "infected", "cases"]]
    assert figures.to_numpy().tolist() == [[398, 3, 5, 2]] * 3


def test_an_evacuee_infects_nobody_afterwards(network):
    silent = {"asymptomatic_share": 1, "latent_days": 0, "infectious_days": 999, "beta": 0.01}
    first = {"first_symptomatic": 0, "first_exposed": 1}
    clique = network(nx.complete_graph(40).edges, evacuation={"per_day": 20, "days": 1}, **silent)
    runs = shipsim.run(shipsim.load_scenario(clique, {"network": first}), runs=40).runs
    left = runs["evacuated_infected"] == 1
    assert set(runs["infected"][left]) == {1}
    assert runs["infected"][~left].mean() > 5
