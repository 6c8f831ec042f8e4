"""The measures as tick boxes, each offered for the diseases that it suits."""

from collections.abc import Iterable, Iterator

from shipsim._app.fields import Field
from shipsim._app.form import Answers
from shipsim._app.forms.voyage import RISK
from shipsim._forecast.menu import Measure, Tables, menu
from shipsim._scenario.load import load_scenario
from shipsim._views.kinds.forecast import DISEASES


def _offered(disease: str, people: int) -> list[Measure]:
    """A risk score knows no cases, so only what moves people acts on it."""
    if disease == RISK:
        return [each for each in _offered("covid-19", people) if not each.keeps_the_ship_open]
    keys = {"infection.rule": "outbreak", "outbreak.disease": disease}
    return menu(load_scenario("basic", keys).outbreak, people)


def tick_boxes(ticked: Iterable[str]) -> Iterator[Field]:
    """A box for each measure, named after its table."""
    suited: dict[tuple[str, str], list[str]] = {}
    offers = [(each, disease) for disease in (*DISEASES, RISK) for each in _offered(disease, 0)]
    for measure, disease in sorted(offers, key=lambda offer: not offer[0].keeps_the_ship_open):
        suited.setdefault((measure.table, measure.name), []).append(disease)
    for (table, name), diseases in suited.items():
        yield Field(table, name, "tick", table in ticked, only_if=("disease", diseases))


def chosen(answers: Answers, people: int) -> list[Measure]:
    """Those that are ticked."""
    return [each for each in _offered(answers["disease"], people) if answers[each.table]]


def tables_of(starts: Iterable[tuple[Measure, int]]) -> Tables:
    """Measures from their first days. A table that several need starts with the earliest."""
    tables: Tables = {}
    for measure, day in sorted(starts, key=lambda start: start[1]):
        for table, keys in measure.tables.items():
            tables.setdefault(table, keys | {"from": day})
    return tables
