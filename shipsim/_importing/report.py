"""The account of an import: what was assumed, repaired, added and left out."""

from collections import defaultdict
from typing import Literal, get_args

from shapely.geometry.base import BaseGeometry

from shipsim._ship.plan import position

Heading = Literal["Read", "Repaired", "Added", "Assumed", "Left out", "Doubtful"]


def lists_doubts(text: str) -> bool:
    """Whether the text of a report has anything under Doubtful."""
    return "Doubtful:" in text.splitlines()


class Report:
    """Entries of the same words are counted together, with the place of each."""

    def __init__(self) -> None:
        self._entries: dict[tuple[Heading, str], list[str]] = defaultdict(list)

    def say(self, heading: Heading, sentence: str) -> None:
        """Note something about the whole drawing."""
        self._entries.setdefault((heading, sentence), [])

    def at(
        self, heading: Heading, what: str, deck: int, shape: BaseGeometry, name: str = ""
    ) -> None:
        """Note one more of something, and where it is."""
        self._entries[heading, what].append(f"{name} {position(deck, shape.centroid)}".lstrip())

    def extend(self, other: "Report") -> None:
        """Take over another's entries."""
        for entry, places in other._entries.items():
            self._entries[entry] += places

    @property
    def doubts(self) -> int:
        """How many different things are doubtful."""
        return sum(heading == "Doubtful" for heading, _ in self._entries)

    def text(self, most_places: int | None = None) -> str:
        """The entries under their headings."""
        lines = []
        for heading in get_args(Heading):
            entries = {what: at for (under, what), at in self._entries.items() if under == heading}
            lines += [f"{heading}:"] if entries else []
            for what, places in entries.items():
                shown = places[: most_places and most_places * (3 if heading == "Doubtful" else 1)]
                more = f" and {len(places) - len(shown):,} more" if shown != places else ""
                where = f": {len(places):,}, {'; '.join(shown)}{more}" if places else ""
                lines.append(f"  {what}{where}")
        return "\n".join(lines)
