"""A user's `Person` may act on their own symptoms."""

import pytest
from builders import ferry
from doses import bare

import shipsim


class Cautious(shipsim.Person):
    def plan_day(self, day):
        return (
            []
            if self.symptomatic
            else [shipsim.Action(36_000, "Mess"), shipsim.Action(39_600, "cabin")]
        )


@pytest.fixture
def scenario(tmp_path):
    outbreak = {"presymptomatic_days": 0.5, "infectious_days": 2.5, "lingering_days": 2}
    return bare(tmp_path, ferry(2), None, outbreak, days=4)


def test_a_person_is_symptomatic_on_the_days_that_they_wake_ill(scenario):
    seen = set()

    class Diarist(shipsim.Person):
        def plan_day(self, day):
            seen.update([(self.name, day)] * self.symptomatic)
            return []

    shipsim.run(shipsim.load_scenario(scenario, person=Diarist), jobs=1)
    assert seen == {("1", 2), ("1", 3)}


def test_runs_with_different_illness_share_no_day_once_an_agent_asks(scenario):
    keys = {"boarding.prevalence": 0.5, "outbreak.latent_days": 1, "days": 2, "voyages": 2}
    cautious = shipsim.load_scenario(scenario, keys, person=Cautious)
    woke_ill = []

    class Register(shipsim.Policy):
        def act(self, bridge):
            woke_ill.append(bridge.symptomatic.sum())

    shipsim.run(shipsim.load_scenario(scenario, keys, policies=[Register()]), runs=8, jobs=1)
    expected = [2 * (16 - sum(woke_ill[4 * run :][:4])) for run in range(8)]
    assert len(set(expected)) > 2
    assert shipsim.run(cautious, runs=8, jobs=1).runs["trips"].tolist() == expected


def test_runs_share_their_days_while_no_agent_asks(scenario):
    planned = []

    class Heedless(shipsim.Person):
        def plan_day(self, day):
            planned.append(day)
            return []

    keys = {"boarding.prevalence": 0.5, "outbreak.latent_days": 1}
    shipsim.run(shipsim.load_scenario(scenario, keys, person=Heedless), runs=8, jobs=1)
    assert len(planned) == 4 * 4


def test_a_subclass_may_keep_an_attribute_of_that_name(scenario):
    class Malingerer(Cautious):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            self.symptomatic = True

    assert shipsim.run(shipsim.load_scenario(scenario, person=Malingerer)).runs["trips"].item() == 0
