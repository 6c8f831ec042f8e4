"""The actions of a person's day, and a schedule file checked against the people and the ship."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from shipsim._base.errors import InputError
from shipsim._crowd.places import Places
from shipsim._crowd.roster import Roster
from shipsim._crowd.walking.state import HOME
from shipsim._scenario.schema import Scenario
from shipsim._ship.plan import Ship
from shipsim._tables.kinds.schedule import ScheduleRow


class Action(NamedTuple):
    """One line of a schedule: at this time, set out for this place.

    Attributes:
        time_s: Seconds since midnight.
        place: A room's name, kind or use, or a tuple of them. "cabin" is one's own.
        together: Whether to sit with a cabin mate who is there.
        serve: Whether to stand among the seats, as staff do, and take none.
        stay_s: If above 0, go however late it is, and stay at least this long.
    """

    time_s: float
    place: str | tuple[str, ...]
    together: bool = False
    serve: bool = False
    stay_s: float = 0.0


class Schedule:
    """Each person's rows. A row for one day replaces a daily row at the same time."""

    def __init__(
        self,
        rows: Iterable[ScheduleRow],
        scenario: Scenario,
        ship: Ship,
        roster: Roster,
        places: Places,
    ) -> None:
        self.rows: dict[tuple[int, int | None], dict[int, str]] = defaultdict(dict)
        """By person and day, or None for every day: the place to go at each time."""
        for row in rows:
            person, place = roster.find(row.person, row.where), row.place
            if row.day is not None and not 1 <= row.day <= scenario.days:
                raise InputError(
                    f"{row.where}: day {row.day} is outside the voyage (days 1 to "
                    f"{scenario.days}). Correct the row, or change the scenario's start or days."
                )
            own_cabin = roster.cabins[person]
            if places.means_home(place) or places.rooms(place, row.where) == [own_cabin]:
                place = "cabin"
            elif places.destination(place, bool(roster.crew[person]), False, row.where) == HOME:
                raise InputError(
                    f"{row.where}: {ship.name} has no {place!r} with a seat for this person. "
                    "Name another place, or add one to the ship."
                )
            self.rows[person, row.day][row.time_s] = place
        self._dated: dict[int, list[int]] = defaultdict(list)
        for person, day in self.rows:
            self._dated[person] += [] if day is None else [day]
        self.is_dated = any(self._dated.values())
        """Whether any row is for one day alone."""

    def places(self, person: int) -> set[str]:
        """Everywhere that a person goes, on any day."""
        days = (None, *self._dated.get(person, ()))
        return {place for day in days for place in self.rows.get((person, day), {}).values()}

    def last_before(self, person: int, day: int) -> Action | None:
        """The action that says where a person is as a day begins."""
        if (person, None) in self.rows:
            latest = day - 1
        else:
            latest = max((d for d in self._dated.get(person, ()) if d < day), default=0)
        return self.actions(person, latest)[-1] if latest else None

    def actions(self, person: int, day: int) -> list[Action]:
        """One person's actions on one day, in order."""
        rows = self.rows.get((person, None), {}) | self.rows.get((person, day), {})
        return [Action(time_s, place) for time_s, place in sorted(rows.items())]
