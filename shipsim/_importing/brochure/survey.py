"""What the labels of a brochure's decks say, before any scale is known."""

from collections import Counter

from shipsim._importing.brochure.reading import Brochure

_COUNTED = ("cabin", "lift", "toilet")


def contents(brochure: Brochure) -> str:
    """For each deck, its labels of small rooms by kind, and its names with their uses."""
    lines = []
    for figure, number in zip(brochure.figures, brochure.numbers, strict=True):
        signs = figure.signs
        kinds = Counter(sign.kind for sign in signs)
        lines.append(f"Deck {number}: " + ", ".join(f"{kinds[k]:,} {k}(s)" for k in _COUNTED))
        lines += dict.fromkeys(
            f"  {sign.text}: {sign.properties.get('use', sign.kind)}{'?' * sign.guessed}"
            for sign in signs
            if sign.kind not in (*_COUNTED, "skip", None)
        )
    return "\n".join(lines)
