"""What a head count needs: jobs, cabins, and rooms with their seats. All are chosen values."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, sqrt

from shipsim._making import furniture as f
from shipsim._making.classes import ShipClass
from shipsim._making.seating import Group, row

CREW_BERTHS = 2
SPARE_SHARE = 0.02
"""Of the cabins, kept empty for isolation."""

_JOBS = {
    "waiter": 0.235,
    "steward": 0.15,
    "cook": 0.22,
    "bartender": 0.095,
    "technician": 0.145,
    "launderer": 0.045,
}
_SEATS_PER_SERVER = 6.5
_LEAST_SEATS = {
    "theatre": 40,
    "casino": 20,
    "atrium": 20,
    "shop": 8,
    "gym": 3,
    "spa": 6,
    "crew_bar": 5,
}
"""A ship that needs fewer has no such room."""


@dataclass(frozen=True)
class Venue:
    """A sort of room, and how many seats of it a ship needs, in rooms of up to `most`."""

    name: str
    use: str
    group: Group
    most: int = 160
    aisle_m: float = f.WIDE_AISLE_M
    fixture_m: float = 0.0
    """The length at its forward end that is kept for a stage or a basin."""
    height_m: float | None = None
    seats: int = 0


_VENUES = {
    venue.use: venue
    for venue in (
        Venue("Engine Room", "engine", f.MACHINE, 40),
        Venue("Laundry", "laundry", f.WORKTOP, 60, f.NARROW_AISLE_M),
        Venue("Office", "office", f.DESKS, 60, f.NARROW_AISLE_M),
        Venue("Crew Mess", "mess", f.TABLE_OF_8, 320, f.NARROW_AISLE_M),
        Venue("Crew Bar", "crew_bar", f.TABLE_OF_6),
        Venue("Medical Centre", "clinic", f.BED, aisle_m=f.NARROW_AISLE_M),
        Venue("Galley", "galley", f.WORKTOP, 60, f.NARROW_AISLE_M),
        Venue("Dining Room", "dining", f.TABLE_OF_6, 360, f.NARROW_AISLE_M),
        Venue("Buffet", "buffet", f.TABLE_OF_6, 240, f.NARROW_AISLE_M),
        Venue("Theatre", "theatre", row(8, apart_m=0.6).turned(), 640, 0.8, 4.0, 6.0),
        Venue("Lounge", "lounge", f.TABLE_OF_4),
        Venue("Bar", "bar", f.TABLE_OF_4, 120),
        Venue("Atrium", "atrium", f.TABLE_OF_4, aisle_m=2.4, height_m=8.5),
        Venue("Casino", "casino", f.TABLE_OF_6),
        Venue("Shop", "shop", f.STAND, 30),
        Venue("Gym", "gym", f.STAND, 60, f.NARROW_AISLE_M),
        Venue("Spa", "spa", f.BED, 40),
    )
}
OPEN_DECK = Venue("Sun Deck", "deck", f.DECK_CHAIRS)
QUIET_LOUNGE = Venue("Quiet Lounge", "lounge", f.TABLE_OF_4, 32)
STORES = Venue("Stores", "stores", f.STAND, 2)
POOL = replace(OPEN_DECK, name="Pool", use="pool", fixture_m=12.0)


@dataclass(frozen=True)
class Needs:
    """The needs of so many people on a class of ship."""

    kind: ShipClass
    passengers: int
    crew: int

    @property
    def cabins(self) -> int:
        """The passengers', with the spare ones."""
        return _with_spares(self.passengers, self.kind.berths)

    @property
    def crew_cabins(self) -> int:
        """With the spare ones."""
        return _with_spares(self.crew, CREW_BERTHS)

    @cached_property
    def guest_seats(self) -> dict[str, int]:
        """By use. The margin is for the days on which more happen to go than usual."""
        seats = {"lounge": 4}
        for use, share in self.kind.seats.items():
            if (usual := share * self.passengers) >= _LEAST_SEATS.get(use, 1e-9):
                wanted = usual + 2 * self.kind.berths if use == "dining" else _ample(usual)
                seats[use] = min(ceil(wanted), self.passengers)
        return seats

    @cached_property
    def jobs(self) -> dict[str, int]:
        """How many have each job. Those who would have nobody to serve do other work."""
        seats = self.guest_seats
        most = {
            "waiter": (seats.get("dining", 0) + seats.get("buffet", 0)) / _SEATS_PER_SERVER,
            "bartender": (seats.get("bar", 0) + seats["lounge"]) / _SEATS_PER_SERVER,
            "steward": self.cabins / 4,
        }
        jobs: dict[str, int] = {}
        for job, share in _JOBS.items():
            left = self.crew - sum(jobs.values())
            jobs[job] = min(round(share * self.crew), int(most.get(job, left)), left)
        return jobs | {"crew": self.crew - sum(jobs.values())}

    @cached_property
    def seats(self) -> dict[str, int]:
        """The seats and working spots of every use that the ship has."""
        jobs = self.jobs
        seats = {
            "engine": ceil(jobs["technician"] / 3) + CREW_BERTHS,
            "laundry": jobs["launderer"] + min(jobs["steward"], ceil(_ample(jobs["steward"] / 4))),
            "office": jobs["crew"],
            "galley": max(ceil(0.6 * jobs["cook"]), self.passengers // 30) + 2 * CREW_BERTHS,
            "mess": min(self.crew, ceil(_ample(0.3 * self.crew))),
            "crew_bar": ceil(_ample(0.1 * self.crew)),
            "clinic": 2 + (self.passengers + self.crew) // 200,
        }
        needed = {use: n for use, n in seats.items() if n >= _LEAST_SEATS.get(use, 1)}
        return needed | self.guest_seats

    def venues(self, *uses: str) -> list[Venue]:
        """The rooms of those of these uses that the ship has, in order."""
        found = [replace(_VENUES[use], seats=self.seats[use]) for use in uses if use in self.seats]
        wider_m = dict.fromkeys(self.guest_seats, self.kind.wider_aisles_m) | {"theatre": 0.0}
        wider_m |= dict.fromkeys(("dining", "buffet"), self.kind.wider_aisles_m / 2)
        return [replace(v, aisle_m=v.aisle_m + wider_m.get(v.use, 0)) for v in found]


def _ample(mean: float) -> float:
    return mean + 2.5 * sqrt(mean)


def _with_spares(people: int, berths: int) -> int:
    cabins = ceil(people / berths)
    return cabins + max(2, ceil(SPARE_SHARE * cabins)) if people else 0
