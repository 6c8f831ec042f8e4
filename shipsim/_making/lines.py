"""A made ship's frame, cabins and outlines, from its class and length. All are chosen values."""

from dataclasses import dataclass
from itertools import accumulate

from shapely import Polygon

from shipsim._making.drafting import hull
from shipsim._making.furniture import CELL_M, Span
from shipsim._making.liner import LANDING_M, LIFT_LOBBY_M, LIFT_M, LOBBY_NAMES, Frame, Grade, Lift
from shipsim._making.needs import CREW_BERTHS, Needs

_CORRIDOR_M = 1.6
_CREW_CABIN_M = (2.4, 4.0)
_PEOPLE_PER_LIFT = 200
_LOBBIES_FROM_M = (0, 75, 200, 320)
_CENTRE_SPINE_FROM_M = 19.2
_END_BAY = 0.8
"""The length of a bay at either end, where one between lobbies is 1."""


@dataclass(frozen=True)
class Lines:
    """Rooms lie in `body`, where the sides are straight. The bow and the stern lie beyond it."""

    length_m: float
    body: Span
    frame: Frame
    cabins: tuple[Grade, ...]
    crew_cabins: tuple[Grade, ...]

    @property
    def beam_m(self) -> float:
        """The greatest breadth."""
        return 2 * self.frame.centre_y

    def hull(self, depth: float) -> Polygon:
        """The outline of a deck in the hull, which shortens as `depth` goes from 0 to 1."""
        stern, bow = self.body[0], self.length_m - self.body[1]
        stern, bow = stern * (1 - 0.5 * depth), bow * (1 - 0.3 * depth)
        x = (self.body[0] - stern, self.body[1] + bow)
        return hull(x, self.beam_m, stern_m=stern, bow_m=bow, pointed=True)

    def house(self, height: float, from_x: float) -> Polygon:
        """The outline of a deck above it, whose front draws back as `height` goes from 0 to 1."""
        stern, least = self.body[0], max(3.2, 0.25 * self.beam_m)
        bow = least + (1 - height) * max(0.55 * (self.length_m - self.body[1]) - least, 0)
        return hull((from_x - stern, self.body[1] + bow), self.beam_m, stern_m=stern, bow_m=bow)


def ship_lines(needs: Needs, length_m: float) -> Lines:
    """The lines of a ship so long."""
    centre = snapped(needs.kind.beam_m(length_m) / 2)
    body = (snapped(max(2.4, 0.35 * centre)), snapped(length_m * (1 - needs.kind.bow_share) - 2))
    frame = _frame(needs, length_m, body, centre)
    cabins = _grades(frame, "cabin", needs.kind.berths, *needs.kind.cabin_m)
    return Lines(length_m, body, frame, cabins, crew_grades(frame))


def lanes(centre: float, depth: float) -> tuple[Span, Span]:
    """A frame's corridor and spine, for half a beam and cabins so deep."""
    half_spine = 2.0 if centre >= 15 else 1.2
    spine = (snapped(centre - half_spine), snapped(centre + half_spine))
    if 2 * centre < _CENTRE_SPINE_FROM_M:
        spine = (0.0, _CORRIDOR_M)
    if spine[0] - depth - _CORRIDOR_M > LIFT_M + 0.1 and centre - _CORRIDOR_M > 1.7 * depth:
        wall = snapped(depth + min(max((centre - 2 * depth - _CORRIDOR_M) / 3, 0), 2.4))
        corridor = (wall, snapped(wall + _CORRIDOR_M))
    else:
        corridor = (snapped(centre - _CORRIDOR_M / 2), snapped(centre + _CORRIDOR_M / 2))
    return corridor, spine


def crew_grades(frame: Frame) -> tuple[Grade, ...]:
    """The crew's cabins along a frame's corridors."""
    return _grades(frame, "crew_cabin", CREW_BERTHS, *_CREW_CABIN_M)


def snapped(metres: float) -> float:
    """The nearest line of the walking grid."""
    return round(round(metres / CELL_M) * CELL_M, 3)


def _grades(frame: Frame, kind: str, berths: int, width: float, depth: float) -> tuple[Grade, ...]:
    """The outside row, and any inside one. A cabin that is short of depth is wider."""
    outer, inner = frame.corridor
    rows = [(snapped(max(outer - depth, 0)), outer)]
    if frame.twin:
        rows.append((inner, snapped(min(inner + depth, frame.centre_y))))
    least_m2 = 0.8 * width * depth
    return tuple(
        Grade(kind, berths, max(width, snapped(least_m2 / (y[1] - y[0]) + CELL_M / 2.1)), y)
        for y in rows
    )


def _frame(needs: Needs, length_m: float, body: Span, centre: float) -> Frame:
    corridor, spine = lanes(centre, needs.kind.cabin_m[1])
    beam, twin = 2 * centre, corridor[1] < centre
    names = LOBBY_NAMES[sum(length_m >= least for least in _LOBBIES_FROM_M)]
    if twin:  # Each side has lifts, their lobby and stairs, one before the other.
        lobby_m = LIFT_M + LIFT_LOBBY_M + LANDING_M
        y = (max(corridor[1], snapped(spine[0] - 4.0)), spine[0])
        stairs = {"Starboard Stairs": y, "Port Stairs": (beam - y[1], beam - y[0])}
        steps = range(int((spine[0] - corridor[1]) / LIFT_M + 1e-6))
        slots = [y for n in steps for y in (spine[0] - (n + 1) * LIFT_M, spine[1] + n * LIFT_M)]
    else:  # The stairs are to starboard and the lifts to port.
        lobby_m = LIFT_M + LIFT_LOBBY_M
        edge = spine[0] or corridor[0]
        stairs = {"Stairs": (max(_CORRIDOR_M, snapped(edge - 3.2)), edge)}
        slots = [beam - (n + 1) * LIFT_M for n in range(int(edge / LIFT_M))]
    shares = [_END_BAY, *[1.0] * (len(names) - 1), _END_BAY]
    bay_m = (body[1] - body[0] - len(names) * lobby_m) / sum(shares)
    starts = (
        snapped(body[0] + before * bay_m + index * lobby_m)
        for index, before in enumerate(accumulate(shares[:-1]))
    )
    lobbies = {name: (x, snapped(x + lobby_m)) for name, x in zip(names, starts, strict=True)}
    lifts = _lifts(needs, names, [snapped(y) for y in slots])
    return Frame(centre, sum(body) / 2, lobbies, corridor, spine, stairs, lifts)


def _lifts(needs: Needs, lobbies: tuple[str, ...], slots: list[float]) -> tuple[Lift, ...]:
    """Cars go to the lobbies in turn. A large crew has a service lift in each that has room."""
    places = [(lobby, y, number) for number, y in enumerate(slots, 1) for lobby in lobbies]
    cars = max(1, round((needs.passengers + needs.crew) / _PEOPLE_PER_LIFT))
    lifts = [Lift(f"{lobby} Lift {number}", lobby, y) for lobby, y, number in places[:cars]]
    service = min(len(lobbies), needs.crew // _PEOPLE_PER_LIFT)
    spare = places[cars : cars + service]
    return (*lifts, *(Lift(f"{lobby} Service Lift", lobby, y, True) for lobby, y, _ in spare))
