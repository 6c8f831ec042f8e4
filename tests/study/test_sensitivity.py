"""Sensitivity studies from end to end, on the real modes and on stand-ins with known answers."""

import json
import math

import pytest

import shipsim
from shipsim._base.records import RunRecord
from shipsim._modes import mode_named
from shipsim._runner.store import DiskStore, fingerprint
from shipsim._study.sensitivity.plan import sensitivity_design
from shipsim._views.kinds import view_of

ISHIGAMI = dict.fromkeys(["seir.beta", "seir.exposed", "seir.infectious"], (0, 2 * math.pi))
FIRST_ORDER, TOTAL = [0.3139, 0.4424, 0], [0.5576, 0.4424, 0.2437]


@pytest.fixture
def stand_in(monkeypatch):
    """Makes the SEIR mode compute a function of its keys."""

    def install(function):
        def solve(_, scenario):
            value = function(scenario.seir)
            return RunRecord({"infection_ratio": value, "infected": value}, {})

        monkeypatch.setattr(type(mode_named("seir")), "solve", solve)

    return install


def ishigami(keys):
    a, b, c = (x - math.pi for x in (keys.beta, keys.exposed, keys.infectious))
    return math.sin(a) + 7 * math.sin(b) ** 2 + 0.1 * c**4 * math.sin(a)


def ranked(result):
    return result.table("sensitivity").set_index("key")


@pytest.mark.parametrize(
    ("samples", "within"), [(64, 0.15), pytest.param(1024, 0.02, marks=pytest.mark.slow)]
)
def test_sobols_indices_match_ishigamis(stand_in, samples, within):
    stand_in(ishigami)
    found = ranked(shipsim.sensitivity("seir", ISHIGAMI, method="sobol", samples=samples))
    found = found.loc[list(ISHIGAMI)]
    for index, known in (("total", TOTAL), ("first_order", FIRST_ORDER)):
        assert found[index].tolist() == pytest.approx(known, abs=within)
        assert ((found[f"{index}_low"] <= known) & (known <= found[f"{index}_high"])).all()


def test_morris_gives_each_slope_times_its_range_in_whole_numbers_shares_and_dates(stand_in):
    stand_in(
        lambda keys: 5 * keys.population - 10 * keys.quarantine_efficacy + keys.quarantine_from.day
    )
    vary = {"seir.alpha": (0.1, 0.2), "seir.population": "10:11"}
    vary |= {"seir.quarantine_efficacy": "10%:40%", "seir.quarantine_from": "2020-02-01:2020-02-08"}
    found = ranked(shipsim.sensitivity("seir", vary, samples=4))
    keys = ["quarantine_from", "population", "quarantine_efficacy", "alpha"]
    assert found.index.tolist() == [f"seir.{key}" for key in keys]
    assert found["mu"].tolist() == pytest.approx([7, 5, -3, 0])
    assert found["direction"].tolist()[:3] == ["up", "up", "down"]
    assert found["effect"].tolist() == ["clear", "clear", "clear", "none"]


def test_the_command_ranks_a_key_with_no_effect_last_and_its_folder_opens_again(cli, tmp_path):
    words = ["--vary", "seir.draws=100:900", "--vary", "seir.beta=0.3:0.6", "--samples", 4]
    code, out, err = cli("sensitivity", "seir", *words, "--set", "name=<b>$x$", "--out", "out")
    assert code == 0
    assert "should take a minute or less" in err
    assert "seir.beta matters most to the infection ratio" in out
    assert "seir.draws changed nothing" in out
    assert "&lt;b&gt;$x$: what the infection" in (tmp_path / "out/report.html").read_text("utf-8")
    assert ranked(shipsim.load_result("out"))["rank"].to_dict() == {"seir.beta": 1, "seir.draws": 2}
    assert {path.name for path in (tmp_path / "out").glob("*.csv")} == {
        *("runs.csv", "sensitivity.csv")
    }


def test_a_study_goes_on_from_its_saved_runs_which_a_sweep_does_not_take(tmp_path, monkeypatch):
    out, put, saved = tmp_path / "out", DiskStore.put, []
    monkeypatch.setattr("shipsim._api.studies.save_findings", lambda *_: None)

    def spy(store, done):
        if len(saved) == stop_at:
            raise KeyboardInterrupt
        saved.append(done.point)
        put(store, done)

    monkeypatch.setattr(DiskStore, "put", spy)
    vary, stop_at = {"seir.beta": (0.3, 0.6), "seir.alpha": (0.1, 0.2)}, 3
    with pytest.raises(KeyboardInterrupt):
        shipsim.sensitivity("seir", vary, samples=4, out=out)
    design = sensitivity_design(shipsim.load_scenario("seir"), vary, "morris", 4, "", None, None)
    assert not DiskStore(out, [fingerprint(design.points[0].scenario)]).has(0, range(1, 2))
    stop_at = None
    resumed = shipsim.sensitivity("seir", vary, samples=4, out=out)
    assert saved == list(range(len(design.points)))
    assert resumed.summary == shipsim.sensitivity("seir", vary, samples=4).summary


def test_a_setting_that_fails_takes_its_path_with_it(stand_in):
    stand_in(lambda keys: 2 * keys.beta / ((keys.beta, keys.alpha) != (0, 0.1)))
    with pytest.warns(RuntimeWarning) as warnings:
        result = shipsim.sensitivity("seir", {"seir.beta": (0, 3), "seir.alpha": (0.1, 0.4)})
    assert "may bias it" in str(warnings[0].message)
    assert result.summary["sensitivity"]["samples"] < 20
    assert ranked(result)["mu_star"].tolist() == pytest.approx([6, 0])


def test_a_crowds_settings_share_their_seeds_and_keep_only_their_runs(small):
    scenario = shipsim.load_scenario(small, {"days": 2})
    vary = {"infection.carriers": (1, 3), "masks.ratio": ("0%", "80%")}
    with pytest.warns(RuntimeWarning, match="Ask for at least 8"):
        result = shipsim.sensitivity(scenario, vary, samples=4, runs=2, jobs=1)
    assert result.people.empty
    assert set(ranked(result)["effect"]) == {"untested"}
    assert "too few" in view_of(result._findings).sentences()[0]
    last = result.summary["results"][-1]["values"]
    alone = shipsim.run(shipsim.load_scenario(scenario, last), runs=2, jobs=1)
    assert result.runs["infected"].tolist()[-2:] == alone.runs["infected"].tolist()


@pytest.mark.parametrize(
    ("name", "keys", "runs"),
    [("basic", {}, 10), ("basic", {"infection.rule": "outbreak"}, 200), ("seir", {"runs": 9}, 1)],
)
def test_each_kind_of_model_gets_the_runs_that_it_needs(name, keys, runs):
    scenario = shipsim.load_scenario(name, keys)
    design = sensitivity_design(scenario, {"days": "5:8"}, "morris", 4, "infected", None, None)
    assert {point.scenario.runs for point in design.points} == {runs}


def test_keys_that_change_the_walk_are_named_before_it_starts(monkeypatch, caplog):
    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("shipsim._study.run.perform_all", stop)
    vary = {"masks.ratio": (0, 1), "quarantine.from": (2, 5), "days": (10, 13)}
    with pytest.raises(KeyboardInterrupt):
        shipsim.sensitivity("basic", vary, samples=8, runs=100, jobs=1)
    assert "minutes on one core" in caplog.text
    assert "changes with quarantine.from, so it is made anew for each of 4 values" in caplog.text


@pytest.mark.parametrize(
    ("vary", "options", "phrase"),
    [
        ({"seir.beta": "0.1:1:0.1"}, {}, "LOW:HIGH"),
        ({"seir.beta": 0.5}, {}, "LOW:HIGH"),
        ({"seir.beta": "1:0.5"}, {}, "lower end first"),
        ({"seir.betta": "0:1"}, {}, "Did you mean 'seir.beta'"),
        ({"seir.population": "10.5:20"}, {}, "whole number"),
        ({"seed": "1:9"}, {}, "no assumption"),
        ({"name": "1:9"}, {}, "not a number"),
        ({"masks.ratio": "0:1"}, {}, "no effect in seir mode"),
        ({"seir.population": "5:30", "seir.exposed": "0:25"}, {}, "Narrow the ranges"),
        ({"days": "5:9"}, {"method": "sobel"}, "Did you mean 'sobol'"),
        ({"days": "5:9"}, {"method": "sobol", "samples": 100}, "64 or 128"),
        ({"days": "5:9"}, {"samples": 10**9}, "past the limit"),
        ({"days": "5:9"}, {"samples": 1}, "4 or more"),
        ({"days": "5:9"}, {"outcome": "infectd"}, "Did you mean 'infected'"),
    ],
)
def test_mistakes_are_refused_before_the_runs(monkeypatch, vary, options, phrase):
    monkeypatch.setattr("shipsim._study.run.perform_all", None)
    with pytest.raises(shipsim.InputError, match=phrase):
        shipsim.sensitivity("seir", vary, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "strong", "weak"),
    [
        ("network", "network.beta_scale=0.5:1.5", "network.heterogeneity=0:0.01"),
        ("seair", "days=10:40", "start=2020-01-20:2020-01-21"),
        ("seaij-homogeneous", "days=10:30", "seaij.mu=0:0.0001"),
    ],
)
def test_the_other_modes_rank_alike_on_any_workers(cli, name, strong, weak):
    words = ["sensitivity", name, "--vary", weak, "--vary", strong, "--samples", 4, "--runs", 50]
    one, two = (json.loads(cli(*words, "--jobs", jobs, "--json")[1]) for jobs in (1, 2))
    assert one == two
    first = one["sensitivity"]["keys"][0]
    assert (first["key"], first["effect"]) == (strong.partition("=")[0], "clear")
