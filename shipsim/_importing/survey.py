"""What some drawings hold, and the options with which to import them or to mend the result."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import shapely
from shapely import LineString, Polygon

from shipsim._base.errors import InputError
from shipsim._importing.build import import_ship
from shipsim._importing.decks.frame import drop_strays, long_side, stack_decks, to_common_frame
from shipsim._importing.decks.sorting import assign_decks, deck_of, guess_kind, report_unread
from shipsim._importing.decks.stairs import LANDING_M
from shipsim._importing.formats.drawing import Drawing, Item
from shipsim._importing.options import Options, parse_options
from shipsim._importing.report import Report
from shipsim._ship.checks import Problem
from shipsim._ship.floor.stairs import flights
from shipsim._ship.plan import CABIN_KINDS, ROOM_KINDS, VENUE_KINDS, Ship

GUESSED_LENGTH = "The --length below is a guess. Put the ship's own in its place"

_TRIAL_LENGTH_M = 100
_TYPICAL_CABIN_M2 = 17
_MOST_WALL_LAYERS = 30
_WALL_M = 0.25


@dataclass(frozen=True)
class Layer:
    """`kind` is what the file states, or the name suggests."""

    name: str
    items: list[Item]
    hidden: bool
    kind: str | None

    def count(self, form: type) -> int:
        """How many polygons, lines or points there are."""
        return sum(isinstance(item.shape, form) and not item.text for item in self.items)

    @property
    def colours(self) -> Counter[str]:
        """How many shapes are filled with each."""
        tags = (item.tags for item in self.items if not item.text)
        return Counter(tag for own in tags for tag in own if re.fullmatch("#[0-9a-f]{6}", tag))


@dataclass(frozen=True)
class Survey:
    """If `in_metres`, the visible shapes lie where an import would put them."""

    layers: list[Layer]
    in_metres: bool
    notes: str
    options: list[str] | None
    """None if no options were found that give a ship."""


def survey(drawings: list[Drawing], options: Options) -> Survey:
    """Of the options, only the scale and the decks count."""
    stated, unseen, untouched = False, defaultdict(list), _copies(drawings)
    report = Report()
    for drawing in drawings:
        own = any(item.kind for item in drawing.items)
        stated |= own
        for item in drawing.items:
            item.kind = item.kind if own else guess_kind(item)
            item.deck = deck_of(item) if item.deck is None else item.deck
            if item.hidden:
                unseen[item.layer].append(item)
        drawing.items = [item for item in drawing.items if not item.hidden]
        report_unread(drawing, report)
    try:
        items, in_metres = to_common_frame(_copies(drawings), options, report), True
    except InputError as error:
        if options.unit_m or options.length_m or options.decks:
            raise
        report.say("Doubtful", str(error).rstrip("."))
        for drawing in drawings:
            drop_strays(drawing, report)
            stack_decks(drawing, report)
        items, in_metres = assign_decks(drawings, (), report), False
    seen = defaultdict(list)
    for item in items:
        seen[item.layer].append(item)
    layers = [Layer(name, found, False, _kind_of(found)) for name, found in seen.items()]
    layers += [Layer(name, found, True, None) for name, found in unseen.items()]
    scale = [] if in_metres else ["--length", str(_likely_length_m(items))]
    if scale:
        report.say("Doubtful", GUESSED_LENGTH)
        options = replace(options, length_m=float(scale[1]))
    words = _working(untouched, options, _starts(layers, stated))
    return Survey(layers, in_metres, report.text(), None if words is None else words + scale)


def _copies(drawings: list[Drawing]) -> list[Drawing]:
    return [replace(d, items=[replace(item) for item in d.items]) for d in drawings]


def _working(
    drawings: list[Drawing], options: Options, starts: Iterator[list[str]]
) -> list[str] | None:
    """The first options that give a ship, found by trying them."""
    for words in starts:
        rules = parse_options(layer=[b for a, b in pairwise(words) if a == "--layer"]).layers
        trial = replace(options, layers=rules, corridors="--corridors" in words)
        with suppress(InputError):
            import_ship(_copies(drawings), trial, "Trial")
            return words
    return None


def _starts(layers: list[Layer], stated: bool) -> Iterator[list[str]]:
    """What the names suggest, and then more and more of the busiest layers as walls."""
    yield _start(layers, stated)
    shown = [layer for layer in layers if not layer.hidden] or layers
    shown = [layer for layer in shown if layer.kind in (None, "wall", "obstacle", "several")]
    shown.sort(key=lambda layer: -layer.count(Polygon) - layer.count(LineString))
    for count in sorted({min(count, len(shown)) for count in (1, 2, 4, _MOST_WALL_LAYERS)} - {0}):
        rules = [f"{layer.name}=wall" for layer in shown[:count]]
        yield [*(word for rule in rules for word in ("--layer", rule)), "--doors"]


def _kind_of(items: list[Item]) -> str | None:
    kinds = {item.kind for item in items if not item.text}
    return kinds.pop() if len(kinds) == 1 else "several" if kinds else None


def _start(layers: list[Layer], stated: bool) -> list[str]:
    shown = [layer for layer in layers if not layer.hidden]
    kinds = {item.kind for layer in shown for item in layer.items}
    rules = {layer.name: layer.kind for layer in shown if layer.kind}
    if not kinds & {*ROOM_KINDS, "wall"} and layers:
        busiest = max(shown or layers, key=lambda it: it.count(Polygon) + it.count(LineString))
        rules[busiest.name], stated = "wall", False
    if stated or "several" in rules.values():
        rules = {}
    # One rule serves the groups of the same name on every deck.
    kinds_by_end = defaultdict(set)
    for layer in shown:
        for part in layer.name.split("/"):
            kinds_by_end[part].add(rules.get(layer.name))
    ends = {name: name.rpartition("/")[2] for name in rules}
    rules = {ends[n] if kinds_by_end[ends[n]] == {k} else n: k for n, k in rules.items()}
    words = [word for name, kind in rules.items() for word in ("--layer", f"{name}={kind}")]
    walled = kinds & {*CABIN_KINDS, *VENUE_KINDS}
    if walled and not kinds & {"corridor", "wall"}:
        words.append("--corridors")
    if walled or "wall" in rules.values():
        words.append("--doors")
    return words


def _likely_length_m(items: list[Item]) -> int:
    """The length at which the cabins have a usual size."""
    areas = sorted(shapely.area([item.shape for item in items if item.kind == "cabin"]))
    if not areas or not (area := areas[len(areas) // 2]):
        return _TRIAL_LENGTH_M
    return max(round(min(long_side(items) * (_TYPICAL_CABIN_M2 / area) ** 0.5, 400)), 5)


def advice(ship: Ship, problems: list[Problem], options: Options) -> list[str]:
    """Only those that are not given yet, and that would change something."""
    words = []
    climbs = [(ship.rooms[f.lower].deck, ship.rooms[f.upper].deck) for f in flights(ship)]
    apart = [
        (lower, upper)
        for lower, upper in pairwise(ship.decks)
        if not any(foot <= lower and upper <= head for foot, head in climbs)
    ]
    stuck = {problem.deck for problem in problems if problem.fatal}
    if not options.corridors and any(_has_gaps(ship, deck) for deck in stuck):
        words.append("--corridors")
    places: list[shapely.Point] = []
    for decks in apart:
        if (floor := _shared_floor(ship, decks)).area and not floor.intersects(places).any():
            depth_m = min(shapely.maximum_inscribed_circle(floor).length, LANDING_M)
            places.append(floor.buffer(-0.9 * depth_m).representative_point())
    crowded = any(sum(room.deck == deck for room in ship.rooms) > 1 for deck in stuck)
    if not options.doors and (crowded or places):
        words.append("--doors")
    return words + [word for at in places for word in ("--stairs", f"{at.x:.1f},{at.y:.1f}")]


def _has_gaps(ship: Ship, deck: int) -> bool:
    floor = shapely.union_all([room.polygon for room in ship.rooms if room.deck == deck])
    return shapely.get_num_geometries(floor.buffer(_WALL_M)) > 1


def _shared_floor(ship: Ship, decks: tuple[int, int]) -> shapely.Geometry:
    """Corridor over corridor if there is any, or else whatever can best spare a landing."""
    for unfit in (lambda kind: kind != "corridor", CABIN_KINDS.__contains__, lambda _: False):
        lower, upper = (
            shapely.union_all([r.polygon for r in ship.rooms if r.deck == d and not unfit(r.kind)])
            for d in decks
        )
        if (floor := (lower & upper).buffer(0)).area > 1:
            break
    return floor
