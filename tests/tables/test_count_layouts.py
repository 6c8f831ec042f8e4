"""Weeks, roles, row totals, merged cells, and people who are ill at once."""

from datetime import date
from pathlib import Path

import pytest

from shipsim import InputError
from shipsim._tables.kinds.cases import Reading, read_case_log, read_cases, read_removals

SAMPLES = Path(__file__).parent / "samples"
START = date(2024, 3, 4)
WEEKS = [(7, 4), (14, 19), (21, 21)]


def read(path, reader=read_cases, start=START, **options):
    return reader(path, start, 900, Reading(**options))


def totals(path, **options):
    return [(row.day, row.total) for row in read(path, **options).rows]


@pytest.mark.parametrize("name", ["week_ending_reference", "week_starting", "iso_week"])
def test_a_weeks_count_ends_on_its_last_day(name):
    assert totals(SAMPLES / f"{name}.csv") == [(7, 4), (14, 19), (21, 71), (28, 211), (35, 441)]


@pytest.mark.parametrize(
    ("heading", "weeks"),
    [
        ("week", ["1", "2", "3"]),
        ("Week", ["Week 0", "Week 1", "Week 2"]),
        ("w/c", ["4 Mar", "11 Mar", "18 Mar"]),
        ("Week of", ["3/4/2024", "3/11/2024", "3/18/2024"]),
        ("week_start_date", ["2024-03-04", "2024-03-11", "2024-03-18"]),
        ("period", ["2024W10", "2024W11", "2024W12"]),
        ("epi week", ["202410", "202411", "202412"]),
        ("KW", ["10/2024", "11/2024", "12/2024"]),
        ("year,week", ["2024,10", "2024,11", "2024,12"]),
        ("week,start date", ["10,4 Mar", "11,11 Mar", "12,18 Mar"]),
        ("week start,week end", ["4 Mar,10 Mar", "11 Mar,17 Mar", "18 Mar,24 Mar"]),
    ],
)
def test_weeks_however_they_are_written(write, heading, weeks):
    rows = "".join(f"{week},{n}\n" for week, n in zip(weeks, (4, 15, 2), strict=True))
    assert totals(write(f"{heading},cases\n{rows}")) == WEEKS


def test_the_cdcs_weeks_end_on_saturday_and_a_year_may_have_53(write):
    assert totals(write("MMWR year,MMWR week,new\n2024,10,4\n")) == [(6, 4)]
    path = write("week,new\n2020-W53,1\n2021-W01,2\n")
    assert totals(path, start=date(2020, 12, 28)) == [(7, 1), (14, 3)]


def test_dates_a_week_apart_are_taken_as_ends_with_a_warning(write):
    (warning,) = read(write("date,cases\n10 Mar,4\n17 Mar,15\n24 Mar,2\n")).warnings
    assert "'week starting'" in warning


def test_passengers_and_crew_in_columns():
    log = read(SAMPLES / "passengers_crew.csv", read_case_log)
    assert (log.total(), log.total("passenger"), log.total("crew")) == (39, 29, 10)
    assert log.by_day("report", "crew") == {6: 0, 7: 0, 8: 1, 9: 1, 10: 3, 11: 4, 12: 1}
    assert log.by_day("onset") == {} and not log.warnings


@pytest.mark.parametrize(
    "text",
    [
        "day,npass,ncrew\n1,3,0\n2,1,2\n3,2,1\n",
        "day,Pax cases,Crew cases\n1,3,\n2,1,2\n3,2,1\nTotal,6,3\n",
        "day,cumulative passengers,cumulative crew\n1,3,0\n2,4,2\n3,6,3\n",
        "day,new guests,total guests,new crew,total crew\n1,3,3,0,0\n2,1,4,2,2\n3,2,6,1,3\n",
        "day,passengers,crew,total\n1,3,0,3\n2,1,2,3\n3,2,1,3\n4,0,0,0\n",
        "day,passengers,crew,total\n1,3,0,3\n2,1,2,6\n3,2,1,9\n",
        "day,passengers,crew,running total\n1,3,0,3\n2,4,2,6\n3,6,3,9\n",
        "day,passengers,crew,new,cumulative\n1,3,0,3,3\n2,1,2,3,6\n3,2,1,3,9\n",
        "day,passengers,crew,total on board\n1,3,0,800\n2,1,2,800\n3,2,1,800\n",
        "day,group,cases\n1,pax,3\n2,pax,1\n2,crew,2\n3,crew,1\n3,pax,2\n",
    ],
)
def test_roles_however_they_are_laid_out(write, text):
    assert totals(write(text))[:3] == [(1, 3), (2, 6), (3, 9)]
    last = read(write(text), read_removals).rows[-1]
    assert (last.total, last.passengers, last.crew) == (9, 6, 3)


def test_head_counts_beside_the_cases_are_not_cases(write):
    log = read(write("day,new cases,passengers,crew\n1,3,600,200\n2,1,600,200\n"), read_case_log)
    assert (log.total(), log.total("crew")) == (4, 0)


def test_counts_that_stay_under_two_are_still_counts(write):
    assert totals(write("day,cabin,new cases\n1,101,1\n2,,0\n3,205,1\n4,,0\n"))[-1] == (4, 2)


def test_counts_by_onset_are_kept_as_such(write):
    log = read(write("onset date,cases\n4 Mar,3\n6 Mar,1\n"), read_case_log)
    assert (log.by_day("onset"), log.by_day("report")) == ({1: 3, 3: 1}, {})
    assert [entry.days for entry in log.entries] == [1, 2]


def test_the_total_of_a_row_is_no_running_total(write):
    found = read(SAMPLES / "row_total.csv")
    assert found.rows[-1].total == 79
    assert "end at 33, use --counts cumulative" in found.warnings[0]
    assert totals(SAMPLES / "row_total.csv", counts="cumulative")[-1] == (12, 33)
    assert totals(write("day,men,women,total\n1,1,1,2\n2,4,1,5\n3,0,1,1\n"))[-1] == (3, 8)


def test_a_total_of_the_ill_and_the_recovered_is_a_running_total(write):
    assert totals(write("day,active,recovered,total\n1,2,0,2\n2,4,1,5\n3,2,4,6\n"))[-1] == (3, 6)


def test_a_merged_count_counts_once_on_its_last_day(workbook):
    assert totals(SAMPLES / "merged_counts.xlsx", start=date(2024, 3, 1)) == [
        (1, 2),
        (4, 32),
        (5, 37),
    ]
    newest_first = [["day", "new"], [4, 5], [3, "30"], [2, None], [1, 2]]
    assert totals(workbook(Log=newest_first, merge="B3:B4")) == [(1, 2), (3, 32), (4, 37)]


@pytest.mark.parametrize("name", ["active_cases", "in_bed"])
def test_people_ill_at_once_are_not_added_up(name):
    with pytest.raises(InputError, match=r"ill at once, not new cases.*--counts daily"):
        read(SAMPLES / f"{name}.csv")


@pytest.mark.parametrize(
    "heading",
    ["currently ill", "In isolation", "total_active", "off sick", "in bed,convalescent"],
)
def test_other_names_for_people_ill_at_once(write, heading):
    extra = ",0" * heading.count(",")
    with pytest.raises(InputError, match="ill at once"):
        read(write(f"day,{heading}\n1,2{extra}\n2,5{extra}\n3,1{extra}\n"))


def test_new_cases_are_chosen_over_active_ones_and_the_user_has_the_last_word(write):
    path = write("day,active cases,new cases\n1,2,2\n2,5,3\n3,4,1\n")
    assert totals(path)[-1] == (3, 6)
    with pytest.raises(InputError, match="ill at once"):
        read(path, column="active cases")
    assert totals(path, column="active cases", counts="daily")[-1] == (3, 11)


@pytest.mark.parametrize(
    ("heading", "warned"), [("sick", 1), ("laid up", 1), ("new sick", 0), ("cases", 0)]
)
def test_a_name_that_may_not_mean_new_cases_gets_a_warning(write, heading, warned):
    path = write(f"day,{heading}\n1,2\n2,5\n3,1\n")
    assert len(read(path).warnings) == warned
    assert not read(path, counts="daily").warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("week,new\n4 Mar,2\n11 Mar,3\n", "'week starting' or 'week ending'"),
        ("week,new\n10,2\n11,3\n", "row 2: .* like 2024-W10, or name the column 'voyage week'"),
        ("epi week,new\n1,2\n2,3\n", "has no year"),
        ("week,new\n2024-W53,2\n", "not a week of 2024"),
        ("week ending,new\n10 Mar,2\n12 Mar,3\n", "less than a week apart"),
        ("day,passengers,crew\n1,1,0\n2,2,1\n", "never fall.*--counts daily"),
        ("day,passengers,crew\n1,600,200\n2,600,200\n", "never fall"),
        ("day,men,women,total cases\n1,1,0,1\n2,2,1,3\n", "never fall.*--counts daily"),
        ("day,passengers,crew,total\n1,1,0,1\n2,2,1,4\n3,5,1,6\n", "row 3: .* do not add up"),
        ("day,men,women,total\n1,1,0,1\n2,two,1,3\n3,5,1,6\n", "row 3: .* do not add up"),
        ("week starting,new cases\n2024-03-04,about 4\n", "row 2: cases 'about 4' is not a number"),
        ("day,new passengers,new crew\n1,600,0\n2,200,200\n", "row 3: that makes 1,000"),
        ("day,role,new\n1,crew,1\n1,pax,1\n1,all,2\n2,crew,1\n", "row 4: .* row of totals"),
    ],
)
def test_doubts_and_faults_name_their_remedy(write, text, message):
    with pytest.raises(InputError, match=message):
        read(write(text))
