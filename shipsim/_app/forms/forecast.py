"""Forecast an outbreak."""

from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from typing import Any

from shipsim._app.form import Answers, Field, Form, Group, MistakesError, Plan, whole
from shipsim._app.forms import voyage
from shipsim._forecast.question import Asked, day_of_today, days_of, question_of, usual_scenario
from shipsim._forecast.run import FEWEST_RUNS, MOST_RUNS
from shipsim._interventions import in_use
from shipsim._scenario.load import stated_keys
from shipsim._tables.cases.log import Reading
from shipsim._views.kinds.forecast import DISEASES, day_text
from shipsim._views.text.wording import counted

_TYPED, _PASTED, _UPLOADED = "typed", "pasted", "uploaded"
_SOURCES = {_TYPED: "Type counts", _PASTED: "Paste a table", _UPLOADED: "Upload a file"}
_DATE_ORDERS = {order: order for order in ("day-first", "month-first", "year-first")}
_EXAMPLE = "norovirus"
_ROLES = ("passengers", "crew")


def _plan(answers: Answers) -> Plan:
    with answers.beside("arrives"):
        days = days_of(answers["sailed"], answers["arrives"])
    with answers.beside("today"):
        today = day_of_today(answers["today"], answers["sailed"], answers["arrives"]) or 1
    keys = {"base": usual_scenario(answers["disease"]), "start": answers["sailed"], "days": days}
    keys |= voyage.ship_keys(answers) | dict.fromkeys(in_use(stated_keys(keys["base"])), False)
    keys |= _in_force(answers, days)
    scenario, *_ = voyage.berthed(answers, keys)
    cases, reading = _cases(answers, today)
    names = ("disease", "passengers", "crew", "sailed", "arrives", "today")
    given = {name: answers[name] for name in names}
    given |= {"cases": answers.folder / cases, "scenario": answers.folder / scenario}
    with answers.beside(answers["source"]):
        known = question_of(Asked(**given, reading=Reading(**reading))).known
    options = answers.options(*names, "runs", "seed")
    options += [f"--{key.replace('_', '-')}={text}" for key, text in reading.items() if text]
    so_far = f"{counted(known.total, 'case')} by {day_text(str(answers['today']))}"
    title = f"{DISEASES[answers['disease']]} forecast: {so_far}"
    return Plan(title, [["forecast", cases, *options, "--scenario", scenario]])


def _in_force(answers: Answers, days: int) -> dict[str, Any]:
    starts = []
    for measure in voyage.chosen(answers, answers["passengers"] + answers["crew"]):
        name = f"{measure.kind.name}_since"
        day = ((answers[name] or answers["sailed"]) - answers["sailed"]).days + 1
        if day > days:
            raise MistakesError({name: "This is after the ship arrives. Give an earlier date."})
        starts.append((measure, max(day, 1)))
    return voyage.tables_of(starts)


def _cases(answers: Answers, today: int) -> tuple[str, dict[str, Any]]:
    """The table's file, and how to read it."""
    if answers["source"] == _TYPED:
        text = "\n".join(["date of report,passengers,crew", *_typed_rows(answers, today), ""])
        return answers.write("cases.csv", text.encode(), "The table"), {"counts": "daily"}
    reading = {name: answers[name] for name in ("column", "counts", "date_order")}
    if answers["source"] == _PASTED:
        return answers.write("cases.csv", answers[_PASTED], "The table"), reading
    ending = answers[_UPLOADED].name.rpartition(".")[2].lower()
    ending = ending if ending in ("xlsx", "xlsm", "xls", "ods", "tsv", "txt", "gz") else "csv"
    return answers.keep(_UPLOADED, f"cases.{ending}"), reading


def _typed_rows(answers: Answers, today: int) -> Iterator[str]:
    totals = dict.fromkeys(_ROLES, 0)
    for index in range(today):
        day, counts = answers["sailed"] + timedelta(days=index), []
        row = answers[_TYPED][index] if index < len(answers[_TYPED]) else None
        for role in _ROLES:
            cell = row.get(role) if isinstance(row, dict) else None
            try:
                counts.append(whole(str(cell or "").strip() or "0", 0, 100_000))
            except ValueError:
                fault = f"Give a whole number for the {role} on {day_text(str(day))}."
                raise MistakesError({_TYPED: fault}) from None
            totals[role] += counts[-1]
        yield f"{day},{counts[0]},{counts[1]}"
    for role, total in totals.items():
        if total > answers[role]:
            fault = f"These make {total:,} cases among {answers[role]:,} {role}. Correct one."
            raise MistakesError({_TYPED: fault})


def _measure_fields() -> Iterator[Field]:
    for box in voyage.tick_boxes(ticked=in_use(stated_keys(usual_scenario(_EXAMPLE)))):
        yield box
        only_if = (box.name, [True])
        yield Field(f"{box.name}_since", "Since", "date", optional=True, only_if=only_if)


_how_to_read = partial(Field, optional=True, only_if=("source", [_PASTED, _UPLOADED]))
_VOYAGE = [
    Field("disease", "Disease", "choice", _EXAMPLE, choices=DISEASES),
    *voyage.head_fields("1200", "450"),
    Field("sailed", "Sailed", "date", "2026-03-01", called=("--sailed",)),
    Field("arrives", "Arrives", "date", "2026-03-07", called=("--arrives",)),
    *voyage.ship_fields("auto"),
]
_CASES = [
    Field(
        "today",
        "Counted up to",
        "date",
        "2026-03-04",
        hint="The last day whose cases are all in.",
        called=("--today",),
    ),
    Field("source", "How will you give them?", "choice", _TYPED, choices=_SOURCES),
    Field(
        _TYPED,
        "New cases reported each day",
        "days",
        [dict(zip(_ROLES, day, strict=True)) for day in ("20", "30", "31", "41")],
        hint="Not running totals. An empty box means none.",
        only_if=("source", [_TYPED]),
    ),
    Field(
        _PASTED,
        "The table",
        "lines",
        hint="Copy it from a spreadsheet, with its headings: a row for each case, or for each day.",
        only_if=("source", [_PASTED]),
    ),
    Field(
        _UPLOADED,
        "The file",
        "file",
        hint="A spreadsheet or CSV file, with a row for each case, or for each day.",
        only_if=("source", [_UPLOADED]),
    ),
    _how_to_read(
        "counts",
        "Kind of table",
        "menu",
        choices={
            "": "Work it out",
            "rows": "rows: a case in each",
            "daily": "daily: new cases",
            "cumulative": "cumulative: totals",
        },
        called=("--counts",),
    ),
    _how_to_read(
        "date_order",
        "Order of dates",
        "menu",
        choices={"": "Work it out", **_DATE_ORDERS},
        called=("--date-order",),
    ),
    _how_to_read(
        "column",
        "Column to use",
        "text",
        hint="Only if you are asked.",
        called=("--column NAME", "--column"),
    ),
]
_RUNS = Field(
    "runs",
    "Outbreaks to simulate",
    "whole",
    hint="Usually 8,000 to 24,000.",
    least=FEWEST_RUNS,
    most=MOST_RUNS,
    optional=True,
)

FORM = Form(
    name="forecast",
    title="Forecast an outbreak",
    purpose="How many cases will there be on arrival, and what should be done now?",
    example="a made-up norovirus outbreak, four days into a week's cruise",
    button="Make the forecast",
    groups=[
        Group("The voyage", _VOYAGE),
        Group("The cases so far", _CASES),
        Group(
            "Already being done",
            list(_measure_fields()),
            "Tick what is in force. Leave its date empty if that has been so since sailing.",
        ),
        Group("Fine tuning", [_RUNS, voyage.SEED], folded=True),
    ],
    plan=_plan,
)
