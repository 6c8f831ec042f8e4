"""What a label on a brochure's deck stands for."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from shapely import Polygon

from shipsim._importing.options import Rule
from shipsim._importing.words import deck_in, is_cabin_number, is_measure

_MOST_WORDS = 10
_WHOLE = {
    "lift": "e|l|el|elev|asc",
    "toilet": "m|w|f|wc|men|mens|women|womens|ladies|gents|gentlemen|m w|w m|m f",
    "skip": "fwd|forward|aft|bow|stern|port|starboard|up|dn|down|exit|midship",
}
# The first that fits wins: a "Pool Bar" is a bar, and a "Bar & Grill" a place to dine.
_WORDS = (
    ("skip", None, "open to|void|lifeboat|tender|funnel|skylight|dome|magrodome|radar|mast"),
    ("lift", None, "lift|elevator|aufzug|aufzuge|ascenseur|ascensor|ascensore|ascensori"),
    ("stairs", None, "stair|stairway|staircase|stairwell|treppe|escalier|escalera"),
    ("toilet", None, "toilet|toilette|toiletten|restroom|rest room|washroom|lavatory|wc"),
    ("restaurant", "buffet", "buffet|market|marketplace|cafeteria|food court|self service"),
    ("restaurant", "buffet", "lido restaurant|lido cafe"),
    ("restaurant", "dining", "dining|restaurant|restaurante|ristorante|speisesaal|comedor"),
    ("restaurant", "dining", "grill|grille|steakhouse|bistro|brasserie|trattoria|pizzeria|sushi"),
    ("leisure", "theatre", "theatre|theater|teatro|mainstage|main stage|world stage|show"),
    ("leisure", "theatre", "showroom|showlounge|auditorium"),
    ("medical", "clinic", "medical|hospital|clinic|infirmary|doctor|sickbay"),
    ("leisure", "casino", "casino"),
    ("leisure", "bar", "bar|pub|cafe|coffee|tavern|nightclub|disco"),
    ("leisure", "spa", "spa|sauna|massage|thermal|hydro|beauty|hair|wellness"),
    ("leisure", "gym", "gym|gymnasium|fitness|aerobic"),
    ("leisure", "pool", "pool|whirlpool|jacuzzi|hot tub|piscina|piscine"),
    ("leisure", "shop", "shop|shopping|boutique|gallery|collection|duty free"),
    ("leisure", "lounge", "lounge|salon|saloon|club|library|card|stage|cinema|screening|chapel"),
    ("leisure", "lounge", "conference|meeting|internet|arcade|kid|teen|workshop|studio"),
    ("leisure", "atrium", "atrium|plaza|piazza|reception|guest service|front desk|excursion"),
    ("leisure", "deck", "deck|sundeck|sonnendeck|promenade|terrace|sport|court|jogging|golf"),
    ("cabin", None, "suite|cabin|stateroom|penthouse"),
    ("work", "galley", "galley|kitchen"),
    ("work", "bridge", "bridge|wheelhouse"),
    ("work", "laundry", "laundry"),
    ("work", "office", "office"),
    ("work", "stores", "crew|store|storage|pantry"),
    ("corridor", None, "lobby|foyer|corridor|hall|entrance|gangway"),
)


@dataclass(frozen=True)
class Sign:
    """A label with its meaning. `kind` is None for a letter or two that mean nothing alone."""

    text: str
    box: Polygon
    kind: str | None
    properties: dict[str, Any] = field(default_factory=dict)
    guessed: bool = False
    """Whether its words are unknown, so that it is only taken for a lounge."""


def read_sign(text: str, box: Polygon, rules: Sequence[Rule] = ()) -> Sign:
    """What the last --label that fits says, or else what the words do."""
    kind, use = _meaning(text)
    own = {"use": use} if use else {}
    if rule := next((rule for rule in reversed(rules) if rule.matches(text)), None):
        return Sign(text, box, rule.kind, (own if kind == rule.kind else {}) | rule.properties)
    if kind is None and sum(map(str.isalpha, text)) > 2 and not re.fullmatch(r"[A-Z]{2}\d", text):
        return Sign(text, box, "leisure", {"use": "lounge"}, guessed=True)
    return Sign(text, box, kind, own)


def _meaning(text: str) -> tuple[str | None, str | None]:
    if is_cabin_number(text):
        return "cabin", None
    plain = re.sub("['\u2019\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).casefold()
    words = re.findall(r"[^\W_]+", plain)
    if is_measure(text) or deck_in(text) is not None or len(words) > _MOST_WORDS:
        return "skip", None
    plain = " ".join(words)
    for kind, signs in _WHOLE.items():
        if re.fullmatch(signs, plain):
            return kind, None
    for kind, use, signs in _WORDS:
        if re.search(rf"\b(?:{signs})s?\b", plain):
            return kind, use
    return None, None
