"""The errors and notes that users are meant to read."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class InputError(ValueError):
    """A mistake in a scenario, ship, table or option. The message names the place and remedy."""


class StudyError(RuntimeError):
    """Sound input could not be carried through: every run failed, or a worker was lost."""


class Caution(str):
    """A note that should lower trust in the result, and so stands among its warnings too."""


class Idle(str):
    """Why a key that the mode does read changes nothing, given the scenario's other values."""


def listing(words: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that names the choice nearest to `word`, or else lists the choices."""
    by_folded = {choice.casefold(): choice for choice in choices}
    if nearest := get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.6):
        return f"Did you mean {by_folded[nearest[0]]!r}?"
    names = list(by_folded.values())
    return f"Choose from: {', '.join(names[:16])}{', ...' if len(names) > 16 else '.'}"
