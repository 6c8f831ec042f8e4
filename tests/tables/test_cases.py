from datetime import date

import pytest

from shipsim import InputError
from shipsim._tables.kinds.cases import Reading, read_cases, read_removals

START = date(2020, 3, 1)
TOTALS = [(1, 2), (2, 2), (3, 7), (4, 8)]


@pytest.fixture
def read(tmp_path):
    def call(text, reader=read_cases, people=2000, **options):
        (tmp_path / "cases.csv").write_text(text, encoding="utf-8")
        return reader(tmp_path / "cases.csv", START, people, Reading(**options))

    return call


def totals(found):
    return [(row.day, row.total) for row in found.rows]


@pytest.mark.parametrize(
    "text",
    [
        "date,cases\n2020-03-01,2\n2020-03-02,0\n2020-03-03,5\n2020-03-04,1\n",
        "Cases by date\n\nReport date;Tests;Pos\n3-Mar;9;5\n1-Mar;9;2\n\n4-Mar;9;1\n2-Mar;0;0\n",
        "Day\tCumulative Cases\tDeaths\n1\t2\t0\n2\t2\t0\n3\t7\t0\n4\t8\t1\n",
        "Daily cases on board\ncases\n2\n0\n5\n1\n",
        "when,n\n2020-03-01,2\n2020-03-02,0\n2020-03-03,5\n2020-03-04,1\nTotal,8\n",
        "date,newCases\n1 Mar,2\n2 Mar,0\n3 Mar,5\n4 Mar,1\nAs told by the doctor,\nchecked,4\n",
        "day,cases to date (cumulative)\n1,2\n2,2\n3,7\n4,8\n",
    ],
)
def test_many_layouts_give_the_same_totals(read, text):
    assert totals(read(text)) == TOTALS


def test_a_count_after_a_gap_covers_it_and_the_note_says_so(read):
    found = read("day,new cases\n1,2\n2,\n5,3\n")
    assert totals(found) == [(1, 2), (5, 5)]
    assert "no count for day 2, 3, 4" in found.notes[-1]


def test_a_table_may_begin_with_blank_counts(read):
    assert totals(read("Log\ndate,new\n1 Mar,\n2 Mar,\n3 Mar,\n4 Mar,\n5 Mar,6\n")) == [(5, 6)]


def test_a_thousands_mark_is_not_taken_for_decimals(read):
    assert totals(read("day;total\n1;900\n2;1.234\n")) == [(1, 900), (2, 1234)]


@pytest.mark.parametrize(
    ("text", "named", "options", "expected"),
    [
        ("date,new\n03/04,2\n", "--date-order", {"date_order": "month-first"}, [(4, 2)]),
        ("date,new\n03/04,2\n", "--date-order", {"date_order": "day-first"}, [(34, 2)]),
        ("day,cases,positive\n1,2,3\n", "--column", {"column": "POSITIVE"}, [(1, 3)]),
        ("day,cases\n1,2\n2,3\n", "--counts", {"counts": "daily"}, [(1, 2), (2, 5)]),
        ("day,cases\n1,2\n2,3\n", "--counts", {"counts": "cumulative"}, [(1, 2), (2, 3)]),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(read, text, named, options, expected):
    with pytest.raises(InputError, match=named):
        read(text)
    assert totals(read(text, **options)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("day,new\n1,2\n2,-1\n", "row 3: .* is negative"),
        ("day,new\n1,2\n2,1.5\n", "row 3: .* not a whole number"),
        ("day,cumulative\n3,4\n1,2\n2,5\n", "row 2: the running total falls from 5 to 4"),
        ("day,new\n1,1500\n2,600\n", "row 3: that makes 2,100 in all, more than the 2,000"),
        ("day,new\n1,2\n1,3\n", "row 3: row 2 is for the same day"),
        ("day,new\n1,2\n,3\n", "row 3: the count has no date"),
        ("date,new\n1 Mar,2\n2 Mxr,3\n", "row 3: .* not a day number or a date"),
        ("2020-03-01,2\n2020-03-02,3\n", "row 1: this is data"),
        ("date,cases\n", "no rows"),
        ("date,deaths\n1 Mar,2\n", "no column holds cases"),
    ],
)
def test_faults_are_refused_with_their_row(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_passengers_and_crew_add_up_to_the_cases(read):
    text = "day,passengers,crew,disembarked\n1,3,1,\n2,1,0,40\n"
    last = read(text, read_removals).rows[-1]
    assert (last.total, last.passengers, last.crew, last.disembarked) == (5, 4, 1, 40)


def test_a_part_cannot_exceed_the_days_cases(read):
    with pytest.raises(InputError, match="row 2: the asymptomatic are 3, more than"):
        read("day,new cases,asymptomatic\n1,2,3\n", read_removals)
