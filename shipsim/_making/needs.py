"""What a head count needs on each class of ship: jobs, cabins, and rooms with their seats.

The sizes of the four classes follow real ships. All the rest are chosen values.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, sqrt

import numpy as np

from shipsim._making import furniture as f
from shipsim._making.furniture import Group, row

_SHORTEST_SHARE = 0.75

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


@dataclass(frozen=True, kw_only=True)
class ShipClass:
    """How ships of one kind are built and sailed."""

    name: str
    people: tuple[int, int]
    """The fewest and the most on board."""
    sizes: tuple[tuple[int, float, float, int], ...]
    """People, length, beam and the most decks, for ships from the smallest to the largest."""
    longest_m: float
    bow_share: float
    """Of the length, forward of the accommodation."""
    cabin_m: tuple[float, float]
    """Along the corridor, and deep."""
    berths: int = 2
    inside_share: float = 0.45
    """Of the places for inside cabins, those that are cabins and not casings or stores."""
    wider_aisles_m: float = 0.0
    """Added to the least aisle in the leisure rooms, and half of it in the restaurants."""
    sittings: int = 1
    outing_chance: float = 0.7
    seats: dict[str, float]
    """By use, for each passenger."""

    @property
    def shortest_m(self) -> float:
        """No ship of the class is shorter."""
        return _SHORTEST_SHARE * self.sizes[0][1]

    def usual_length_m(self, people: int) -> int:
        """The length of a ship for so many."""
        heads, lengths, _, _ = zip(*self.sizes, strict=True)
        return round(np.interp(people, heads, lengths))

    def beam_m(self, length_m: float) -> float:
        """The beam of a ship so long."""
        _, lengths, beams, _ = zip(*self.sizes, strict=True)
        return float(np.interp(length_m, lengths, beams))

    def most_decks(self, length_m: float) -> int:
        """The most that a ship so long can carry, the crew's and the open ones included."""
        _, lengths, _, decks = zip(*self.sizes, strict=True)
        return round(np.interp(length_m, lengths, decks))


_ALL = (
    ShipClass(
        name="expedition",
        people=(20, 600),
        sizes=((20, 52, 9.6, 5), (225, 110, 17.6, 8), (600, 150, 20.8, 10)),
        longest_m=200,
        bow_share=0.15,
        cabin_m=(3.2, 6.4),
        seats={"dining": 1, "buffet": 0.3, "theatre": 0.6, "lounge": 0.4, "bar": 0.25}
        | {"gym": 0.04, "deck": 0.5},
    ),
    ShipClass(
        name="river",
        people=(20, 400),
        sizes=((20, 60, 9.6, 4), (240, 135, 11.2, 5), (400, 150, 17.6, 6)),
        longest_m=180,
        bow_share=0.07,
        cabin_m=(3.2, 4.8),
        seats={"dining": 1, "buffet": 0.15, "lounge": 0.6, "bar": 0.15, "deck": 0.6},
    ),
    ShipClass(
        name="ferry",
        people=(300, 4000),
        sizes=((300, 100, 19.2, 7), (3050, 203, 31.2, 11), (4000, 230, 33.6, 12)),
        longest_m=300,
        bow_share=0.13,
        cabin_m=(2.4, 4.0),
        berths=3,
        inside_share=1,
        sittings=3,
        outing_chance=0.5,
        seats={"dining": 0.22, "buffet": 0.2, "theatre": 0.12, "lounge": 0.2, "bar": 0.16}
        | {"shop": 0.04, "deck": 0.15},
    ),
    ShipClass(
        name="cruise",
        people=(400, 10_000),
        sizes=(
            *((400, 135, 22.4, 10), (1039, 181, 25.6, 12), (2169, 238, 32.0, 15)),
            *((3800, 290, 37.6, 18), (5113, 330, 40.0, 19), (7565, 360, 47.2, 22)),
            (10_000, 380, 49.6, 25),
        ),
        longest_m=450,
        bow_share=0.13,
        cabin_m=(2.8, 5.6),
        wider_aisles_m=0.8,
        sittings=2,
        seats={"dining": 0.53, "buffet": 0.26, "theatre": 0.24, "lounge": 0.2, "bar": 0.2}
        | {"atrium": 0.05, "casino": 0.05, "shop": 0.03, "gym": 0.015, "spa": 0.01, "deck": 0.3},
    ),
)
CLASSES = {kind.name: kind for kind in _ALL}
USUAL_CLASSES = ("expedition", "cruise")
"""With no class given, the first of these that takes the head count."""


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
    """Enough for a Poisson count up to 2.5 standard deviations above its mean."""
    return mean + 2.5 * sqrt(mean)


def _with_spares(people: int, berths: int) -> int:
    cabins = ceil(people / berths)
    return cabins + max(2, ceil(SPARE_SHARE * cabins)) if people else 0
