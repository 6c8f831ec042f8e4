"""Tables with a row for each person. All the people here are made up."""

from datetime import date, datetime
from pathlib import Path

import pytest

from shipsim import InputError
from shipsim._tables.kinds.cases import Reading, read_case_log, read_cases, read_removals

SAMPLES = Path(__file__).parent / "samples"
START = date(2024, 3, 4)
THREE = [(6, 1), (7, 1), (8, 3)]
LOG = """\
Gastrointestinal illness log
Ship name:,MV Example,Date:,2024-03-14
Total passengers,600,Total passengers ill,3
Date of first report,Name,Age,M/F,Pax/Crew,Position,Cabin No,Meal seating,Onset date,Onset time,\
Diarrhea #,Fever,Specimen date,Underlying illness
3/10/2024,Zoë Müller,67,F,P,,101,2,3/9/2024,2300,4,Y,3/11/2024,diabetes
3/11/2024,Ben Okafor,18 months,M,P,,101,2,3/11/2024,0400,6,N,,
3/13/2024,Cy Tran,29,M,C,Cook,C12,,3/11/2024,1430,3,N,,
3/13/2024,Di Rossi,,F,P,,310,1,unknown,,5,N,,
,Ed Novak,58,M,P,,207,1,,,2,N,,

Signed: Dr Quill
"""


def read(path, reader=read_cases, **options):
    return reader(path, START, 900, Reading(**options))


def totals(path, **options):
    return [(row.day, row.total) for row in read(path, **options).rows]


@pytest.mark.parametrize("counts", [None, "daily", "rows"])
@pytest.mark.parametrize(
    ("name", "days"),
    [
        ("stool_count", [6, 8, 9, 11, 12, 14]),
        ("onset_age", [6, 8, 9, 11, 12, 14]),
        ("case_number", [6, 8, 9, 11, 12, 14]),
        ("shared_days", [6, 8, 8, 9, 9]),
    ],
)
def test_each_row_is_one_case(name, days, counts):
    expected = [(day, sum(d <= day for d in days)) for day in range(6, days[-1] + 1)]
    assert totals(SAMPLES / f"linelist_{name}.csv", counts=counts) == expected


def test_a_ships_log_gives_cases_by_onset_by_report_and_by_role(write):
    log = read(write(LOG), read_case_log)
    assert (log.total(), log.total("crew")) == (5, 1)
    assert log.by_day("onset") == {6: 1, 7: 0, 8: 2}
    assert log.by_day("report", "passenger") == {7: 1, 8: 1, 9: 0, 10: 1}


def test_missing_onsets_are_warned_of(write):
    found = read(write(LOG))
    assert [(row.day, row.total) for row in found.rows] == [*THREE, (9, 3), (10, 4)]
    undated, moved = found.warnings
    assert "1 of the 5 people have no date of onset or report (row 9), so only 4" in undated
    assert "(row 8), so they are counted as cases on their day of report" in moved


def test_people_are_isolated_when_they_report(write):
    rows = read(write(LOG), read_removals).rows
    assert [(r.day, r.passengers, r.crew) for r in rows][::3] == [(7, 1, 0), (10, 3, 1)]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_no_name_or_free_text_is_kept(write, encoding):
    kept = repr(read(write(LOG, encoding), read_case_log))
    for word in ("Zoë", "Müller", "Okafor", "diabetes", "Cook", "Quill", "Example"):
        assert word not in kept


@pytest.mark.parametrize(
    "text",
    [
        "onset\n9 Mar\n11 Mar\n11 Mar\n",
        "name;role;date\nAna;crew;9 Mar\nBen;crew;11 Mar\nCy;guest;11 Mar\n",
        "id,onset day\na,6\nb,8\nc,8\n",
        "Case No,Onset\n1,9 Mar\n2,11 Mar\n3,11 Mar\n",
        "age,onset time\n5,2024-03-09T23:10\n6,11 Mar 2024 2pm\n7,45362.75\n",
        "age,symptoms began,date of birth\n5,9 Mar,2019-01-02\n6,11 Mar,\n7,11 Mar,\n",
        "name,age,onset,\n,,date,time\nAna,5,9 Mar,10:00\nBen,6,11 Mar,\nCy,7,11 Mar,\n",
        "no,name,onset\n1,Ana,9 Mar\n2,Ben,11 Mar\n3,Cy,11 Mar\n4,,\n5,,\n",
        "name,cabin,onset\nLee,1,9 Mar\nLee,2,11 Mar\nCy,2,11 Mar\n",
        "onset,age,days since onset\n9 Mar,5,4\n11 Mar,6,2\n11 Mar,7,2\nTotal,3,\n",
        "id,onset,ill\n1,9 Mar,yes\n2,,no\n3,11 Mar,Y\n4,11 Mar,\n5,,\n",
        "name,date,ill\nA,9 Mar,1\nB,9 Mar,0\nC,11 Mar,1\nD,11 Mar,1\n",
        "age,onset,case\n5,9 Mar,1\n6,10 Mar,0\n7,11 Mar,1\n8,11 Mar,1\n",
        "age,onset,status\n5,9 Mar,confirmed\n6,9 Mar,not a case\n7,11 Mar,ill\n8,11 Mar,ill\n",
        "age,onset\n5,9 Mar\n6,not ill\n7,11 Mar\n8,11 Mar\n",
        "reported,onset,symptoms\n9 Mar,9 Mar,D\n9 Mar,,none\n12 Mar,11 Mar,V\n12 Mar,11 Mar,V\n",
    ],
)
def test_many_lists_give_the_same_three_cases(write, text):
    found = read(write(text))
    assert [(row.day, row.total) for row in found.rows] == THREE
    assert not found.warnings


def test_one_column_of_dates_shows_the_order_of_the_other(write):
    path = write("age,onset,reported\n5,03/04/2024,13/04/2024\n")
    assert read(path, read_case_log).by_day("onset") == {31: 1}


def test_a_person_merged_over_two_rows_counts_once_but_a_merged_date_is_shared(workbook):
    rows = [["name", "onset", "sample"], ["Ana", datetime(2024, 3, 9), "stool"]]
    assert totals(workbook(Log=[*rows, [None, None, "swab"]], merge="A2:A3")) == [(6, 1)]
    assert not read(workbook(Log=[*rows, [None, None, "swab"]], merge="A2:A3")).warnings
    assert totals(workbook(Log=[*rows, ["Ben", None, "swab"]], merge="B2:B3")) == [(6, 2)]


def test_a_list_by_deck(write):
    path = write("age,onset,deck\n5,9 Mar,3\n6,10 Mar,8\n7,10 Mar,3\n")
    rows = read_cases(path, START, 900, Reading(), deck_day=30).rows
    assert [(r.deck, r.day, r.total) for r in rows] == [
        ("3", 6, 1),
        ("3", 7, 2),
        ("8", 6, 0),
        ("8", 7, 1),
    ]


@pytest.mark.parametrize(
    ("text", "ways"),
    [
        ("onset,stools\n9 Mar,4\n10 Mar,2\n", {"counts=rows": 2, "column=stools": 6}),
        ("onset,age,count\n9 Mar,5,4\n10 Mar,6,2\n", {"counts=rows": 2, "column=count": 6}),
        ("id,date,gastro\n1,9 Mar,4\n2,10 Mar,2\n", {"counts=rows": 2, "column=gastro": 6}),
        ("date,AGE\n9 Mar,4\n10 Mar,2\n", {"counts=rows": 2, "column=AGE": 6}),
        ("date,who,stool count\n9 Mar,Ana,4\n10 Mar,Ben,2\n", {"counts=rows": 2}),
        ("date\n9 Mar\n9 Mar\n", {"counts=rows": 2}),
        ("age,fever onset,rash onset\n5,9 Mar,\n6,9 Mar,12 Mar\n", {"column=rash onset": 1}),
        ("age,onset,ill\n5,9 Mar,no\n6,9 Mar,yes\n", {"column=ill": 1, "column=onset": 2}),
        ("age,onset,ill,case\n5,9 Mar,y,n\n6,9 Mar,y,y\n", {"column=ill": 2, "column=case": 1}),
    ],
)
def test_where_a_guess_would_change_the_count_the_user_is_asked(write, text, ways):
    for way, cases in ways.items():
        option, value = way.split("=")
        with pytest.raises(InputError, match=f"--{option}"):
            read(write(text))
        assert totals(write(text), **{option: value})[-1][1] == cases


def test_a_laboratory_result_decides_only_if_the_user_says_so(write):
    path = write("age,onset,PCR result\n5,9 Mar,negative\n6,9 Mar,positive\n7,9 Mar,pending\n")
    assert totals(path) == [(6, 3)] and "--column 'PCR result'" in read(path).warnings[0]
    assert totals(path, column="PCR result") == [(6, 1)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,onset\n7,9 Mar\n8,9 Mar\n7,10 Mar\n", "row 4: row 2 has the same 'id'"),
        ("name,onset\nAna,9 Mar\nBen,9 Mar\nana,9 Mar\n", "row 4: row 2 has the same 'name'"),
        ("age,onset\n5,9 Mar\n6,10 Mxr\n", "row 3: onset '10 Mxr' is not"),
        ("age,onset\n5,9 Mar\n6,9 Mar\n7,11\n", "row 4: onset '11' is a number among dates"),
        ("age,onset\n5,2024-03-09\n6,2025-03-09\n7,2024-03-10\n", "row 3: 2025-03-09 is 364 days"),
        ("age,onset,ill\n5,9 Mar,1\n6,,2\n7,,1\n", "--counts rows|does not say whether"),
        ("name,cabin,date of death\nAna,1,9 Mar\n", "no column says when they fell ill"),
        ("age,onset date\n5,\n6,\n", "lists no case with a date"),
        ("Ana,2024-03-09,101\nBen,2024-03-10,102\n", "row 1: this is data"),
        ("age,onset\n" + "5,9 Mar\n" * 901, "901 cases, more than the 900"),
    ],
)
def test_faults_are_refused_with_their_place(write, text, message):
    with pytest.raises(InputError, match=message):
        read(write(text))
