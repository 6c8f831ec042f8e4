"""The four classes of ship. Their sizes follow real ships, and the rest are chosen values."""

from dataclasses import dataclass

import numpy as np

_SHORTEST_SHARE = 0.75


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
