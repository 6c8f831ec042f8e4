import datetime as dt

import pytest

from shipsim._base.errors import InputError
from shipsim._tables.kinds.schedule import ScheduleRow, read_schedule

START = dt.date(2020, 1, 21)
HEADER = "person,time,place,day\n"


def test_reads_moves_and_drops_repeats(write):
    path = write(HEADER + "007,07:30,Café,\n007,07:30,bar,2\n007,7:30,Café,\n")
    assert read_schedule(path, START).rows == (
        ScheduleRow("007", 27000, "Café", None, f"{path}, row 2"),
        ScheduleRow("007", 27000, "bar", 2, f"{path}, row 3"),
    )


def test_a_header_alone_is_an_empty_schedule(write):
    assert read_schedule(write("person,time,place\n"), START).rows == ()


def test_workbook_times_and_dates(workbook):
    rows = [
        ["person", "time", "place", "date"],
        [1, dt.time(7, 30), "bar", dt.date(2020, 2, 1)],
        [2, dt.timedelta(hours=13), "bar", 3],
        [3, 0.25, "bar", dt.datetime(2020, 1, 22)],
    ]
    moves = read_schedule(workbook(Moves=rows), START).rows
    assert [(move.time_s, move.day) for move in moves] == [(27000, 12), (46800, 3), (21600, 2)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "a,07:30,bar,2\na,7:30 am,gym,22 Jan\n", "row 3: 'a' goes to 'gym', but row 2"),
        (HEADER + "a,,bar,\n", "row 2: the time is blank"),
        (HEADER + "a,07:30,bar,0\n", "row 2: day '0' is before the voyage"),
        (HEADER + "a,07:30,bar,20 Jan\n", "row 2: day '20 Jan' is before the voyage"),
        ("person,time,place,day,date\na,07:30,bar,1,22 Jan\n", "day is 1, but the date is day 2"),
        ("person,time,place,days\na,07:30,bar,1\n", "Did you mean 'day'"),
    ],
)
def test_refusals(write, text, message):
    with pytest.raises(InputError, match=message):
        read_schedule(write(text), START)
