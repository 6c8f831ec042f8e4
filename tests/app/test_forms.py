"""Answers become the scenarios and commands that they describe, or mistakes beside their fields."""

import datetime as dt
from pathlib import Path

import pytest
from apps import answers, upload
from builders import crewed_ferry, write_ship

import shipsim
from shipsim._app.form import MOST_FILE_BYTES, MistakesError
from shipsim._app.forms import FORMS
from shipsim._app.result_store import ResultStore
from shipsim._forecast.question import Asked, question_of
from shipsim._scenario.schema import settings
from shipsim._tables.cases.log import Reading

LOG = Path(__file__).parents[2] / "docs" / "made-up-log.csv"
VOYAGE = {"passengers": 1200, "crew": 450, "sailed": "2026-03-01", "arrives": "2026-03-07"}


@pytest.fixture
def plan(tmp_path):
    store = ResultStore(tmp_path / "results")
    return lambda job, **changes: store.add(FORMS[job], answers(job, **changes), None)


@pytest.fixture
def own_ship(tmp_path):
    content = Path(write_ship(tmp_path / "ferry.geojson", crewed_ferry())).read_bytes()
    return {"ship": "own", "ship_file": upload("ferry.geojson", content)}


def question(folder, record):
    (_, cases, *words, _, scenario), *_ = record.commands
    given = dict(word[2:].replace("date-order", "date_order").split("=", 1) for word in words)
    reading = Reading(*(given.pop(name, None) for name in ("column", "counts", "date_order")))
    given |= {name: int(given[name]) for name in ("passengers", "crew")}
    return question_of(
        Asked(cases=folder / cases, scenario=folder / scenario, reading=reading, **given)
    )


def scenarios(folder, record):
    files = [word for word in record.commands[0] if word.endswith(".toml")]
    return {s.name: s for s in (shipsim.load_scenario(folder / file) for file in files)}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"source": "pasted", "pasted": LOG.read_text().replace(",", "\t"), "typed": "ignored"},
        {
            "source": "uploaded",
            "uploaded": upload("../../Log.CSV", LOG.read_text().encode("utf-16")),
        },
        {"passengers": " 1,200 ", "crew": "４５０"},  # noqa: RUF001
    ],
)
def test_typed_pasted_and_uploaded_cases_ask_what_the_readme_asks(plan, changes):
    ours = question(*plan("forecast", **changes))
    theirs = question_of(Asked(cases=LOG, disease="norovirus", **VOYAGE))
    assert (ours.known.counts, ours.known.clock) == (theirs.known.counts, "report")
    keys = settings(ours.scenario)
    assert keys["isolation"]["from"] == 1
    keys["isolation"]["from"] = None
    assert keys == settings(theirs.scenario)


def test_typed_days_that_are_empty_had_no_cases_and_later_ones_are_not_read(plan):
    typed = [None, {"crew": "5"}, {"passengers": "7", "crew": ""}, {"crew": "not yet"}]
    known = question(*plan("forecast", typed=typed, today="2026-03-03")).known
    assert [count.cases for count in known.counts] == [0, 0, 7, 0, 5, 0]
    assert question(*plan("forecast", typed=[])).known.total == 0


def test_measures_in_force_start_on_their_own_days_and_none_is_assumed(plan):
    since = {"reporting_since": "2026-03-03", "isolation_since": "2026-03-02"}
    ticked = {"reporting": True, "cleaning": True, "cleaning_since": "2026-02-01", "masks": True}
    keys = settings(question(*plan("forecast", **since, **ticked)).scenario)
    assert [keys[table]["from"] for table in ("cleaning", "isolation", "reporting")] == [1, 2, 3]
    assert keys["masks"]["target"] is None  # Norovirus hides that box.
    assert question(*plan("forecast", isolation=False)).scenario.isolation is None


def test_a_comparison_has_each_measure_alone_and_then_all_together(plan):
    found = scenarios(*plan("compare", ratios="90%; 25 %", from_day="3", testing=True))
    assert list(found) == [
        *("No measures", "Masks for 25%", "Masks for 90%", "Isolate those who report"),
        *("Ventilate to 20 air changes an hour", "Test a quarter each day, and isolate"),
        "All together",
    ]
    nothing, few, *_, every = found.values()
    assert (nothing.masks.target, nothing.isolation, nothing.infection.carriers) == (None, None, 3)
    assert (few.masks.target, few.masks.carriers, few.isolation) == (0.25, True, None)
    assert (every.masks.target, every.testing.per_day) == (0.9, 138)
    assert {settings(every)[t]["from"] for t in ("masks", "testing", "ventilation")} == {3}


def test_a_risk_score_takes_only_what_can_act_on_it(plan, own_ship):
    found = scenarios(*plan("compare", disease="risk", closures=True, together=False, **own_ship))
    assert list(found)[1:] == ["Masks for 50%", "Masks for 90%", "Close the leisure rooms"]
    masked = found["Masks for 50%"]
    assert (masked.infection.rule, masked.masks.carriers) == ("risk", False)
    assert masked.people.passengers is None


def test_a_watch_to_midnight_runs_the_voyage_up_to_its_day(plan, own_ship):
    folder, record = plan("watch", day="3", to="00:00", seed="7", **own_ship)
    assert record.command_lines() == [
        "shipsim run input/voyage.toml --seed=7",
        "shipsim animate input/voyage.toml --day=3 --from=07:25 --to=24:00 --seed=7",
    ]
    (scenario,) = scenarios(folder, record).values()
    assert (scenario.days, scenario.masks.target) == (3, 0.3)
    assert scenario.ship == str(folder / "input" / "ship.geojson")


@pytest.mark.slow
def test_the_diamond_princess_sails_with_her_own_routines_and_none_of_her_measures(plan):
    ours = scenarios(*plan("compare", ship="diamond-princess"))["No measures"]
    hers = shipsim.load_scenario("diamond-princess")
    assert (ours.routines, ours.people) == (hers.routines, hers.people)
    assert (ours.infection.distance_m, ours.quarantine, ours.testing) == (1.5, None, None)


def pasted(text):
    return {"source": "pasted", "pasted": text}


@pytest.mark.parametrize(
    ("job", "changes", "field", "words"),
    [
        ("forecast", {"passengers": "12.5"}, "passengers", "whole number"),
        ("forecast", {"passengers": "50000"}, "passengers", "Ships are made for 20 to 10,000"),
        ("forecast", {"crew": ["450"]}, "crew", "Give a number"),
        ("forecast", {"disease": "../x.toml"}, "disease", "Choose one"),
        ("forecast", {"ship": "/etc/ship.geojson"}, "ship", "Choose one"),
        ("forecast", {"arrives": "2026-02-01"}, "arrives", "later than “Sailed”"),
        ("forecast", {"today": "2026-03-09"}, "today", "arrives on 2026-03-07"),
        ("forecast", {"today": "2026-02-09"}, "today", "“Counted up to” is 2026-02-09"),
        ("forecast", {"isolation_since": "?"}, "isolation_since", "whole date"),
        ("forecast", {"isolation_since": "2026-04-01"}, "isolation_since", "after the ship"),
        ("forecast", {"typed": [{}, {"crew": "-1"}]}, "typed", "the crew on 2 March"),
        ("forecast", {"typed": [{"crew": "451"}]}, "typed", "451 cases among 450 crew"),
        ("forecast", pasted(" "), "pasted", "Paste or type"),
        ("forecast", pasted("date,new cases\n2026-04-01,3"), "pasted", "The table, row 2: 2026-04"),
        ("forecast", pasted("x" * (MOST_FILE_BYTES + 1)), "pasted", "over 16 MB"),
        ("forecast", {"source": "uploaded"}, "uploaded", "Choose a file"),
        ("forecast", {"source": "uploaded", "uploaded": 3}, "uploaded", "did not arrive whole"),
        (
            "forecast",
            {"source": "uploaded", "uploaded": upload("a\\1", b"")},
            "uploaded",
            "a\\1 is",
        ),
        ("forecast", pasted("x") | {"column": "a\0b"}, "column", "one line"),
        ("forecast", {"runs": "5"}, "runs", "from 500"),
        ("compare", {"ratios": "0.5"}, "ratios", "For 50%, give 50"),
        ("compare", {"ratios": "50, 120"}, "ratios", "from 0 to 100"),
        ("compare", {"ratios": "", "isolation": False, "ventilation": False}, "ratios", "nothing"),
        ("compare", {"from_day": "11"}, "from_day", "only 10 days"),
        ("compare", {"carriers": "551"}, "carriers", "Only 550 people"),
        ("watch", {"to": "07:00"}, "to", "later than"),
        ("watch", {"ratio": "10 20"}, "ratio", "a percentage"),
        ("watch", {"ship": "own", "ship_file": upload("mine", b"{")}, "ship_file", "mine"),
    ],
)
def test_a_mistake_goes_beside_its_field_and_leaves_nothing(
    plan, tmp_path, job, changes, field, words
):
    with pytest.raises(MistakesError) as raised:
        plan(job, **changes)
    ((name, message),) = raised.value.by_field.items()
    assert name == field and words in message
    assert "--" not in message and "input/" not in message
    assert list(tmp_path.iterdir()) == []


def test_more_people_than_berths_is_the_fault_of_that_head_count(plan, own_ship):
    with pytest.raises(MistakesError) as raised:
        plan("forecast", passengers="10", crew="99", **own_ship)
    assert raised.value.by_field["crew"].startswith("“Crew” is 99, but")


def test_an_unclear_table_names_the_field_that_settles_it(plan):
    table = pasted("date,cases\n2026-03-01,2\n2026-03-02,3\n2026-03-03,4\n2026-03-04,5")
    with pytest.raises(MistakesError, match="“Kind of table”"):
        plan("forecast", **table)
    assert question(*plan("forecast", **table, counts="cumulative")).known.total == 5


def test_every_mistake_in_the_fields_is_shown_at_once(plan):
    with pytest.raises(MistakesError) as raised:
        plan("forecast", passengers="", sailed="soon", seed="x")
    assert list(raised.value.by_field) == ["passengers", "sailed", "seed"]


def test_a_folder_is_named_for_its_job_and_day_and_never_taken_twice(plan):
    folders = {plan("forecast")[0] for _ in range(3)}
    assert len(folders) == 3
    assert all(f.name.startswith(f"forecast-{dt.date.today():%Y}-") for f in folders)


def test_a_table_that_was_put_aside_is_not_kept(plan):
    _, record = plan("forecast", pasted="Ana", uploaded=upload("Ana.csv", b"Ana"))
    assert "Ana" not in record.model_dump_json()
