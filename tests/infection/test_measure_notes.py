"""No measure is free or impossible without a word."""

import pytest
from builders import crewed_ferry, outbreak_on

import shipsim
from shipsim._views.kinds import view_of

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


@pytest.fixture
def run(tmp_path):
    keys = {"days": 5, "walks": 1, "runs": 20}
    base = outbreak_on(tmp_path, crewed_ferry(), **keys)
    return lambda keys, **code: shipsim.run(shipsim.load_scenario(base, keys, **code), jobs=1)


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ({"quarantine": {}, "people.crew": 0}, "no crew bring meals"),
        ({"quarantine.crew_share": 1}, "no crew bring meals"),
        ({"closures.places": ["restaurant", "leisure"]}, "leave 26 people nowhere to go"),
        ({"caps.share": 0.01}, "leave 24 people nowhere to go"),
        ({"closures.places": "restaurant"}, "leave 30 people nowhere to eat"),
        ({"closures.places": "medical"}, "no room that closures.places names"),
        ({"caps.share": 0.07}, "of trips found every open room full"),
        ({"isolation.who": "symptomatic"}, "spare cabins, and the ship has 0, too few in 20 of 20"),
        ({"quarantine.at_cases": 30}, "quarantine never started: no run had 30 confirmed"),
        ({"closures": {"at_cases": 1, "until": 2}}, "closures never started"),
        ({"isolation": {}, "outbreak.reported_share": 0}, "no case can be confirmed"),
    ],
)
def test_it_gets_a_warning(run, keys, warning):
    summary = run(keys).summary
    assert any(warning in text for text in summary["warnings"])
    assert set(summary["warnings"]) <= set(summary["notes"])


@pytest.mark.parametrize(
    "keys",
    [
        {"quarantine.at_cases": 1},
        {"closures": {}},
        {"isolation.who": "symptomatic", "people.passengers": 12, "days": 3},
    ],
)
def test_a_measure_that_works_gets_none(run, keys):
    assert "warnings" not in run(keys).summary


def test_closing_every_room_counts_as_confinement(run):
    assert set(
        run({"closures": {"places": ["restaurant", "leisure"], "from": 4}}).runs["confined_days"]
    ) == {2 * 26}
    assert set(run({"closures.places": "leisure"}).runs["confined_days"]) == {0}


def test_a_users_policy_that_never_starts_is_named(run):
    class Curfew(shipsim.Policy):
        def act(self, bridge):
            bridge.confine(bridge.aboard)

    (warning,) = run({"runs": 1}, policies=[Curfew(start=9)]).summary["warnings"]
    assert "(Curfew) never started" in warning


def test_the_finding_says_where_masks_are_worn_and_how_often_a_measure_began(run):
    def text(keys):
        return " ".join(view_of(run(keys)._findings).sentences())

    assert "Masks come off in cabins and restaurants" in text({"masks.ratio": 1})
    assert "even in bed and at table" in text({"masks.ratio": 1, "masks.off_in": []})
    assert "Masks" not in (triggered := text({"quarantine.at_cases": 1}))
    assert "The quarantine started in " in triggered


@pytest.mark.parametrize(
    ("table", "key", "shares"),
    [
        ("quarantine", "share", [0, 0.1, 0.5, 1]),
        ("masks", "ratio", [0, 0.1, 0.5, 1]),
        ("immunity", "passengers", [0, 0.1, 0.5, 1]),
        ("isolation", "share", [0, 0.1, 0.5, 1]),
    ],
)
def test_an_effect_grows_from_nothing_with_its_share(run, table, key, shares):
    base = {"days": 9, "runs": 500, "detail_runs": 0, "outbreak.scale": 0.4, "walks": 4}
    base |= {"isolation.who": "symptomatic"} if table == "isolation" else {}
    means = [run(base | {f"{table}.{key}": share}).runs["infected"].mean() for share in shares]
    assert means == sorted(means, reverse=True)
    assert means[0] - means[1] < 0.35 * (means[0] - means[-1])
