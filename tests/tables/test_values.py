import datetime as dt

import pytest

from shipsim._base.errors import InputError
from shipsim._tables.table import Table
from shipsim._tables.values.days import read_days, read_times
from shipsim._tables.values.numbers import read_numbers

START = dt.date(2020, 1, 21)


def column(*texts):
    rows = list(range(2, 2 + len(texts)))
    return Table("t.csv", ["x"], {"x": 0}, rows, [[text] for text in texts], separator=";")


@pytest.mark.parametrize(
    ("texts", "numbers"),
    [
        (["1.5", "2,5", "", ".5", "1E-1", "\u22122"], [1.5, 2.5, None, 0.5, 0.1, -2]),
        (["1,234", "0,5"], [1.234, 0.5]),
        (["1,234", "0.5"], [1234, 0.5]),
        (["1.234,5", "1 234", "1'234"], [1234.5, 1234, 1234]),
    ],
)
def test_numbers(texts, numbers):
    assert read_numbers(column(*texts), "x") == numbers


def test_a_doubtful_number_needs_a_range_to_settle_it():
    with pytest.raises(InputError, match=r"row 3: x '1,234' could be 1234.* or 1\.234"):
        read_numbers(column("7", "1,234"), "x")
    assert read_numbers(column("1,234"), "x", high=5) == [1.234]


@pytest.mark.parametrize(
    "text", ["19:30", "19:30:00", "7:30 PM", "7.30p.m.", "19h30", "0.8125", "1899-12-30 19:30:00"]
)
def test_spellings_of_a_time(text):
    assert read_times(column(text), "x") == [70200]


def test_times_around_midnight_and_noon():
    texts = ["12:05 am", "12 pm", "00:00", "23:59:59"]
    assert read_times(column(*texts), "x") == [300, 43200, 0, 86399]


def test_a_leading_zero_shows_that_numbers_are_clock_times():
    assert read_times(column("07.30", "19.30", "0815"), "x") == [27000, 70200, 29700]


@pytest.mark.parametrize(
    "text", ["7", "7.30", "0.30", "24:00", "07:60", "13:00 am", "07:30Z", "2020-01-21 07:30"]
)
def test_doubtful_or_impossible_times(text):
    with pytest.raises(InputError, match="row 2: x"):
        read_times(column(text), "x")


@pytest.mark.parametrize(
    "text",
    [
        *("12", "12.0", "Day 12", "43862", "20200201", "2020-02-01", "2020/2/1", "2020年2月1日"),
        *("2020-02-01T00:00:00Z", "1 Feb 2020", "01-Feb-20", "Saturday, February 1st, 2020"),
        *("1. Februar 2020", "1er févr. 2020", "1-Feb", "Feb 1", "01.02.2020", "2/1/20"),
    ],
)
def test_spellings_of_a_day(text):
    assert read_days(column(text), "x", START) == [12]


def test_a_date_with_no_year_can_cross_new_year():
    assert read_days(column("31 Dec", "2 Jan"), "x", dt.date(2019, 12, 30)) == [2, 4]


def test_the_order_of_day_and_month_comes_from_the_column():
    start = dt.date(2020, 3, 1)
    with pytest.raises(InputError, match=r"could be 2020-04-03 .* or 2020-03-04 .* YYYY-MM-DD"):
        read_days(column("03/04/2020"), "x", start)
    assert read_days(column("03/04/2020", "03/13/2020"), "x", start) == [4, 13]
    table = column("03/04/2020", "13/03/2020")
    assert read_days(table, "x", start) == [34, 13]
    assert "day first" in table.notes[0]


@pytest.mark.parametrize("text", ["1.5", "1-3", "1,2,3", "2020-02-30", "Monday", "Feb 2020"])
def test_what_is_not_a_day(text):
    with pytest.raises(InputError, match="not a day number or a date"):
        read_days(column(text), "x", START)
