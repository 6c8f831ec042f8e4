"""What runs through all of a ship's decks: lobbies, stairs, lifts and the lines of corridors."""

from dataclasses import dataclass

from shipsim._making.seating import Span

LIFT_M = 2.0
"""The side of a shaft."""
LIFT_LOBBY_M = 3.2
"""The clear floor before its door."""
LANDING_M = 4.4

LOBBY_NAMES = {
    1: ("Main",),
    2: ("Aft", "Forward"),
    3: ("Aft", "Midship", "Forward"),
    4: ("Aft", "Aft Midship", "Forward Midship", "Forward"),
}
_BAY_NAMES = {
    1: ("Aft", "Forward"),
    2: ("Stern", "Midship", "Bow"),
    3: ("Stern", "Aft", "Forward", "Bow"),
    4: ("Stern", "Aft", "Midship", "Forward", "Bow"),
}


@dataclass(frozen=True)
class Lift:
    """A shaft against the aft wall of a lobby, from `y` to port. Its door faces forward."""

    name: str
    lobby: str
    y: float
    crew_only: bool = False


@dataclass(frozen=True, kw_only=True)
class Frame:
    """x runs from stern to bow, and y to port. All spans lie on the walking grid."""

    centre_y: float
    """The line of the grid that is nearest the keel. The two sides mirror about it."""
    amidships_x: float
    lobbies: dict[str, Span]
    """Along the ship, by name, from the stern."""
    corridor: Span
    """Between the cabins: amid the ship, or else to starboard with a twin to port."""
    spine: Span
    """The corridor between the public rooms."""
    stairs: dict[str, Span]
    """Across each lobby, at its forward wall, by the end of their names."""
    lifts: tuple[Lift, ...]

    @property
    def twin(self) -> bool:
        """Whether the cabins lie along two corridors."""
        return self.corridor[1] < self.centre_y

    def mirrored(self, y: Span) -> Span:
        """The same span on the other side of the ship."""
        return round(2 * self.centre_y - y[1], 3), round(2 * self.centre_y - y[0], 3)

    def both_sides(self, y: Span) -> dict[str, Span]:
        """A span to starboard and its twin to port, by name."""
        return {"Starboard": y, "Port": self.mirrored(y)}

    def across(self, y: float) -> Span:
        """The span from a line to starboard to its twin to port."""
        return y, round(2 * self.centre_y - y, 3)

    def bays(self, x: Span) -> dict[str, Span]:
        """The stretches of a span that lie between the lobbies, by name, from the stern."""
        ends = [x[0], *(end for lobby in self.lobbies.values() for end in lobby), x[1]]
        named = zip(_BAY_NAMES[len(self.lobbies)], ends[::2], ends[1::2], strict=True)
        clipped = {name: (max(start, x[0]), min(end, x[1])) for name, start, end in named}
        return {name: bay for name, bay in clipped.items() if bay[0] < bay[1]}
