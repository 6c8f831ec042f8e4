"""A result's contacts are those of its run, or else it says why it cannot give them."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from builders import crewed_ferry, ferry, outbreak_on, scenario_on, write_csv
from doses import bare
from pandas.testing import assert_frame_equal

import shipsim
from shipsim._api import contacts as contacts_module
from shipsim._disk.bundled import bundled
from shipsim._modes.crowd.contacts import export_walk
from shipsim._scenario.schema import Origin, checked, settings

STORED = Path(__file__).parents[1] / "stored" / "format-1"
BY_CONTACT = {"outbreak.quanta_per_hour": 0, "outbreak.contact_per_hour": 2}
QUICK = {"outbreak.latent_days": 0.3, "outbreak.presymptomatic_days": 0.3}


def refused(fault):
    return pytest.raises(shipsim.InputError, match=fault)


def edit_summary(folder, change):
    summary = json.loads((folder / "summary.json").read_text())
    change(summary)
    (folder / "summary.json").write_text(json.dumps(summary))
    return shipsim.load_result(folder)


def test_a_moved_result_without_its_ship_has_the_commands_contacts(small, tmp_path):
    export_walk(small, tmp_path / "contacts.csv", None, lambda share: None)
    written = pd.read_csv(tmp_path / "contacts.csv", dtype={"a": str, "b": str})
    shipsim.run(small, jobs=1).save(tmp_path / "out")
    (tmp_path / "ship.geojson").unlink()
    result = shipsim.load_result(shutil.move(tmp_path / "out", tmp_path / "moved"))
    assert_frame_equal(result.contacts(), written)
    some = written.query("day in (2, 3) and seconds >= 60").reset_index(drop=True)
    assert_frame_equal(result.contacts(days=[3, "2020-01-22"], min_seconds=60), some)


def test_every_infection_by_contact_is_among_that_runs_contacts_on_every_voyage(tmp_path):
    keys = BY_CONTACT | QUICK | {"isolation": {"in_own_cabin": True}, "outbreak.stay_in_share": 0.5}
    scenario = outbreak_on(tmp_path, crewed_ferry(), days=3, voyages=2, walks=2, **keys)
    result = shipsim.run(scenario, runs=4, jobs=1)
    infections, contacts = result.table("infections").query("run == 4"), result.contacts(run=4)
    assert len(infections) > 10 and infections["day"].max() > 3
    both = pd.concat([contacts, contacts.rename(columns={"a": "b", "b": "a"})])
    met = infections.reset_index().merge(
        both, left_on=["day", "person", "source", "place"], right_on=["day", "a", "b", "place"]
    )
    during = met.query("start_s - 1 <= time_s <= start_s + seconds")
    assert during["index"].nunique() == len(infections)

    graph = result.contact_graph(run=4, min_seconds=30)
    totals = both.groupby(["a", "b"])["seconds"].agg(["sum", "size"]).round(1).query("sum >= 30")
    assert 2 * len(graph.edges) == len(totals) < len(both.groupby(["a", "b"]))
    for pair, seconds, count in totals.itertuples():
        assert graph.edges[pair] == {"seconds": seconds, "contacts": count}
    people = result.people.query("run == 4").set_index("person")
    columns = ["role", "cabin", "deck", "job", "age", "risk"]
    assert dict(graph.nodes(data=True)) == people[columns].to_dict("index")


def test_someone_ill_who_keeps_to_their_cabin_meets_people_only_there(tmp_path):
    places = []
    for share in (0, 1):
        result = shipsim.run(bare(tmp_path, ferry(), None, {"stay_in_share": share}))
        places.append(set(result.contacts().query("a == '1' or b == '1'")["place"]))
    assert "Mess" in places[0] and places[1] == {"C1"}


@pytest.mark.filterwarnings("ignore:.*nowhere to go")
def test_a_setting_of_a_sweep_is_repeated_with_all_that_it_changed(small, tmp_path):
    """The outbreak rule brings defaults of its own, and a table shows a list only as text."""
    changes = {"infection.rule": "outbreak", "closures.places": ["Saloon", "Mess"], "seed": 5}
    shipsim.sweep(small, [{"seed": 2}, changes], jobs=1, out=tmp_path / "out")
    result = shipsim.load_result(tmp_path / "out")
    alone = shipsim.run(shipsim.load_scenario(small, changes), jobs=1).contacts(days=2)
    assert_frame_equal(result.contacts(scenario=changes, days=2), alone)
    assert "Mess" not in set(alone["place"])
    assert "Mess" in set(result.contacts(scenario={"seed": 2}, days=2)["place"])
    with refused("has 2 settings. Give scenario= one of: {'seed': 2"):
        result.contacts()
    with refused("fits none"):
        result.contacts(scenario={"seed": 3})


@pytest.mark.parametrize("name", bundled("scenario"))
def test_a_scenario_reads_back_from_its_summary(name):
    """All but the vaccine that a search would try, which no run reads."""
    scenario = shipsim.load_scenario(name, {"outbreak.vaccine_efficacy": 0})
    again = checked(json.loads(json.dumps(settings(scenario))), Origin())
    assert all(getattr(again, key) == getattr(scenario, key) for key in settings(scenario))


@pytest.mark.parametrize("rule", ["risk", "outbreak"])
@pytest.mark.parametrize("kind", ["person", "policy"])
def test_a_users_code_is_repeated_only_while_it_does_the_same(tmp_path, rule, kind):
    """Nobody is infected, and as many stay in either way, so no table shows the change."""
    staying = [0]

    class Homebody(shipsim.Person):
        def plan_day(self, day):
            return [] if self.unique_id - 1 in staying else super().plan_day(day)

    class Grounded(shipsim.Policy):
        def act(self, bridge):
            bridge.confine(staying)

    usual = scenario_on(tmp_path, ferry(), days=2, infection={"rule": rule, "carriers": 0})
    own = {"person": Homebody} if kind == "person" else {"policies": [Grounded()]}
    mine = shipsim.load_scenario(usual, {"name": "mine"}, **own)
    result = shipsim.compare(usual, mine, runs=2, jobs=1)
    theirs = result.contacts(scenario="mine", run=2).query("a == '1' or b == '1'")
    assert set(theirs["place"]) == {"C1"}
    staying[0] = 5
    with refused("went differently on day 1.*Person or Policy"):
        result.contacts(scenario="mine", run=2)
    if (rule, kind) == ("risk", "policy"):
        result.save(tmp_path / "out")
        assert not (tmp_path / "out" / "checksums.csv").exists()
        saved = shipsim.load_result(tmp_path / "out")
        assert len(saved.contacts(scenario="scenario", days=1))
        with refused("saved result does not keep"):
            saved.contacts(scenario="mine")


def test_whatever_changed_since_the_run_is_named(tmp_path):
    people, out = [("Ann", "C1"), ("=Bob", "C2")], tmp_path / "out"
    result = shipsim.run(scenario_on(tmp_path, ferry(2), people, days=2), out=out)
    assert list(result.contact_graph()) == ["Ann", "=Bob"]
    manifest = (tmp_path / "manifest.csv").read_bytes()
    (tmp_path / "manifest.csv").write_bytes(manifest.replace(b"Ann", b"Amy"))
    with refused("people.manifest, .*manifest.csv, has changed"):
        result.contacts()
    (tmp_path / "manifest.csv").unlink()
    with refused("has gone"):
        result.contacts()
    (tmp_path / "manifest.csv").write_bytes(manifest)
    with refused("went differently on day 1"):
        edit_summary(out, lambda s: s["scenarios"][0]["masks"].update(ratio=1)).contacts()
    (out / "ship.geojson").write_text((out / "ship.geojson").read_text().replace("Mess", "Bar"))
    with refused("ship.geojson has changed"):
        shipsim.load_result(out).contacts()
    with refused("whose code differed"):
        edit_summary(out, lambda s: s["provenance"]["code"].update(crowd="other")).contacts()


def test_results_that_have_no_contacts_to_give_say_why():
    with refused("shipsim 0.1.0, whose code differed"):
        old = shipsim.load_result(STORED / "sweep")
        old.contacts(scenario=old.summary["results"][0]["values"])
    with refused("fitted.toml"):
        shipsim.load_result(STORED / "fit").contact_graph()
    with refused("seir mode, which has no contacts"):
        shipsim.run("seir").contact_graph()


def test_mistakes_and_too_much_are_refused(small, monkeypatch):
    result = shipsim.run(small)
    for keys, fault in [
        ({"run": 2}, "run is 2. Give a whole number from 1 to 1"),
        ({"days": 5}, "days has 5.*from 1 to 4"),
        ({"days": [1, "soon"]}, "days has 'soon'"),
        ({"days": []}, "days is empty"),
        ({"min_seconds": "long"}, "min_seconds is 'long'"),
        ({"scenario": "other"}, "one of: 'scenario'"),
    ]:
        with refused(fault):
            result.contacts(**keys)
    monkeypatch.setattr(contacts_module, "MOST_ROWS", 5)
    monkeypatch.setattr(contacts_module, "MOST_EDGES", 5)
    for ask in (result.contacts, result.contact_graph):
        with refused("By day 1 .* raise min_seconds"):
            ask()


def test_the_network_mode_gives_its_own_graph(tmp_path):
    rows = [("Zed", "Amy", 30, "crew"), ("Amy", "Bob", 15, "")]
    edges = write_csv(tmp_path / "edges.csv", "source,target,minutes,source_role", rows)
    keys = {"network.graph": edges, "network.first_exposed": 0, "network.reference_minutes": 15}
    result = shipsim.run(shipsim.load_scenario("network", keys), runs=1)
    graph = result.contact_graph()
    assert dict(graph.degree(weight="weight")) == {"Amy": 3, "Bob": 1, "Zed": 2}
    assert graph.nodes["Zed"] == {"role": "crew"}
    with refused("Use contact_graph"):
        result.contacts()
    keys = {"people.passengers": 150, "people.crew": 50}
    result = shipsim.run(shipsim.load_scenario("network", keys), runs=2)
    first, second = (result.contact_graph(run=run) for run in (1, 2))
    degrees = result.table("degrees")
    assert len(first.edges) + len(second.edges) == degrees["degree"] @ degrees["people"]
    assert first.edges != second.edges
