"""A user's own options in a search."""

import json
from itertools import product

import pytest
from builders import crewed_ferry, scenario_on
from hypothesis import given
from hypothesis import strategies as st

import shipsim
from shipsim._study.options import Option
from shipsim._study.search.menu import Menu
from shipsim._views.kinds import view_of

pytestmark = pytest.mark.usefixtures("no_report")

KEEP, SMALL = "infected<=4", {"chance": 0.7, "runs": 30, "jobs": 1}


class Vaccinate(shipsim.Policy):
    def act(self, bridge):
        bridge.immunise(bridge.people["role"] == "passenger")


@pytest.fixture(scope="module")
def ferry(tmp_path_factory):
    """Four board infected. The crew cannot catch it, so only passengers' immunity is sure."""
    keys = {"infection.rule": "outbreak", "infection.carriers": 4, "walks": 1, "days": 2}
    keys |= {"outbreak.crew_susceptibility": 0, "outbreak.scale": 0.5, "detail_runs": 0}
    return scenario_on(tmp_path_factory.mktemp("ferry"), crewed_ferry(), **keys)


def test_a_policy_can_win_and_its_file_says_that_it_lacks_it(ferry, tmp_path):
    own = {"Mine": Vaccinate(), "Everyone": {"immunity": {"passengers": 1, "crew": 1}}}
    menu = {"immunity.passengers": [0.25], "masks.ratio": [0.25]}
    found = shipsim.optimise(ferry, KEEP, menu=menu, options=own, out=tmp_path, **SMALL)
    best, bundles = found.summary["best"], found.table("bundles").set_index("measures")
    assert (best["measures"], best["cost"], best["chance"]) == (["Mine"], 24 * 50, 1)
    assert bundles.loc["Everyone", ["cost", "chance"]].tolist() == [32 * 50, 1]
    # Of 16, the 4 that set immunity twice are never tried.
    assert found.summary["search"]["bundles"] == len(bundles) == 12
    assert not any("= 0.25; Everyone" in name and "immunity" in name for name in bundles.index)
    assert "your own Policy, which this file LACKS" in (tmp_path / "best.toml").read_text()
    said = " ".join(view_of(shipsim.load_result(tmp_path)._findings).sentences())
    assert "your option “Everyone” met the aim in 100% of the search's 30 runs" in said
    assert "less your policy “Mine”, which no file can hold" in said


def test_the_command_tries_them_beside_the_usual_measures(ferry, cli, tmp_path):
    (tmp_path / "mine.toml").write_text('["Sure"]\nimmunity.passengers = 1')
    keys = (
        f'ship = "{ferry.ship}"\ndays = 2\nwalks = 1\n[infection]\nrule = "outbreak"\ncarriers = 4'
    )
    (tmp_path / "ferry.toml").write_text(keys + "\n[people]\npassengers = 24\ncrew = 8")
    options = "--chance 0.7 --runs 30 --trials 60 --jobs 1 --options mine.toml --out out"
    code, printed, _ = cli("optimise", "ferry.toml", "--keep", KEEP, *options.split())
    bundles = shipsim.load_result(tmp_path / "out").table("bundles")
    assert (code, "your option “Sure”" in printed) == (0, True)
    assert {"Sure", "masks on 90%", "a vaccine for everyone"} < set(bundles["measures"])
    for row in bundles[bundles["measures"].str.contains("Sure")].itertuples():
        assert "vaccine" not in row.measures
        assert json.loads(row.settings)["immunity.passengers"] == 1


TABLES = st.sets(st.sampled_from(["masks", "cleaning", "caps", "testing"]), min_size=1, max_size=2)


@given(st.lists(st.lists(TABLES, min_size=1, max_size=3), max_size=3), st.lists(TABLES, max_size=3))
def test_a_menu_counts_the_bundles_in_which_no_own_option_shares_a_table(usual, own):
    measures = [*usual, *([tables] for tables in own)]
    options = [[Option("", {f"{t}.x": 1 for t in tables}) for tables in m] for m in measures]
    menu, allowed = Menu(options, len(own)), []
    for bundle in product(*(range(len(m) + 1) for m in measures)):
        taken = [(at, measures[at][n - 1]) for at, n in enumerate(bundle) if n]
        if not any(a < b >= len(usual) and x & y for (a, x), (b, y) in product(taken, taken)):
            allowed.append(bundle)
    assert (menu.every_bundle(), menu.size) == (allowed, len(allowed))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"A": {"days": 3}}, "option 'A': days is no measure"),
        ({"A": {"masks.ratio": 7}}, "option 'A'.*share from 0 to 1"),
        ({"masks on 90%": Vaccinate()}, "Rename yours"),
    ],
)
def test_mistakes_are_refused_before_any_run(ferry, monkeypatch, options, message):
    monkeypatch.delattr("shipsim._study.run.perform_all")
    with pytest.raises(shipsim.InputError, match=message):
        shipsim.optimise(ferry, KEEP, options=options)
