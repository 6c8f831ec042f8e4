import pytest
from builders import ferry, scenario_on

import shipsim


@pytest.mark.parametrize(
    ("people", "schedule", "message"),
    [
        ([("a", "C9")], None, "manifest.csv, row 2: the ship has no cabin 'C9'"),
        ([(p, "C1") for p in "abc"], None, "row 4: cabin 'C1' has more people than its 2 berths"),
        ([("ann", "C1")], [("anne", "08:00", "Mess")], "schedule.csv, row 2.*Did you mean 'ann'"),
        (None, [(1, "08:00", "Salon")], "row 2.*Did you mean 'Saloon'"),
        (None, [(1, "08:00", "medical")], "row 2.*has no 'medical'"),
        (None, [(1, "08:00", "Mess", 2)], "row 2: day 2 is outside the voyage"),
    ],
)
def test_a_table_must_fit_the_ship(tmp_path, people, schedule, message):
    with pytest.raises(shipsim.InputError, match=message):
        shipsim.run(scenario_on(tmp_path, ferry(), people, schedule))


def test_a_manifest_names_berths_and_paces_people(tmp_path):
    scenario = scenario_on(tmp_path, ferry(), [("007", "C2", 1.5), ("Zoë", "c6", 0.5)])
    people = shipsim.run(scenario).people[["person", "role", "cabin", "deck", "speed"]]
    expected = [["007", "passenger", "C2", 1, 1.5], ["Zoë", "passenger", "C6", 1, 0.5]]
    assert people.values.tolist() == expected


def test_a_part_load_keeps_couples_and_spreads_over_the_ship(tmp_path):
    people = shipsim.run(scenario_on(tmp_path, ferry(), people__passengers=4)).people
    assert people["cabin"].tolist() == ["C1", "C1", "C6", "C6"]
