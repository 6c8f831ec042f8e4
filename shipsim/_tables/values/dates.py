"""Lists the dates that a text can mean."""

import datetime as dt
import re
import unicodedata
from contextlib import suppress

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = ORDERS = ("day first", "month first", "year first")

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


def date_readings(text: str, start: dt.date) -> dict[str, dt.date]:
    """The date that `text` means under each order of its parts. Empty if it is not a date.

    A spelling that leaves no doubt has the same date under every order. A date with no year is
    the first that falls no more than 90 days before `start`.
    """
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    plain = _TIME_OF_DAY.sub("", plain.lower().removeprefix("'"))
    if re.fullmatch(r"[2-7]\d{4}(\.\d+)?", plain):
        return dict.fromkeys(ORDERS, _SPREADSHEET_DAY_ZERO + dt.timedelta(float(plain)))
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
        return dict.fromkeys(ORDERS, "ymd")
    if month_first:
        return dict.fromkeys(ORDERS, "ymd"[-len(parts) :])
    if not parts[0].isdecimal():
        return dict.fromkeys(ORDERS, "mdy")
    if not parts[1].isdecimal():
        return dict.fromkeys(ORDERS, "dmy")
    layouts = {DAY_FIRST: "dmy", MONTH_FIRST: "mdy"}
    return layouts | {YEAR_FIRST: "ymd"} if len(parts) == 3 else layouts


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
