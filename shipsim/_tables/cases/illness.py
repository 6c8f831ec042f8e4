"""Tells the cases in a line list from the people who were not ill."""

from collections.abc import Sequence

from shipsim._base.errors import InputError
from shipsim._tables.cases.cells import UNKNOWN, filled
from shipsim._tables.cases.headings import words
from shipsim._tables.files.header import Column, fold, identify
from shipsim._tables.table import Table, is_blank, listed

NOT_ILL = frozenset(
    {"not ill", "not sick", "well", "healthy", "asymptomatic", "no symptoms", "never ill"}
)
_NOT_A_CASE = {"notacase", "noncase", "notcase", "nocase", "control", "discarded", "ruledout"}
_NO = {"no", "n", "false", "f", "0", "00", "nein", "non", "negative", "neg", "notdetected"}
_YES = {
    *("yes", "y", "true", "t", "1", "x", "ja", "oui", "si", "positive", "pos", "detected", "ill"),
    *("sick", "case", "symptomatic", "confirmed", "probable", "possible", "suspect", "suspected"),
    *("recovered", "isolated", "hospitalised", "hospitalized", "dead", "died"),
}
_WELL = {*map(fold, NOT_ILL)}
_ILL = Column("ill", ("sick", "illness", "symptomatic", "is ill", "was ill", "unwell", "krank"))
_CASE = Column(
    "case",
    (
        *("cases", "count", "is case", "case status", "case definition", "meets case definition"),
        *("classification", "case classification", "reportable", "reportable case", "age case"),
    ),
)
_OPEN = UNKNOWN | {"pending", "inconclusive", "not done", "not tested"}
_TEST_WORDS = {"result", "test", "pcr", "lab", "confirmed", "positive"}


def _answer(text: str) -> bool | None:
    plain = fold(text.removesuffix(".0"))
    if plain in _YES or plain.removesuffix("case") in _YES or text in ("+", "\u2713", "\u2714"):
        return True
    return False if plain in _NO | _WELL | _NOT_A_CASE else None


def is_answer(text: str) -> bool:
    """Whether a cell says yes or no to being a case."""
    return _answer(text) is not None


def marks_cases(heading: str) -> bool:
    """Whether a heading could stand over a yes or no to being ill, or to testing positive."""
    return bool(identify(heading, [_ILL, _CASE]) or words(heading) <= _TEST_WORDS)


def ill_columns(table: Table, chosen: int | None) -> list[int]:
    """The columns that say who was ill: the user's choice, or any that is named or filled so."""
    free = [at for at in range(len(table.headings)) if at not in table.positions.values()]
    if chosen is not None and chosen in free:
        return [chosen]
    found = []
    for at in free:
        cells, heading = filled(table, at), table.headings[at]
        named = identify(heading, [_ILL, _CASE]) and any(map(is_answer, cells))
        if named or ("status" in words(heading) and {*map(fold, cells)} & (_WELL | _NOT_A_CASE)):
            found.append(at)
        elif words(heading) & _TEST_WORDS and any(_answer(cell) is False for cell in cells):
            table.warn(
                f"the cases are counted whatever {heading!r} says. To count only those that it "
                f"confirms, use --column {heading!r}"
            )
    return found


def who_is_ill(
    table: Table, columns: list[int], onsets: Sequence[int | None], chosen: int | None
) -> list[bool | None]:
    """Whether each row is a case, or None where nothing says."""
    found = []
    symptoms, onset_texts = table.texts("symptoms"), table.texts("onset")
    for index, onset in enumerate(onsets):
        answers = {at: a for at in columns if (a := _read(table, index, at)) is not None}
        if len({*answers.values()}) > 1:
            names = listed(repr(table.headings[at]) for at in answers)
            raise InputError(
                f"{table.where(index)}: {names} disagree on whether this is a case. "
                "Say which decides with --column NAME."
            )
        ill = next(iter(answers.values()), None)
        if ill is False and onset is not None and chosen not in columns:
            ill = _despite_an_onset(table, index, next(iter(answers)), chosen)
        elif ill is None and chosen in columns:
            ill = False
        elif ill is None and onset is None:
            said = {fold(onset_texts[index])} & _WELL or {fold(symptoms[index])} & {*_WELL, "none"}
            ill = False if said else None
        found.append(ill)
    return found


def _read(table: Table, index: int, position: int) -> bool | None:
    text = table.cells[index][position]
    if (answer := _answer(text)) is None and not (is_blank(text) or text.casefold() in _OPEN):
        raise InputError(
            f"{table.where(index)}: {text[:60]!r} under {table.headings[position]!r} does not say "
            "whether this is a case. Write yes or no, or put 'note' before the column's name."
        )
    return answer


def _despite_an_onset(table: Table, index: int, position: int, chosen: int | None) -> bool:
    """Somebody may fall ill and not meet the definition, but "well" may also mean recovered."""
    heading = table.headings[position]
    if identify(heading, [_CASE]) or fold(table.cells[index][position]) in _NOT_A_CASE:
        return False
    if chosen == table.positions["onset"]:
        return True
    raise InputError(
        f"{table.where(index)}: {heading!r} says that this person was not ill, but they have an "
        f"onset. Correct it, or say which decides with --column {heading!r} or "
        f"--column {table.headings[table.positions['onset']]!r}."
    )
