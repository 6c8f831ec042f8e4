"""What a forecast makes of its log and options, before any outbreak is simulated."""

import pytest

import shipsim
from shipsim._forecast.question import Asked, Count, question_of

VOYAGE = {"disease": "norovirus", "passengers": 60, "crew": 20}
VOYAGE |= {"sailed": "2026-03-01", "arrives": "2026-03-07"}
COUNTS = "date,new cases\n2026-03-01,2\n2026-03-02,3\n2026-03-04,5\n"
BOTH = (0, 1)


@pytest.fixture
def ask(tmp_path):
    def question(text, **keys):
        (tmp_path / "log.csv").write_text(text)
        return question_of(Asked(cases=tmp_path / "log.csv", **VOYAGE | keys))

    return question


def test_a_count_covers_the_days_since_the_one_before(ask):
    known = ask(COUNTS).known
    assert (known.today, known.total, known.by_role) == (4, 10, (0, 0))
    assert known.counts == (Count(1, 1, BOTH, 2), Count(2, 2, BOTH, 3), Count(3, 4, BOTH, 5))


def test_a_running_total_that_starts_late_covers_the_voyage_so_far(ask):
    known = ask("date,cumulative cases\n2026-03-03,7\n2026-03-04,9\n").known
    assert known.counts == (Count(1, 3, BOTH, 7), Count(4, 4, BOTH, 2))


def test_days_after_today_are_kept_apart(ask):
    known = ask(COUNTS, today="2026-03-02").known
    assert (known.total, known.later) == (5, ((4, 10),))


def test_days_that_nobody_counted_get_a_warning(ask):
    known = ask(COUNTS, today=6).known
    assert known.counts[-1] == Count(5, 6, BOTH, 0)
    assert "taken to have had no case" in known.warnings[0]


def test_a_line_list_has_every_day_and_role_by_its_day_of_report(ask):
    rows = ["name,role,onset date,date reported", "A,passenger,2026-02-28,2026-03-01"]
    known = ask("\n".join([*rows, "B,crew,2026-03-01,2026-03-03"])).known
    assert (known.clock, known.by_role) == ("report", (1, 1))
    assert [count.cases for count in known.counts] == [1, 0, 0, 0, 0, 1]


def test_a_case_with_no_date_is_still_known(ask):
    known = ask("name,age,onset date\nA,30,2026-03-01\nB,40,2026-03-02\nC,50,\n").known
    assert (known.clock, known.total) == ("onset", 3)
    assert [count.cases for count in known.counts] == [1.5, 1.5]


def test_a_scenario_gives_its_measures_and_not_its_voyage(ask, tmp_path):
    (tmp_path / "now.toml").write_text("format = 2\ndays = 3\n[cleaning]\nfrom = 2026-03-03\n")
    scenario = ask(COUNTS, scenario=tmp_path / "now.toml").scenario
    assert (scenario.days, scenario.ship, scenario.isolation) == (7, "auto", None)
    assert str(scenario.cleaning.from_) == "2026-03-03"
    assert ask(COUNTS).scenario.isolation.who == "reported"


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (COUNTS, {"today": "2026-03-08"}, "arrives on 2026-03-07, before today"),
        (COUNTS, {"today": "2026-02-27"}, "before the ship sailed"),
        (COUNTS, {"arrives": "2026-02-20"}, "Make --arrives 1 to 119 days later"),
        (COUNTS, {"sailed": "1/3/2026"}, "--sailed is 1/3/2026, but must be a date"),
        (COUNTS, {"sailed": "2026-03-02"}, "row 2: 2026-03-01 is outside the voyage"),
        (COUNTS, {"arrives": "2026-03-03"}, "row 4: 2026-03-04 is outside the voyage"),
        ("date,new cases\n2026-03-01,81\n", {}, "more than the 80 people"),
        ("date,passengers,crew\n2026-03-01,3,21\n", {}, "21 cases among the crew, but only 20"),
        ("date,cases\n", {}, "Say which it is with --today"),
        (COUNTS, {"disease": "norovirs"}, "Did you mean 'norovirus'"),
        (COUNTS, {"scenario": "seir"}, "needs a crowd scenario"),
        (COUNTS, {"overrides": {"infection.carriers": 3}}, "works it out from the cases"),
    ],
)
def test_a_mistake_is_refused(ask, text, keys, message):
    with pytest.raises(shipsim.InputError, match=message):
        ask(text, **keys)
