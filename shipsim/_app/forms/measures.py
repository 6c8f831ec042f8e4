"""The measures as tick boxes, each offered for the diseases that it suits, and shares of masks."""

from collections.abc import Iterable, Iterator

from shipsim._app.fields import Field
from shipsim._app.form import Answers
from shipsim._app.forms.voyage import RISK
from shipsim._interventions import Measure, Tables, measures
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import context_of
from shipsim._views.kinds.forecast import DISEASES

BY_SHARE = "masks"
"""The intervention for which an imagined voyage has a field of shares, in place of a tick box."""


def _offered(disease: str, people: int) -> list[Measure]:
    keys = {} if disease == RISK else {"infection.rule": "outbreak", "outbreak.disease": disease}
    return measures(context_of(load_scenario("basic", keys)), people)


def tick_boxes(ticked: Iterable[str]) -> Iterator[Field]:
    """A box for each measure, named after its table. Those that shut the ship come last."""
    suited: dict[tuple[str, str], list[str]] = {}
    offers = [(each, disease) for disease in (*DISEASES, RISK) for each in _offered(disease, 0)]
    for measure, disease in sorted(offers, key=lambda offer: offer[0].kind.shuts_the_ship):
        suited.setdefault((measure.kind.name, measure.name), []).append(disease)
    for (table, name), diseases in suited.items():
        yield Field(table, name, "tick", table in ticked, only_if=("disease", diseases))


def chosen(answers: Answers, people: int) -> list[Measure]:
    """Those that are ticked."""
    return [each for each in _offered(answers["disease"], people) if answers[each.kind.name]]


def tables_of(starts: Iterable[tuple[Measure, int]]) -> Tables:
    """Measures from their first days. A table that several need starts with the earliest."""
    tables: Tables = {}
    for measure, day in sorted(starts, key=lambda start: start[1]):
        tables |= measure.starting(day) | tables
    return tables


def worn_by(answers: Answers, share: float, day: int) -> Tables:
    """In Fang et al.'s study the carrier wears none. In an outbreak, nobody knows who that is."""
    return {BY_SHARE: {"target": share, "from": day, "carriers": answers["disease"] != RISK}}
