"""What each measure uses, against counts made by hand, and what that costs."""

import numpy as np
import pytest
from builders import crewed_ferry, scenario_on

import shipsim
from shipsim._disease.outbreak.course import Outbreaks
from shipsim._modes.crowd.crowds import library_of
from shipsim._scenario.schema import PRICED
from shipsim._views.kinds import view_of
from shipsim._views.text import prices

PRICES = {each.column: each.price for each in PRICED}
PEOPLE, PASSENGERS, SEATS, DAYS = 32, 24, 32, 4
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


@pytest.fixture(scope="module")
def ferry(tmp_path_factory):
    keys = {"infection.rule": "outbreak", "infection.carriers": 0, "walks": 1, "runs": 3}
    return scenario_on(tmp_path_factory.mktemp("ferry"), crewed_ferry(), days=DAYS, **keys)


def runs_of(scenario, keys, **more):
    return shipsim.run(shipsim.load_scenario(scenario, keys, **more), jobs=1).runs


@pytest.mark.parametrize(
    ("keys", "used"),
    [
        ({}, {}),
        ({"masks": {"from": 3, "target": 0.5}}, {"mask_days": 16 * 2}),
        ({"immunity": {"passengers": 0.5, "crew": 1}, "voyages": 2}, {"doses": 12 + 8 + 12}),
        ({"hand_washing": {"share": 0.5, "until": 3}}, {"washing_days": 16 * 3}),
        ({"hand_washing": {"at_cases": 1}, "cleaning": {"at_cases": 1}}, {}),
        ({"reporting": {}, "voyages": 2}, {"reporting_days": PEOPLE * DAYS * 2}),
        ({"screening": {}, "testing": {"per_day": 5}}, {"antigen_tests": PEOPLE, "pcr_tests": 20}),
        ({"cleaning": {"places": "Mess", "from": 2, "until": 3}}, {"cleaned_m2": 6 * 4.4 * 4}),
        (
            {"ventilation": {"places": "Mess", "air_changes_per_hour": 22, "from": 4}},
            {"extra_air_m3": 6 * 4.4 * 2.4 * 10 * 24},
        ),
        ({"caps": {"places": "Mess", "share": 0.75, "from": 4}}, {"closed_seat_days": SEATS / 4}),
        ({"staggered_meals": {"from": 4}}, {"staggered_days": PEOPLE}),
        ({"evacuation": {"from": 3}}, {"evacuated": PASSENGERS, "lost_days": PASSENGERS * 2}),
    ],
)
def test_each_measure_is_counted_while_it_is_in_force(ferry, keys, used):
    runs = runs_of(ferry, keys)
    for name in PRICES:
        assert runs[name].tolist() == pytest.approx([used.get(name, 0)] * 3), name
    cost = sum(getattr(ferry.prices, PRICES[name]) * amount for name, amount in used.items())
    assert runs["cost"].tolist() == pytest.approx([cost] * 3)


class Everything(shipsim.Policy):
    def act(self, bridge):
        bridge.mask([0, 1, 2])
        bridge.immunise([0, 1])
        bridge.test([5], kind="antigen")
        for air_changes in (22, 17):
            bridge.ventilate("Mess", air_changes)


def test_a_users_policy_pays_too_and_not_twice(ferry):
    run = runs_of(ferry, {"runs": 1}, policies=[Everything(start=3)]).iloc[0]
    assert run[["mask_days", "doses", "antigen_tests", "pcr_tests"]].tolist() == [6, 2, 2, 0]
    assert run["extra_air_m3"] == pytest.approx(6 * 4.4 * 2.4 * 10 * 24 * 2)


def test_illness_has_a_price_at_any_day(ferry):
    keys = {"infection.carriers": 6, "outbreak.severity.multiplier": 4, "voyages": 2, "runs": 30}
    keys |= {"prices": {"illness": 1, "admission": 1000, "lost_day": 1e6}}
    scenario = shipsim.load_scenario(ferry, keys)
    result = shipsim.run(scenario, jobs=1)
    runs = result.runs
    assert runs[["symptomatic", "admitted", "lost_days"]].sum().all()
    expected = runs["symptomatic"] + 1000 * runs["admitted"] + 1e6 * runs["lost_days"]
    assert runs["cost"].tolist() == expected.tolist()

    course = Outbreaks(scenario, library_of(scenario), range(1, 31))
    assert not course.cost().any()
    course.sail(3)
    ill = result.daily.query("day == 3")["fell_ill"]
    np.testing.assert_array_equal(course.cost() % 1000, ill)


def test_the_risk_rule_pays_for_masks_but_has_no_illness(small):
    runs = runs_of(small, {"masks.ratio": 0.5, "prices.mask_day": 3})
    assert runs["cost"].tolist() == [6 * 4 * 3]
    with pytest.raises(shipsim.InputError, match=r"prices\.illness has no effect under the risk"):
        runs_of(small, {"prices.illness": 5})


def test_a_comparison_shows_cost_beside_effect(ferry):
    base = shipsim.load_scenario(ferry, {"infection.carriers": 4, "runs": 20})
    masked = shipsim.load_scenario(base, {"masks.ratio": 1, "immunity.crew": 1, "prices.dose": 7})
    findings = shipsim.compare(base, masked, jobs=1)._findings
    overview, cost = view_of(findings).overview(), (PEOPLE - 4) * DAYS + 8 * 7
    assert sorted(row[overview.header.index("Cost")] for row in overview.rows) == ["0", f"{cost}"]
    said = " ".join(view_of(findings).sentences())
    assert "placeholder prices for mask_day. " in said
    assert "harm" not in said
    before, after = findings.table("runs").groupby("scenario")["infected"].mean()
    table, _ = prices.costs(findings, [0, 1])
    assert table.rows[1][-2:] == [f"{cost}", prices.money(cost / (before - after))]


def test_those_who_board_after_their_illness_are_not_charged_as_ill(small):
    keys = {"infection.rule": "outbreak", "boarding.prevalence": 1, "prices.illness": 1}
    scenario = shipsim.load_scenario(small, keys | {"outbreak.disease": "norovirus"})
    result = shipsim.run(scenario, runs=5, jobs=1)
    assert result.runs["cost"].tolist() == result.runs["symptomatic"].tolist()
    said = [*prices.basis(result._findings, result.summary["results"])]
    assert said == ["Costs include the outbreak's harm, at prices.illness."]


def test_a_case_that_is_prevented_for_nothing_costs_0():
    first, other = ({"outcomes": {"infected": {"mean": n}, "cost": {"mean": 5.0}}} for n in (3, 1))
    assert prices._against(other, first)[-1] == "0"
