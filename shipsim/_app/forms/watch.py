"""Watch the ship."""

from shipsim._app.fields import Field
from shipsim._app.form import Answers, Form, Group, MistakesError, Plan
from shipsim._app.forms import measures, voyage
from shipsim._views.kinds.forecast import DISEASES


def _plan(answers: Answers) -> Plan:
    if answers["from"] >= answers["to"] and answers["to"] != "00:00":
        raise MistakesError({"to": "Give a time later than “From”, on the same day."})
    to = "24:00" if answers["to"] == "00:00" else answers["to"]
    keys = measures.worn_by(answers, answers["ratio"][0], 1) if answers["ratio"] else {}
    what = DISEASES.get(answers["disease"], "Contact risk")
    word, _, people = voyage.what_if(answers, what, answers["day"], {"runs": 1} | keys)
    seed = answers.options("seed")
    title = (
        f"{what} on {voyage.ship_name(answers, people)}: day {answers['day']}, "
        f"{answers['from']} to {to}"
    )
    stretch = [*answers.options("day", "from"), f"--to={to}"]
    return Plan(title, [["run", word, *seed], ["animate", word, *stretch, *seed]])


_MASKS = Field("ratio", "Share who wear masks (%)", "shares", "30", most=1, optional=True)
_STRETCH = [
    Field("day", "Day of the voyage", "whole", "5", least=1, most=120),
    Field("from", "From", "time", "07:25"),
    Field("to", "To", "time", "08:15"),
]

FORM = Form(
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
    plan=_plan,
)
