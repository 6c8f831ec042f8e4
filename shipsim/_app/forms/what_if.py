"""The two forms for an imagined voyage: to compare measures on it, and to watch it."""

from collections.abc import Iterator

from shipsim._app.form import Answers, Field, Form, Group, MistakesError, Plan
from shipsim._app.forms import voyage
from shipsim._interventions import Tables
from shipsim._modes.crowd.checks import check
from shipsim._scenario.schema import AUTO
from shipsim._views.kinds.forecast import DISEASES
from shipsim._views.text.wording import counted

_OUTBREAK_RUNS, _RISK_RUNS, _LISTED_RUNS = 500, 5, 10
_MEASURES = [
    Field(
        "ratios",
        "Shares who wear masks (%)",
        "shares",
        "50, 90",
        hint="Each is tried apart. Leave it empty for none.",
        most=8,
        optional=True,
    ),
    Field("from_day", "Measures start on day", "whole", "1", least=1, most=120),
    *(b for b in voyage.tick_boxes(["isolation", "ventilation"]) if b.name != voyage.BY_SHARE),
    Field("together", "Also try them all together, with the most masks", "tick", True),
]
_RUNS = Field(
    "runs",
    "Voyages for each measure",
    "whole",
    hint=f"Usually {_OUTBREAK_RUNS}, or {_RISK_RUNS} for a risk score.",
    least=2,
    most=20_000,
    optional=True,
)
_DAYS = Field("days", "Days on board", "whole", "10", least=1, most=120)
_MASKS = Field("ratio", "Share who wear masks (%)", "shares", "30", most=1, optional=True)
_STRETCH = [
    Field("day", "Day of the voyage", "whole", "5", least=1, most=120),
    Field("from", "From", "time", "07:25"),
    Field("to", "To", "time", "08:15"),
]


def _plan_a_comparison(answers: Answers) -> Plan:
    if answers["from_day"] > answers["days"]:
        fault = f"The voyage has only {counted(answers['days'], 'day')}. Give an earlier day."
        raise MistakesError({"from_day": fault})
    runs = answers["runs"] or (_RISK_RUNS if answers["disease"] == voyage.RISK else _OUTBREAK_RUNS)
    keys = {"detail_runs": _LISTED_RUNS}
    first, _, people = voyage.what_if(answers, "No measures", answers["days"], keys)
    files = [first]
    for field, stem, name, tables in _alternatives(answers, people):
        with answers.beside(field):
            word, scenario = answers.scenario(stem, {"base": "voyage.toml", "name": name} | tables)
            if answers["ship"] != AUTO:  # A typical ship has all that the measures need.
                check(scenario)
        files.append(word)
    if len(files) == 1:
        fault = "There is nothing to compare. Give a share, or tick a measure."
        raise MistakesError({"ratios": fault})
    what = DISEASES.get(answers["disease"], "contact risk")
    ship = voyage.ship_name(answers, people)
    title = f"{counted(len(files) - 1, 'measure')} against {what} on {ship}"
    return Plan(title, [["compare", *files, f"--runs={runs}", *answers.options("seed")]])


def _alternatives(answers: Answers, people: int) -> Iterator[tuple[str, str, str, Tables]]:
    """The field that asked for each, its file's name, its own, and its tables."""
    day, chosen = answers["from_day"], voyage.chosen(answers, people)
    masks: Tables = {}
    for share in answers["ratios"] or ():
        masks = voyage.worn_by(answers, share, day)
        yield "ratios", f"masks-{100 * share:g}", f"Masks for {100 * share:g}%", masks
    for measure in chosen:
        yield measure.kind.name, measure.kind.name, measure.name, measure.starting(day)
    if answers["together"] and len(masks) + len(chosen) > 1:
        tables = voyage.tables_of((measure, day) for measure in chosen)
        yield "together", "together", "All together", tables | masks


COMPARE = Form(
    name="compare",
    title="Compare measures",
    purpose="What would masks, isolation, testing or quarantine change, and how sure is that?",
    example="COVID-19 comes on board a small ship for ten days",
    button="Compare them",
    groups=[
        Group("The ship", voyage.what_if_fields(AUTO, "400", "150")),
        Group("The voyage", [*voyage.spread_fields("covid-19", "3"), _DAYS]),
        Group("The measures", _MEASURES, "Each is set against doing nothing, on the same voyages."),
        Group("Fine tuning", [_RUNS, voyage.SEED], folded=True),
    ],
    plan=_plan_a_comparison,
)


def _plan_a_film(answers: Answers) -> Plan:
    if answers["from"] >= answers["to"] and answers["to"] != "00:00":
        raise MistakesError({"to": "Give a time later than “From”, on the same day."})
    to = "24:00" if answers["to"] == "00:00" else answers["to"]
    keys = voyage.worn_by(answers, answers["ratio"][0], 1) if answers["ratio"] else {}
    what = DISEASES.get(answers["disease"], "Contact risk")
    word, _, people = voyage.what_if(answers, what, answers["day"], {"runs": 1} | keys)
    seed = answers.options("seed")
    ship = voyage.ship_name(answers, people)
    title = f"{what} on {ship}: day {answers['day']}, {answers['from']} to {to}"
    stretch = [*answers.options("day", "from"), f"--to={to}"]
    return Plan(title, [["run", word, *seed], ["animate", word, *stretch, *seed]])


WATCH = Form(
    name="watch",
    title="Watch the ship",
    purpose="See everyone walk the decks, and where infection passes.",
    example="breakfast on a river cruiser, on the fifth day with a carrier on board",
    button="Show the ship",
    groups=[
        Group("The ship", voyage.what_if_fields("river-cruiser", "400", "150")),
        Group(
            "The voyage",
            [*voyage.spread_fields(voyage.RISK, "1"), _MASKS],
            "You will see one possible voyage. An outbreak from a single case often dies out.",
        ),
        Group("What to watch", _STRETCH),
        Group("Fine tuning", [voyage.SEED], folded=True),
    ],
    plan=_plan_a_film,
)
