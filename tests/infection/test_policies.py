"""Each policy's mechanism, on a ferry with 24 passengers and 8 crew."""

import numpy as np
import pandas as pd
import pytest
from builders import FLAT_TEST, crewed_ferry, outbreak_on

import shipsim
from shipsim._disease.outbreak.course import Outbreaks
from shipsim._interventions import INTERVENTIONS
from shipsim._modes.crowd.crowds import library_of, setup_of
from shipsim._modes.crowd.one_run import watch

pytestmark = pytest.mark.filterwarnings("ignore:.*(never started|spare cabins|given up)")


@pytest.fixture
def ship(tmp_path):
    keys = {"infection__carriers": ["1"], "days": 14}
    base = outbreak_on(tmp_path, crewed_ferry(), **keys)
    return lambda **tables: shipsim.load_scenario(base, tables)


def stays_of(scenario):
    setup, found = setup_of(scenario), []
    for day in watch(scenario, 1, range(1, scenario.days + 1), False, lambda share: None):
        found.append(pd.DataFrame(day.walked.stays).assign(day=day.walked.day))
    stays = pd.concat(found, ignore_index=True)
    rooms = setup.layout.ship.rooms
    return stays.assign(
        place=[rooms[r].name for r in stays["room"]],
        kind=[rooms[r].kind for r in stays["room"]],
        job=setup.particulars["job"][stays["person"]],
        hour=stays["start"] / 18_000 % 24,
    )


def fullest(stays):
    times = np.concatenate([stays["start"] + 300, stays["end"] - 300])
    return np.cumsum(np.repeat([1, -1], len(stays))[np.argsort(times)]).max()


STRONG = {
    "masks": {"target": 1},
    "immunity": {"passengers": 1},
    "isolation": {"who": "symptomatic"},
}
ELSEWHERE = ("screening", "reporting", "hand_washing", "cleaning", "served_buffets")
"""These need another disease, and test_responses.py has them."""


@pytest.mark.parametrize("table", [table for table in INTERVENTIONS if table not in ELSEWHERE])
def test_a_policy_that_never_starts_changes_nothing(ship, table):
    strong = STRONG.get(table, {})
    plain, never = shipsim.run(ship()), shipsim.run(ship(**{table: {"at_cases": 999} | strong}))
    assert plain.runs["infected"].item() > 5
    assert never.people.equals(plain.people)
    assert never.table("infections").equals(plain.table("infections"))
    assert not shipsim.run(ship(**{table: {"from": 1} | strong})).people.equals(plain.people)


ZERO_STRENGTH = {
    "immunity": [{"passengers": 0}, {"passengers": 1, "efficacy": 0}],
    "testing": [{"per_day": 0}],
    "isolation": [{"share": 0}, {"share": 0, "remove": True}],
    "evacuation": [{"per_day": 0}],
    "masks": [{"target": 0, "from": 2}],
    "quarantine": [{"share": 0}, {"share": 0, "at_cases": 1}],
    "caps": [{"share": 1}],
    "staggered_meals": [{"groups": 1}],
    "ventilation": [{"air_changes_per_hour": 0}],
}


@pytest.mark.parametrize("rule", ["outbreak", "risk"])
def test_a_measure_of_no_strength_gives_the_same_rows(ship, rule):
    base = {"infection": {"rule": rule, "carriers": 2}, "days": 6}
    scenarios = [ship(**base)] + [
        ship(**base, **{table: keys})
        for table, settings in ZERO_STRENGTH.items()
        for keys in settings
        if rule == "outbreak"
        or not ({table, *keys} & {"testing", "isolation", "ventilation", "at_cases"})
    ]
    result = shipsim.compare(scenarios, runs=20 if rule == "outbreak" else 2, jobs=1)
    for name in ("runs", "daily", "people", "places"):
        first, *others = (
            rows.drop(columns="scenario").to_csv(index=False)
            for _, rows in result.table(name).groupby("scenario", sort=False)
        )
        assert others == [first] * (len(scenarios) - 1)


@pytest.mark.parametrize(
    "tables",
    [
        {"masks": {"ratio": 0.5}},
        {"ventilation": {"air_changes_per_hour": 30}},
        {"immunity": {"passengers": 0.5, "efficacy": 0.5}},
        {"isolation": {"who": "symptomatic"}},
        {"outbreak": {"scale": 0.6}},
    ],
)
def test_a_measure_only_thins_the_hits_that_there_would_have_been(ship, tables):
    plain = ship(days=5, outbreak={"latent_days": 300})
    result = shipsim.compare(plain, shipsim.load_scenario(plain, tables), runs=50, jobs=1)
    before, after = result.people["infected_day"].fillna(99).to_numpy().reshape(2, -1)
    assert (after >= before).all()
    assert (after > before).sum() > 10


def test_part_of_a_quarantine_takes_that_part_of_the_crew_and_the_cabins(ship):
    stays = stays_of(ship(days=1, quarantine={"share": 0.5}))
    diners = stays.query("job == 'passenger' and place == 'Mess'")["person"].unique()
    free = {f"C{person // 2 + 1}" for person in diners}
    visited = stays.query("kind == 'cabin' and job == 'waiter'")
    assert len(free) == visited["place"].nunique() == 6
    assert not free & set(visited["place"])
    serving = stays.query("job == 'waiter' and place == 'Mess' and active")
    assert serving["person"].nunique() == visited["person"].nunique() == 1


def test_each_cabin_is_in_quarantine_on_its_share_of_the_walks(ship):
    keys = {"scale": 50, "latent_days": 300, "air_share": 1}
    scenario = ship(days=1, walks=4, quarantine={"share": 0.5}, outbreak=keys)
    found = shipsim.run(scenario, runs=4, jobs=1).table("infections")
    assert found.query("place == 'Mess'")["run"].nunique() == 2


@pytest.mark.parametrize("remove", [False, True])
def test_isolation_leaves_alone_those_who_recovered_before_it_began(ship, remove):
    outbreak = {"scale": 0, "reported_share": 1}
    early, late = (
        shipsim.run(ship(outbreak=outbreak, isolation={"from": day, "remove": remove})).runs
        for day in (7, 8)
    )
    assert early[["confined_days", "evacuated"]].values.tolist() == [[0, 1] if remove else [8, 0]]
    assert late[["confined_days", "evacuated"]].values.tolist() == [[0, 0]]


def test_the_removed_leave_their_capped_seats_if_each_run_has_its_walk(ship):
    tables = {"caps": {"share": 0.25}, "isolation": {"remove": True, "who": "symptomatic"}}
    scenario = ship(days=4, infection={"carriers": 12}, outbreak={"scale": 0}, **tables)
    assert (
        stays_of(scenario)
        .query("day == 4 and job == 'passenger' and place == 'Mess'")["person"]
        .nunique()
        == 12
    )
    assert "hold seats" not in str(shipsim.run(scenario).summary)
    with pytest.warns(RuntimeWarning, match="still hold seats under the cap.*walks = 3"):
        shared = shipsim.run(shipsim.load_scenario(scenario, {"walks": 1}), runs=3, jobs=1)
    assert "hold seats" in shared.summary["warnings"][0]


def test_quarantine_keeps_passengers_in_while_waiters_bring_each_cabin_its_meals(ship):
    scenario = ship(days=3, quarantine={"from": 2, "until": 2})
    stays = stays_of(scenario)
    out = stays[(stays["job"] == "passenger") & (stays["kind"] != "cabin")]
    assert set(out["day"]) == {1, 3}
    visits = stays[(stays["job"] == "waiter") & (stays["kind"] == "cabin")]
    assert set(visits["day"]) == {2}
    assert visits["place"].value_counts().tolist() == [3] * 12
    assert ((visits["end"] - visits["start"]) / 300).between(2, 2.3).all()
    assert shipsim.run(scenario).runs[["confined_days", "trips_not_arrived"]].values.tolist() == [
        [24, 0]
    ]


def test_on_an_ordinary_day_waiters_serve_and_stewards_clean_every_cabin(ship):
    stays = stays_of(ship(days=1))
    assert set(stays[(stays["job"] == "waiter") & stays["active"]]["place"]) == {"Mess"}
    assert stays[(stays["job"] == "steward") & (stays["kind"] == "cabin")]["place"].nunique() == 12


def test_a_policy_starts_on_the_morning_that_the_cases_reach_its_number(ship):
    daily = shipsim.run(ship(quarantine={"at_cases": 2}, outbreak={"reported_share": 1})).daily
    assert daily["confirmed"].max() > 2
    assert ((daily["confined"] == 24) == (daily["confirmed"].shift() >= 2)).all()


def test_a_closed_room_is_empty_and_nobody_waits_for_it(ship):
    scenario = ship(days=2, closures={"from": 2, "places": "Saloon"})
    assert set(stays_of(scenario).query("place == 'Saloon'")["day"]) == {1}
    assert shipsim.run(scenario).runs["trips_not_arrived"].item() == 0


def test_a_cap_limits_a_room_and_staggering_thins_it(ship):
    def diners(**tables):
        return stays_of(ship(days=2, **tables)).query("place == 'Mess' and job == 'passenger'")

    assert fullest(diners()) >= 22
    assert fullest(diners(caps={"share": 0.25})) == 8
    staggered = diners(staggered_meals={"groups": 2, "gap_minutes": 150})
    assert fullest(staggered) == 12
    assert len(staggered) == len(diners())


def test_isolation_stops_a_case_from_infecting_for_its_days(ship):
    keys = {"who": "symptomatic", "delay_days": 1, "days": 2}
    scenario = ship(days=7, isolation=keys, outbreak={"latent_days": 300, "scale": 2})
    result = shipsim.run(scenario, runs=20, jobs=1)
    assert result.daily["confined"].tolist() == [0, 0, 0, 1, 1, 0, 0] * 20
    assert set(result.table("infections")["day"]) == {1, 2, 3, 6, 7}


def test_tests_go_to_the_ill_then_their_cabin_mates_then_the_rest(ship):
    testing = FLAT_TEST | {"per_day": {"2020-01-23": 1, 5: 10}, "sensitivity": 1, "retest_days": 30}
    scenario = ship(days=9, testing=testing, outbreak={"scale": 0, "reported_share": 0})
    course = Outbreaks(scenario, library_of(scenario), [1])
    course.sail(9)
    assert course.batch.state.tested_on[0, :2].tolist() == [3, 4]
    assert np.ravel(course.daily["tests"]).tolist() == [0, 0, 1, 2, 12, 22, 32, 32, 32]
    assert np.ravel(course.daily["confirmed"]).tolist() == [0, 0] + [1] * 7


def test_a_test_finds_its_sensitivitys_share(ship):
    keys = {"infection": {"carriers": 32}, "testing": FLAT_TEST | {"sensitivity": 0.7}, "days": 1}
    confirmed = shipsim.run(ship(**keys), runs=20, jobs=1).runs["confirmed"]
    assert confirmed.mean() / 32 == pytest.approx(0.7, abs=0.05)


def test_the_immune_are_never_infected(ship):
    people = shipsim.run(
        ship(immunity={"passengers": 1, "crew": 0.5}, outbreak={"scale": 50})
    ).people
    assert people.groupby("role")["risk"].sum().to_dict() == {"crew": 4, "passenger": 1}


def test_people_are_conserved_through_removal_and_evacuation(ship):
    tables = {"isolation": {"remove": True}, "evacuation": {"from": 6, "per_day": 5}}
    result = shipsim.run(ship(**tables, testing=FLAT_TEST | {"per_day": 3}), runs=3, jobs=1)
    daily = result.daily
    assert (daily["on_board"] + daily["evacuated"] == 32).all()
    assert daily.query("day == 14")["on_board"].le(8).all()
    assert daily.query("day == 5")["evacuated"].eq(daily.query("day == 5")["confirmed"]).all()
    assert (daily.groupby("run")["infected"].diff().dropna() >= 0).all()


def test_evacuees_neither_catch_nor_give_infection(ship):
    result = shipsim.run(ship(evacuation={"from": 3}, outbreak={"scale": 5}))
    later = result.table("infections").query("day >= 3")
    assert later[["person", "source"]].astype(int).min(axis=None) > 24
    assert (
        result.runs["evacuated_infected"].item()
        == result.people.query("role == 'passenger'")["risk"].sum()
    )


def test_evacuees_leave_their_seats_in_a_capped_room(ship):
    stays = stays_of(ship(days=3, caps={"share": 0.25}, evacuation={"from": 2}))
    assert set(stays.query("job == 'passenger' and place == 'Mess'")["day"]) == {1}


def test_a_round_too_long_for_its_time_takes_the_cabins_by_turns(ship):
    scenario = ship(days=3, routines={"steward": {"morning": {"minutes": 64}}})
    visits = stays_of(scenario).query("job == 'steward' and kind == 'cabin'")
    assert visits["day"].value_counts().tolist() == [4, 4, 4]
    assert visits["place"].nunique() == 12
    assert "time for 4 of 12 cabins" in shipsim.run(scenario).summary["notes"][0]


class Ashore(shipsim.Policy):
    """The last four passengers leave. With `walk_again`, they also stop taking seats."""

    walk_again = False

    def act(self, bridge):
        leavers = bridge.people["cabin"].isin(["C11", "C12"])
        bridge.evacuate(leavers)
        bridge.confine(leavers & self.walk_again)


def test_dropping_a_few_leavers_agrees_with_walking_without_them(ship):
    base, policies = ship(days=6, infection={"rule": "risk"}), [Ashore(), Ashore()]
    policies[1].walk_again = True
    pair = [shipsim.load_scenario(base, policies=[policy]) for policy in policies]
    first, second = shipsim.compare(pair, runs=40, jobs=1).summary["results"]
    difference = second["differences"]["infection_ratio"]
    assert difference["sd"] > 0
    assert abs(difference["mean"]) < 0.05 * first["outcomes"]["infection_ratio"]["mean"]


def test_a_users_policy_keeps_its_dates_and_runs_on_workers(ship):
    class Curfew(shipsim.Policy):
        def act(self, bridge):
            bridge.confine(bridge.people["role"] == "crew")

    scenario = shipsim.load_scenario(ship(days=4), policies=[Curfew(start="2020-01-22", until=3)])
    assert shipsim.run(scenario, runs=2, jobs=2).daily["confined"].tolist() == [0, 8, 8, 0] * 2


def test_policies_that_share_a_walk_give_what_each_gives_alone(ship):
    variants = [ship(), ship(quarantine={"from": 5}), ship(quarantine={"at_cases": 2})]
    variants += [
        ship(quarantine={"at_cases": 2}, masks={"ratio": 0.5}),
        ship(evacuation={"from": 4}),
    ]
    together = shipsim.compare(variants, runs=1, jobs=1).people.groupby("scenario", sort=False)
    for scenario, (_, people) in zip(variants, together, strict=True):
        alone = shipsim.run(scenario).people["infected_day"]
        assert people["infected_day"].reset_index(drop=True).equals(alone)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"closures": {"places": "Salon"}}, "closures.places.*Did you mean 'Saloon'"),
        ({"quarantine": {"from": 15}}, "outside the voyage"),
        ({"quarantine": {"from": 5, "until": 4}}, "before its `from`"),
        ({"quarantine": {"form": 5}}, "Did you mean 'quarantine.from'"),
        ({"testing": {"per_day": {"soon": 5}}}, "testing.per_day.*must be a date"),
        ({"testing": {"from": 2}, "infection": {"rule": "risk"}}, "testing needs infection.rule"),
        ({"testing": {"per_day": {"2021-01-22": 5}}}, "per_day begins on 2021-01-22, outside"),
        ({"people": {"jobs": {"cook": 1}}}, "people.jobs.cook has no routine"),
    ],
)
def test_a_policy_that_could_not_work_is_refused(ship, tables, message):
    with pytest.raises(shipsim.InputError, match=message):
        shipsim.run(ship(**tables))
