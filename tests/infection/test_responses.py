"""The measures that ships take against stomach illness, and when they start."""

from math import exp

import numpy as np
import pytest
from builders import crewed_ferry, ferry, scenario_on, write_csv
from doses import NOT_IN_CABINS, assert_doses, bare, cases_of, hall_and_cabins, sailed, visit

import shipsim

SICK = {"reported_share": 1, "presymptomatic_days": 0.25, "infectious_days": 1.25}


@pytest.mark.parametrize(
    ("carriers", "share", "starts"),
    [
        ([1, 2, 3], "12.5%", True),
        ([1, 2], "12.5%", False),
        ([25], "12.5%", True),
        ([1, 25], 0.13, False),
    ],
)
def test_a_share_is_of_the_passengers_or_of_the_crew(tmp_path, carriers, share, starts):
    keys = {
        "infection__carriers": carriers,
        "days": 2,
        "masks": {"at_share": share, "target": 1, "carriers": True},
    }
    daily = sailed(bare(tmp_path, crewed_ferry(), outbreak=SICK, **keys), 1).daily
    assert np.ravel(daily["masked"]).tolist() == [0, 32 * starts]


@pytest.mark.parametrize(
    ("isolation", "until"),
    [
        ({"hours_after_symptoms": 24}, [2.25, 2.25]),
        ({"hours_after_symptoms": 24, "food_worker_hours": 48}, [2.25, 3.25]),
        ({"hours_after_symptoms": 0, "days": 9}, [1.25, 1.25]),
        ({"hours_after_symptoms": 6, "delay_days": 2}, [2.25, 2.25]),
        ({"days": 3}, [3.25, 3.25]),
    ],
)
def test_isolation_ends_some_hours_after_symptoms_and_later_for_food_workers(
    tmp_path, isolation, until
):
    rows = [(1, "K0", "crew", "steward"), (2, "K1", "crew", "waiter")]
    manifest = write_csv(tmp_path / "crew.csv", "person,cabin,role,job", rows)
    keys = {"people__manifest": manifest, "infection__carriers": [1, 2], "isolation": isolation}
    cases = cases_of(bare(tmp_path, crewed_ferry(), outbreak=SICK, **keys), 1)
    assert cases["apart_until"].tolist() == until


def test_a_case_found_before_symptoms_is_isolated_for_the_days(tmp_path):
    keys = {"testing": {"sensitivity": 1, "result_days": 0}}
    keys["isolation"] = {"hours_after_symptoms": 24, "days": 5}
    assert cases_of(bare(tmp_path, ferry(1), outbreak=SICK, **keys), 1)["apart_until"].item() == 5


@pytest.mark.parametrize(("own_cabin", "hours"), [(False, 6 + 30), (True, 72)])
def test_a_cabin_mate_is_spared_only_while_a_case_is_moved_out(tmp_path, own_cabin, hours):
    outbreak = SICK | {"contact_per_hour": 0.01, "lingering_days": 9, "lingering_infectiousness": 1}
    isolation = {"hours_after_symptoms": 12, "in_own_cabin": own_cabin}
    scenario = bare(tmp_path, ferry(1), outbreak=outbreak, days=3, isolation=isolation)
    assert_doses(scenario, 0.01 * hours)


def test_isolation_in_ones_own_cabin_spares_everyone_else(tmp_path):
    keys = SICK | NOT_IN_CABINS | {"quanta_per_hour": 5000}
    schedule = visit([1, 2], "18:00", "20:00")
    assert_doses(bare(tmp_path, hall_and_cabins(), schedule, keys, isolation__in_own_cabin=True), 0)


@pytest.mark.parametrize(
    ("role", "masks", "through"),
    [
        ("crew", {"crew_from": 1}, 0.5),
        ("crew", {"crew_from": 2}, 1),
        ("crew", {"crew_from": 1, "on_duty": False}, 1),
        ("crew", {"ratio": 1}, 0.5),
        ("passenger", {"crew_from": 1}, 1),
        ("passenger", {"ratio": 1}, 1),
    ],
)
def test_crew_keep_their_masks_on_where_passengers_eat(tmp_path, role, masks, through):
    rows = [(1, "C1", "passenger"), (2, "C2", role)]
    keys = {"people__manifest": write_csv(tmp_path / "two.csv", "person,cabin,role", rows)}
    schedule = visit([1, 2], "18:00", "20:00", day=1)
    outbreak = NOT_IN_CABINS | {"quanta_per_hour": 8000}
    scenario = bare(
        tmp_path, hall_and_cabins("restaurant"), schedule, outbreak, days=2, masks=masks, **keys
    )
    dose = 8000 * 0.51 / (12.6 * 810) * (2 - (1 - exp(-25.2)) / 12.6)
    assert_doses(scenario, through * dose, runs=2000)


@pytest.mark.parametrize("cabin", ["K0", "C1"])
def test_crew_sleep_without_masks_in_a_cabin_of_either_kind(tmp_path, cabin):
    rows = [(person, cabin, "crew") for person in (1, 2)]
    keys = {"people__manifest": write_csv(tmp_path / "two.csv", "person,cabin,role", rows)}
    keys |= {"masks__crew_from": 1, "infection__distance_m": 6}
    scenario = bare(tmp_path, crewed_ferry(), outbreak={"contact_per_hour": 0.04}, **keys)
    assert_doses(scenario, 0.04 * 24, runs=1000)


@pytest.fixture(scope="module")
def norovirus(tmp_path_factory):
    """The crewed ferry, whose restaurant is a buffet."""
    parts = [
        (s, p | {"use": "buffet"} if p.get("name") == "Mess" else p) for s, p in crewed_ferry()
    ]
    keys = {"infection__rule": "outbreak", "boarding__prevalence": 0.1, "walks": 1}
    keys |= {"days": 4, "voyages": 2, "isolation": {"who": "reported", "hours_after_symptoms": 0}}
    outbreak = {"disease": "norovirus", "lingering_infectiousness": 0.5}
    return scenario_on(tmp_path_factory.mktemp("ferry"), parts, outbreak=outbreak, **keys)


NO_CLEANING = {"efficacy": 0, "turnaround_efficacy": 0}
STRENGTHS = {
    "hand_washing.share": ([0, 0.4, 1], {}),
    "hand_washing.efficacy": ([0, 0.4, 1], {}),
    "cleaning.efficacy": ([0, 0.4, 1], NO_CLEANING),
    "cleaning.turnaround_efficacy": ([0, 0.4, 1], NO_CLEANING),
    "served_buffets.efficacy": ([0, 0.4, 1], {}),
    "screening.share": ([0, 0.4, 1], {}),
    "reporting.delay_days": ([2, 0.7, 0], {}),
    "reporting.share": ([0, 0.8, 1], {"delay_days": 2}),
    "isolation.hours_after_symptoms": ([0, 12, 72], {}),
}


@pytest.mark.parametrize("key", STRENGTHS)
def test_a_measure_does_nothing_at_no_strength_and_more_at_more(norovirus, key):
    (table, name), (strengths, others) = key.split("."), STRENGTHS[key]
    none, some, full = (sailed(norovirus, 400, **{table: others | {name: s}}) for s in strengths)
    plain = sailed(norovirus, 400)
    assert np.array_equal(none.cases(), plain.cases())
    assert all(np.array_equal(none.daily[figure], days) for figure, days in plain.daily.items())
    assert len(none.cases()) > len(some.cases()) > len(full.cases())


@pytest.mark.parametrize("table", sorted({key.split(".")[0] for key in STRENGTHS} - {"isolation"}))
def test_a_measure_that_never_starts_changes_nothing(norovirus, table):
    never = sailed(norovirus, 50, **{table: {"at_cases": 999}})
    assert np.array_equal(never.cases(), sailed(norovirus, 50).cases())


@pytest.mark.parametrize(
    ("keys", "note"),
    [
        ({"cleaning": {}}, "does not pass on surfaces"),
        ({"hand_washing": {}}, "does not pass by hand"),
        ({"ventilation": {}}, "does not pass through the air"),
        ({"served_buffets": {}}, "the ship has no buffet"),
        ({"isolation__who": "reported"}, "nobody comes forward"),
        ({"people__food_jobs": ["waitor"]}, "Did you mean 'waiter'"),
        ({"testing": {"positive_days": 3}}, "positive_days changes nothing"),
        ({"isolation": {"remove": True, "in_own_cabin": True}}, "in_own_cabin changes nothing"),
        ({"isolation": {"remove": True, "hours_after_symptoms": 9}}, "symptoms changes nothing"),
        (
            {"infection__carriers": None, "boarding": {"prevalence": 0.1, "stage": "infectious"}},
            "stage changes nothing",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_key_with_nothing_to_act_on_gets_a_note(tmp_path, keys, note):
    outbreak = {"pcr": {"days": [0, 9], "positive": [1, 1]}}
    notes = shipsim.run(bare(tmp_path, ferry(1), outbreak=outbreak, **keys)).summary["notes"]
    assert any(note in text for text in notes)
