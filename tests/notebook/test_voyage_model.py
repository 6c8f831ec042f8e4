"""A scenario's Mesa model, stepped by its user."""

import gc
import weakref
from collections import Counter

import mesa
import pandas as pd
import pytest
from builders import crewed_ferry, ferry, outbreak_on, scenario_on
from doses import bare, hall_and_cabins, visit

import shipsim

STATES = ["susceptible", "latent", "presymptomatic", "symptomatic", "asymptomatic", "recovered"]
FLAGS = ["on_board", "masked", "confined"]


class Restless(shipsim.Person):
    """It remembers, draws from every generator, and minds its symptoms."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.strolls = 0

    def plan_day(self, day):
        if self.symptomatic:
            return []
        actions = super().plan_day(day)
        if self.rng.random() + self.random.random() > self.strolls / self.model.day:
            self.strolls += 1
            actions += [shipsim.Action(60 * self.unique_id, "Saloon"), shipsim.Action(9e3, "cabin")]
        return actions


class Lottery(shipsim.Policy):
    def act(self, bridge):
        draws = bridge.draws(f"day {bridge.day}")
        bridge.confine(draws < 0.2)
        bridge.isolate(draws > 0.9)


def risky(folder):
    keys = {"masks.ratio": 0.5, "infection.carriers_leave": 3, "infection.incubation_days": 1}
    return scenario_on(folder, crewed_ferry(), days=4, quarantine={"from": 3}, **keys)


def outbreak(folder):
    keys = {"outbreak.latent_days": 0.5, "outbreak.presymptomatic_days": 0.5, "masks.ratio": 0.3}
    keys |= {"outbreak.infectious_days": 2, "outbreak.scale": 3, "boarding.prevalence": 0.3}
    measures = {"isolation": {"from": 2}, "screening": {"share": 1}}
    return outbreak_on(folder, crewed_ferry(), days=3, voyages=2, walks=2, **measures, **keys)


@pytest.mark.filterwarnings("ignore:Isolation needs")
@pytest.mark.parametrize("make", [risky, outbreak])
@pytest.mark.parametrize("own", [{}, {"policies": [Lottery()]}, {"person": Restless}])
def test_it_gives_the_numbers_of_that_run_and_its_agents_add_up_to_them(tmp_path, make, own):
    scenario = shipsim.load_scenario(make(tmp_path), **own)
    result = shipsim.run(scenario, runs=2, seed=7, jobs=1)
    daily, people = (table.query("run == 2") for table in (result.daily, result.people))
    model = shipsim.Voyage(scenario, run=2, seed=7)
    for row in daily.to_dict("records"):
        assert model.running
        model.step()
        assert (model.day, model.infection_ratio) == (row["day"], row["infection_ratio"])
        assert [model.agents.agg(flag, sum) for flag in FLAGS] == [row[flag] for flag in FLAGS]
        if row.get("voyage") == 1:
            states = Counter(model.agents.get("state"))
            assert [states[state] for state in STATES] == [row[state] for state in STATES]
            assert model.agents.agg("confirmed", sum) == row["confirmed"]
    assert not model.running and daily["infected"].nunique() > 1
    pd.testing.assert_frame_equal(model.daily, daily[list(model.daily)].reset_index(drop=True))
    risks = dict(zip(people["person"].str.removesuffix(" (voyage 2)"), people["risk"], strict=True))
    assert {person.name: person.risk for person in model.agents} == risks
    assert all(
        type(p) is own.get("person", shipsim.Person) and p.model is model for p in model.agents
    )
    if "person" in own:
        assert model.agents.agg("strolls", sum) > 0


@pytest.mark.parametrize("rule", ["risk", "outbreak"])
def test_people_know_where_they_stayed(tmp_path, rule):
    schedule = visit(["1"], "10:00", "11:00", day=2)
    scenario = scenario_on(
        tmp_path, hall_and_cabins(), None, schedule, days=2, infection__rule=rule
    )
    model = shipsim.Voyage(scenario)
    goer, other = model.agents
    assert (goer.stays, model.agents.agg("risk", sum), model.infection_ratio) == ((), 1, 0.5)
    model.run_model()
    assert other.stays == (("C2", 0, 86_400),)
    assert [stay.place for stay in goer.stays] == ["C1", "Hall", "C1"]
    assert goer.stays[1][1:] == pytest.approx((36_000, 39_600), abs=60)


def test_the_ill_who_keep_to_their_cabins_and_the_isolated_stay_nowhere_else(tmp_path):
    class Apart(shipsim.Policy):
        def act(self, bridge):
            bridge.isolate([1])

    schedule = visit(["1", "2"], "10:00", "11:00")
    scenario = bare(tmp_path, hall_and_cabins(), schedule, {"stay_in_share": 1})
    model = shipsim.Voyage(shipsim.load_scenario(scenario, policies=[Apart()]))
    model.step()
    assert model.agents.get(["stays", "symptomatic", "isolated"]) == [
        [(("C1", 0, 86_400),), True, False],
        [(), False, True],
    ]


class Logged(shipsim.Voyage):
    def __init__(self, scenario, run=1, seed=None):
        super().__init__(scenario, run=run, seed=seed)
        self.datacollector = mesa.DataCollector({"ratio": "infection_ratio"}, {"risk": "risk"})
        self.datacollector.collect(self)

    def step(self):
        super().step()
        self.datacollector.collect(self)


def test_a_subclass_collects_data_and_runs_in_a_batch(small):
    daily = shipsim.run(small, runs=2, jobs=1).daily.set_index(["run", "day"])["infection_ratio"]
    model = Logged(small)
    model.run_model()
    means = model.datacollector.get_agent_vars_dataframe().groupby("Step")["risk"].mean()
    assert means.tolist() == pytest.approx([1 / 12, *daily[1]])
    rows = mesa.batch_run(Logged, {"scenario": [small], "run": [1, 2]}, data_collection_period=1)
    ratios = pd.DataFrame(rows).groupby(["run", "Step"])["ratio"].first()
    assert [ratios[run, 3] for run in (1, 2)] == [daily[run, 3] for run in (1, 2)]


def test_it_goes_on_neither_past_its_end_nor_after_an_error(small):
    class Faulty(shipsim.Policy):
        def act(self, bridge):
            raise KeyError

    model = shipsim.Voyage(small)
    model.run_model()
    with pytest.raises(shipsim.InputError, match="ended with day 4"):
        model.step()
    assert (model.steps, model.day) == (4, 4)
    model = shipsim.Voyage(shipsim.load_scenario(small, policies=[Faulty(start=2)]))
    with pytest.raises(KeyError):
        model.run_model()
    with pytest.raises(shipsim.InputError, match="error stopped day 2"):
        model.run_model()


@pytest.mark.parametrize(
    ("name", "keys", "fault"),
    [
        ("seir", {}, "nobody walks"),
        ("basic", {"run": 0}, "run is 0"),
        ("basic", {"run": 1.5}, "run is 1.5"),
        ("basic", {"seed": -1}, "seed"),
    ],
)
def test_mistakes_are_named(name, keys, fault):
    with pytest.raises(shipsim.InputError, match=fault):
        shipsim.Voyage(name, **keys)


def test_a_person_may_keep_attributes_of_the_same_names(small):
    class Habits:
        masked = "never"

    class Own(shipsim.Person, Habits):
        def plan_day(self, day):
            self.risk = getattr(self, "risk", 0) + 1
            return []

    model = shipsim.Voyage(shipsim.load_scenario(small, person=Own))
    model.run_model()
    assert {(person.risk, person.masked) for person in model.agents} == {(4, "never")}


def test_no_plan_can_read_what_an_ordinary_run_could_not_tell_it(small):
    class Seer(shipsim.Person):
        def plan_day(self, day):
            return [] if self.risk else super().plan_day(day)

    with pytest.raises(AttributeError, match="between the steps"):
        shipsim.Voyage(shipsim.load_scenario(small, person=Seer)).step()


def test_a_model_left_half_way_is_freed(tmp_path):
    model = shipsim.Voyage(outbreak_on(tmp_path, ferry(), days=2))
    model.step()
    left = weakref.ref(model)
    del model
    gc.collect()
    assert left() is None
