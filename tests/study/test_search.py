"""The search, from the user's words to its files."""

import json

import pandas as pd
import pytest
from builders import crewed_ferry, scenario_on

import shipsim
from shipsim._runner.store import DiskStore
from shipsim._study.search.menu import menu_for
from shipsim._views.kinds import view_of

KEEP = "infected<=4"
MENU = {"immunity.passengers": [0.25, 1], "immunity.crew": [1], "masks.ratio": [0.25]}
SURE = {"immunity.passengers": 1}
SMALL = {"chance": 0.8, "runs": 60, "jobs": 1}


@pytest.fixture(scope="module")
def ferry(tmp_path_factory):
    """Four board infected. The crew cannot catch it, so only passengers' immunity is sure."""
    keys = {"infection.rule": "outbreak", "infection.carriers": 4, "walks": 1, "days": 2}
    keys |= {"outbreak.crew_susceptibility": 0, "outbreak.scale": 0.5, "detail_runs": 0}
    return scenario_on(tmp_path_factory.mktemp("ferry"), crewed_ferry(), **keys)


def words(result):
    return " ".join(view_of(result._findings).sentences())


def test_the_winner_is_the_cheapest_sure_bundle_and_its_file_gives_its_figures(ferry, tmp_path):
    menu = {**MENU, "masks.ratio": [{"name": "=<b>$a$", "masks.ratio": 0.25}]}
    found = shipsim.optimise(ferry, KEEP, menu=menu, out=tmp_path, **SMALL)
    best, search = found.summary["best"], found.summary["search"]
    assert (best["settings"], best["cost"], best["chance"]) == (SURE, 24 * 50, 1)
    assert search["tried"] == search["bundles"] == len(found.table("bundles")) == 12
    assert search["fresh_seed"] != ferry.seed

    again = shipsim.run(tmp_path / "best.toml", seed=search["fresh_seed"], runs=60, jobs=1).runs
    assert again["cost"].mean() == best["cost"]
    nothing = shipsim.run(ferry, seed=search["fresh_seed"], runs=60, jobs=1).runs
    assert 0 < search["fresh"][0]["chance"] == (nothing["infected"] <= 4).mean() < 0.5
    assert words(shipsim.load_result(tmp_path)) == words(found)
    assert "<b>$a$" not in (tmp_path / "report.html").read_text()
    assert "'=<b>$a$" in (tmp_path / "bundles.csv").read_text()


def test_if_nothing_meets_the_aim_it_says_so_and_gives_the_nearest(ferry):
    found = shipsim.optimise(ferry, "infected<10%", menu={"immunity.passengers": [0.5, 1]}, **SMALL)
    assert found.summary["best"] is None
    assert found.summary["nearest"]["settings"] == SURE
    assert words(found).startswith("No bundle on the menu meets the aim.")
    assert "fewer than 10% of everyone aboard (3.2 of 32 passengers and crew)" in words(found)


@pytest.mark.slow
def test_a_priced_illness_makes_prevention_the_cheaper_way(ferry):
    keys = {"outbreak.latent_days": 0.1, "outbreak.presymptomatic_days": 0.1}
    for price, settings in ((0, {}), (1e5, SURE)):
        scenario = shipsim.load_scenario(ferry, keys | {"prices.illness": price})
        found = shipsim.optimise(scenario, "infected<=32", menu=SURE, **SMALL)
        assert found.summary["best"]["settings"] == settings


def test_a_choice_that_has_no_price_is_warned_of(ferry):
    with pytest.warns(RuntimeWarning, match="No price follows outbreak.scale"):
        shipsim.optimise(ferry, KEEP, menu={"outbreak.scale": [0]}, **SMALL)


@pytest.mark.slow
def test_an_interrupted_search_repeats_no_run_and_ends_the_same(ferry, tmp_path, monkeypatch):
    options = {"trials": 50, "chance": 0.8, "runs": 320}
    saved, put = [], DiskStore.put

    def interrupting(store, done):
        put(store, done)
        saved.append(store._path(done.point, done.runs))
        if len(saved) == 45:
            raise KeyboardInterrupt

    monkeypatch.setattr(DiskStore, "put", interrupting)
    with pytest.raises(KeyboardInterrupt):
        shipsim.optimise(ferry, KEEP, out=tmp_path, jobs=1, **options)
    resumed = shipsim.optimise(ferry, KEEP, out=tmp_path, jobs=1, **options)
    assert len(saved) == len(set(saved)) > 45
    assert not [key for key in resumed.summary["best"]["settings"] if "at_share" in key]
    assert not (tmp_path / ".shipsim").exists()
    whole = shipsim.optimise(ferry, KEEP, jobs=2, **options)
    assert resumed.summary == whole.summary
    pd.testing.assert_frame_equal(resumed.table("bundles"), whole.table("bundles"))


@pytest.mark.slow
def test_the_command_finds_the_least_mask_ratio_under_the_risk_rule(cli, small, tmp_path):
    keys = [
        "--set",
        f"ship={small.ship}",
        "--set",
        "days=2",
        "--set",
        "infection.incubation_days=1",
    ]
    line = [
        "optimise",
        "basic",
        *keys,
        "--keep",
        "infection_ratio<12%",
        "--jobs",
        1,
        "--out",
        "out",
    ]
    code, out, _ = cli(
        *line, "--vary", "masks.ratio=0.2,0.9,1", "--chance", "60%", "--runs", 30, "--json"
    )
    summary = json.loads(out)
    scenario = shipsim.load_scenario(small, {"infection.incubation_days": 1, "days": 2})
    runs = shipsim.sweep(scenario, {"masks.ratio": "0,0.2,0.9,1"}, runs=30, seed=5, jobs=1).runs
    chances = (runs["infection_ratio"] < 0.12).groupby(runs["masks.ratio"]).mean()
    assert code == 0
    assert summary["best"]["settings"] == {"masks.ratio": chances[chances >= 0.6].index.min()}
    code, out, _ = cli("report", "out")
    assert (code, (tmp_path / "out" / "best.toml").exists()) == (0, True)
    assert "The cheapest bundle shown to meet the aim is: masks.ratio" in out


@pytest.mark.parametrize(
    ("disease", "has", "lacks"),
    [
        ("norovirus", {"hand_washing", "cleaning"}, {"masks", "immunity", "isolation"}),
        ("covid-19", {"masks", "immunity", "testing"}, {"hand_washing", "cleaning", "isolation"}),
    ],
)
def test_the_usual_menu_suits_the_disease_and_has_few_ways_of_moving(ferry, disease, has, lacks):
    scenario = shipsim.load_scenario(ferry, {"outbreak.disease": disease, "isolation": {}})
    tables, ways = set(), 1
    for options in menu_for(scenario, None, []).measures:
        own = {key.split(".")[0] for option in options for key in option.keys}
        tables |= own
        if own & {"quarantine", "closures", "caps", "staggered_meals"}:
            ways *= len(options) + 1
        for option in options:
            shipsim.load_scenario(scenario, option.keys)
    assert has <= tables
    assert not lacks & tables
    assert 1 < ways <= 8


@pytest.mark.parametrize(
    ("keys", "options", "message"),
    [
        ({}, {"keep": "symptomatic>2%"}, "write an outcome, < or <="),
        ({}, {"keep": "symptomatc<2%"}, "Did you mean 'symptomatic'"),
        ({}, {"keep": "symptomatic<0.02"}, "whole number of people, or a share with %"),
        ({}, {"keep": "infection_ratio<2"}, "cannot pass 100%"),
        ({}, {"keep": "deaths<0"}, "deaths<=0"),
        ({"outbreak.disease": "norovirus"}, {"keep": "deaths<1"}, r"no \[severity\]"),
        ({"infection.rule": "risk"}, {"keep": "symptomatic<2%"}, "risk rule, which has no cases"),
        ({"mode": "seir"}, {}, "have no prices"),
        ({}, {"chance": "100%"}, "below 100%"),
        ({}, {"chance": 90}, "such as 90%"),
        ({}, {"runs": 50}, "at least 51"),
        ({}, {"trials": 0}, "1 or more"),
        ({}, {"menu": {}}, "menu is empty"),
        ({}, {"menu": "absent.toml"}, "absent.toml"),
        ({}, {"menu": {"masks.ratio": [0.5, 7]}}, "masks.ratio = 7.*share from 0 to 1"),
        ({}, {"menu": {"prices.dose": [1]}}, "is no measure"),
        ({}, {"menu": {"a": [{"masks.ratio": 1}], "masks.ratio": [0.5]}}, "both set masks.ratio"),
        ({}, {"menu": {"closures.places": ["Casino"]}}, "'Casino' is not the name"),
    ],
)
def test_mistakes_are_refused_before_any_run(ferry, monkeypatch, keys, options, message):
    monkeypatch.delattr("shipsim._study.run.perform_all")
    with pytest.raises(shipsim.InputError, match=message):
        shipsim.optimise(shipsim.load_scenario(ferry, keys), **{"keep": KEEP} | options)
