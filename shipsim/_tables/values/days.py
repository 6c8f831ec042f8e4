"""Reads columns of voyage days (day numbers, dates or week numbers), and of clock times.

A text may mean several dates, among which its column decides. A week is one of the voyage or of the
calendar.
"""

import datetime as dt
import re
import unicodedata
from collections.abc import Collection
from contextlib import suppress

from shipsim._tables.files.grid import StoredNumber
from shipsim._tables.table import CellError, Table, disambiguate

_DAY_NUMBER = re.compile(r"(?:day ?|')?([+-]?\d{1,4})(?:[.,]0{1,2})?", re.IGNORECASE)

_DAY_FIRST, _MONTH_FIRST, _YEAR_FIRST = _ORDERS = ("day first", "month first", "year first")

# English, German, French, Spanish, Italian, Dutch and Portuguese, without accents.
_MONTHS = (
    "january januar janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_TIME_OF_DAY = re.compile(
    r"(?:,? (?:at )?|(?<=\d)t)\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt)?([+-]\d\d:?\d*)?$"
    r"|,? (?:at )?(\d\d?h\d\d|\d\d?(\.\d\d)? ?[ap]m|\d\d:?\d\d ?(h|hrs|lt))$"
)
_FILLER = re.compile(
    r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|the|de)\b|[年月日]"
    r"|\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b"
)
_SPREADSHEET_DAY_ZERO = dt.date(1899, 12, 30)
_YEARLESS_LEAD = dt.timedelta(days=90)

_WEEK_NUMBER = re.compile(r"'?(?:(?:week|wk|w|kw) ?)?(\d{1,3})(?:[.,]0+)?", re.IGNORECASE)
_YEAR_WEEK = re.compile(r"(?P<year>(19|20)\d\d)[-/_ ]?(?:w(?:eek|k)? ?)?(?P<week>\d\d?)", re.I)
_WEEK_YEAR = re.compile(r"(?:(?:week|wk|w|kw) ?)?(?P<week>\d\d?)[-/, ]+(?P<year>(19|20)\d\d)", re.I)
_DAY_S = 86_400
_WORDS = {"noon": "12:00", "midday": "12:00", "midnight": "00:00"}
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})"
    r"(?:(?:[:.]| ?h ?|)(?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|h|hrs|uhr)?"
)
_BARE_NUMBER = re.compile(r"\d*[.,]?\d+(e-\d+)?")
# Spreadsheets put their day zero before a time that has no date.
_DAY_ZERO = re.compile(r"^(1899-12-3[01]|1900-01-0[01]|1904-01-01)[ t]")


def is_day_number(text: str) -> bool:
    """Whether a cell holds a day's number, and not a date."""
    return bool(_DAY_NUMBER.fullmatch(_without_exponent(text)))


def _without_exponent(text: str) -> str:
    return f"{float(text):g}" if re.fullmatch(r"\d(\.\d+)?e\+?\d+", text.lower()) else text


def read_days(
    table: Table,
    column: str,
    start: dt.date,
    *,
    blank_words: Collection[str] = (),
    order: str | None = None,
    remedy: str = "Write the dates as YYYY-MM-DD, or use day numbers.",
) -> list[int | None]:
    """A column's day numbers, where day 1 is `start`. None for blanks and for `blank_words`.

    `order` is one of `_ORDERS`, if the user has said which. `remedy` is for dates left in doubt.
    """

    def parse(text: str) -> dict[str, dt.date]:
        if text.casefold() in blank_words:
            return {}
        if number := _DAY_NUMBER.fullmatch(_without_exponent(text)):
            return dict.fromkeys(_ORDERS, start + dt.timedelta(int(number[1]) - 1))
        if readings := date_readings(text, start):
            if order is not None and order not in readings:
                raise CellError(f"is not a date with the {order}. Correct it, or the date order.")
            return readings if order is None else {order: readings[order]}
        raise CellError(f"is not a day number or a date. Write it like 3 or {start}.")

    readings = {text: dates for text, dates in table.parse(column, parse).items() if dates}
    dates = disambiguate(
        table,
        column,
        readings,
        plausible=lambda date: 0 <= (date - start).days < 300,
        remedy=remedy,
    )
    days = {text: (date - start).days + 1 for text, date in dates.items()}
    if example := next((text for text in dates if not is_day_number(text)), None):
        table.note(
            f"counted dates from day 1 on {start}, "
            f"so {example!r} is {dates[example]}, day {days[example]}"
        )
    return table.spread(column, days)


def date_readings(text: str, start: dt.date) -> dict[str, dt.date]:
    """The date that `text` means under each order of its parts. Empty if it is not a date.

    A spelling that leaves no doubt has the same date under every order. A date with no year is
    the first that falls no more than 90 days before `start`.
    """
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    plain = _TIME_OF_DAY.sub("", plain.lower().removeprefix("'"))
    if re.fullmatch(r"[2-7]\d{4}(\.\d+)?", plain):
        return dict.fromkeys(_ORDERS, _SPREADSHEET_DAY_ZERO + dt.timedelta(float(plain)))
    if re.fullmatch(r"\d+(\.\d+|( ?[,;&+] ?\d+)+)|\d\d? ?[-\u2013] ?\d\d?", plain):
        # A fraction, a list or a range of days: 1.5, "1, 2" or 1-3.
        return {}
    plain = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", plain)
    parts = re.findall(r"\d+|[^\W\d]+", _FILLER.sub(" ", plain))
    layouts = _layouts(parts, month_first="月" in plain)
    dates = {order: _date(parts, layout, start) for order, layout in layouts.items()}
    return {order: date for order, date in dates.items() if date}


def _layouts(parts: list[str], *, month_first: bool) -> dict[str, str]:
    """For each order, which of the parts are the day, the month and the year."""
    if len(parts) not in (2, 3):
        return {}
    if len(parts) == 3 and len(parts[0]) == 4 and parts[0].isdecimal():
        return dict.fromkeys(_ORDERS, "ymd")
    if month_first:
        return dict.fromkeys(_ORDERS, "ymd"[-len(parts) :])
    if not parts[0].isdecimal():
        return dict.fromkeys(_ORDERS, "mdy")
    if not parts[1].isdecimal():
        return dict.fromkeys(_ORDERS, "dmy")
    layouts = {_DAY_FIRST: "dmy", _MONTH_FIRST: "mdy"}
    return layouts | {_YEAR_FIRST: "ymd"} if len(parts) == 3 else layouts


def _date(parts: list[str], layout: str, start: dt.date) -> dt.date | None:
    part = dict(zip(layout, parts, strict=False))
    if "y" not in part:
        years = [start.year - 1, start.year, start.year + 1]
    elif re.fullmatch(r"\d\d|\d{4}", part["y"]):
        year = int(part["y"])
        years = [year + 100 * round((start.year - year) / 100) if year < 100 else year]
    else:
        return None
    for year in years:
        with suppress(ValueError, OverflowError):
            date = dt.date(year, _month(part["m"]), int(part["d"]))
            if "y" in part or 0 <= (date - start + _YEARLESS_LEAD).days <= 365:
                return date
    return None


def _month(word: str) -> int:
    """The number of a month from its number, name or abbreviation; 0 if it has none."""
    if word.isdecimal():
        return int(word)
    matches = [
        number
        for number, names in enumerate(_MONTHS, start=1)
        if len(word) >= 3 and any(name.startswith(word) for name in names.split())
    ]
    return matches[0] if len(matches) == 1 else 0


def is_iso_week(text: str) -> bool:
    """Whether a cell is like 2024-W10, which can be nothing else."""
    return bool(_YEAR_WEEK.fullmatch(text)) and "w" in text.lower()


def is_week(text: str) -> bool:
    """Whether a cell could be a week's number, with a year or without."""
    return any(form.fullmatch(text) for form in (_WEEK_NUMBER, _YEAR_WEEK, _WEEK_YEAR))


def read_weeks(table: Table, start: dt.date) -> list[int | None]:
    """The last day of each week under `week`, where day 1 is `start`. A `year` may lie beside."""
    heading = table.heading("week").lower()
    weeks = table.values("week", _week)
    years = table.values("year", _year)
    weeks = [week and (week[0] or year, week[1]) for week, year in zip(weeks, years, strict=True)]
    bare = {index: week[1] for index, week in enumerate(weeks) if week and week[0] is None}
    if bare:
        first = min(bare, key=bare.__getitem__)
        named = re.search("iso|epi|calendar|kw|mmwr|cdc", heading)
        could_be = max(bare[first], next(iter(bare.values()))) >= max(start.isocalendar().week, 2)
        if named or len(bare) < sum(map(bool, weeks)) or (could_be and "voyage" not in heading):
            raise table.error(
                "week",
                table.texts("week")[first],
                f"has no year. Write a week of the calendar like {start.year}-W{bare[first]:02}, "
                "or name the column 'voyage week' if week 1 begins on the start.",
            )
        lowest = min(bare[first], 1)
        table.note(f"took week {lowest} as the seven days from {start}")
        return [7 * (week[1] + 1 - lowest) if week else None for week in weeks]
    sundays = bool(re.search("mmwr|cdc", heading))
    rule = "the CDC's, from Sunday to Saturday" if sundays else "ISO's, from Monday to Sunday"
    table.note(f"took the weeks as {rule}")
    days: list[int | None] = []
    for text, week in zip(table.texts("week"), weeks, strict=True):
        last = _last_day(week[0], week[1], sundays) if week and week[0] else None
        if week and last is None:
            raise table.error("week", text, f"is not a week of {week[0]}. Correct it.")
        days.append(None if last is None else (last - start).days + 1)
    return days


def _week(text: str) -> tuple[int | None, int]:
    if found := _YEAR_WEEK.fullmatch(text) or _WEEK_YEAR.fullmatch(text):
        return int(found["year"]), int(found["week"])
    if found := _WEEK_NUMBER.fullmatch(text):
        return None, int(found[1])
    raise CellError("is not a week. Write it like 3 or 2024-W10.")


def _year(text: str) -> int:
    if not re.fullmatch(r"(19|20)\d\d(\.0)?", text):
        raise CellError("is not a year. Write it like 2024.")
    return int(text[:4])


def _last_day(year: int, week: int, sundays: bool) -> dt.date | None:
    """Under both rules, a week belongs to the year that holds its fourth day."""
    fourth = dt.date(year, 1, 4)
    first = fourth + dt.timedelta(7 * (week - 1) - (fourth.weekday() + sundays) % 7)
    return first + dt.timedelta(6) if (first + dt.timedelta(3)).year == year else None


def read_times(table: Table, column: str) -> list[int | None]:
    """A column's times in seconds after midnight, with None for blanks."""
    texts = set(table.texts(column))
    # 7.30 and 0.25 may be clock times, hours or shares of a day. Other cells can show which.
    bare = [text for text in texts if _BARE_NUMBER.fullmatch(text.lower())]
    fractions = all(_number(text) < 1 for text in bare) and any(
        isinstance(text, StoredNumber) or re.fullmatch(r"0[.,]\d{3,}", text) for text in bare
    )
    padded = any(re.fullmatch(r"0\d\.?\d\d", text) for text in bare)

    def parse(text: str) -> int:
        if _BARE_NUMBER.fullmatch(text.lower()):
            if fractions:
                return min(round(_number(text) * _DAY_S), _DAY_S - 1)
            if not (padded and re.fullmatch(r"\d\d?\.?\d\d", text) and len(text) > 2):
                raise CellError("is a number, not a clock time. Write it as HH:MM, like 07:30.")
        return _seconds(text)

    times = table.values(column, parse)
    if bare:
        style = "spreadsheet fractions of a day" if fractions else "hours and minutes"
        table.note(f"took the numbers under {column} as {style}")
    return times


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _seconds(text: str) -> int:
    plain = _DAY_ZERO.sub("", unicodedata.normalize("NFKC", text).lower().removeprefix("'"))
    match = _CLOCK.fullmatch(_WORDS.get(plain, plain))
    if match is None:
        raise CellError("is not a clock time. Write it as HH:MM or HH:MM:SS, with no date or zone.")
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    second = _number(match["second"] or "0")
    if match["half"] and 1 <= hour <= 12:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    elif match["half"] and (match["half"] == "p") != (hour > 12):
        raise CellError("contradicts itself. Use the 24-hour clock, with no am or pm.")
    if hour > 23 or minute > 59 or second >= 60:
        raise CellError("is not a time of day. Times run from 00:00 to 23:59:59.")
    return min(round(hour * 3600 + minute * 60 + second), _DAY_S - 1)
