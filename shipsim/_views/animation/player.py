"""The page that plays a replay: one file, which holds every step and draws it in the browser."""

import base64
import zlib
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from shipsim._crowd.walking.state import TICKS_PER_S, Records
from shipsim._disk.writing import replacing
from shipsim._modes.crowd.replay import Replay
from shipsim._modes.crowd.sickness import vomits
from shipsim._ship.plan import PASSAGE_KINDS, Room, Ship
from shipsim._views.animation import legend
from shipsim._views.pages import render
from shipsim._views.plans import one_deck

MAX_MOVES = 6_000_000
"""Past this a page would be slow to open, so it keeps only some of each walker's steps."""

_GAP_M = 0.03


def write_player(replay: Replay, decks: Sequence[int], path: Path) -> None:
    """The page holds every deck, and opens on `decks`."""
    ship, bands = replay.layout.ship, legend.bands_of(replay)
    stride = -(-len(replay.moves) // MAX_MOVES)
    data = {
        "ticks": replay.stretch.ticks,
        "ticksPerS": TICKS_PER_S,
        "trailS": legend.TRAIL_S,
        "queueColour": legend.QUEUE_COLOUR if replay.layout.stops.all else None,
        "outbreak": legend.is_outbreak(replay),
        "embarked": len(replay.roster),
        "bands": [asdict(band) for band in bands],
        "ship": _plan(ship),
        "vomit": _vomit(replay) if vomits(replay.scenario) else None,
        "soil": _soil(replay) if replay.soil else None,
        "people": _people(replay),
        "walk": _walk(replay, _thinned(replay.moves, stride)),
    }
    page = render(
        "player.html",
        title=legend.title(replay),
        subtitle=legend.subtitle(replay),
        all_decks=ship.decks[::-1],
        decks=sorted(decks, reverse=True),
        stride=stride,
        data=data,
    )
    with replacing(path) as scratch:
        scratch.write_text(page, "utf-8")


def _thinned(moves: Records, stride: int) -> Records:
    """One step in every `stride`, and each person's first place, departures and arrivals."""
    keep = np.arange(len(moves)) % stride == 0
    keep[1:] |= (np.diff(moves["person"]) != 0) | np.diff(moves["walking"])
    keep |= moves["queueing"]
    keep[1:] |= moves["queueing"][:-1]
    return moves[keep]


def _walk(replay: Replay, moves: Records) -> dict[str, str]:
    """The moves by person, and the place of each cell that they name."""
    layout = replay.layout
    cells = np.flatnonzero(np.bincount(moves["cell"]))
    x_cm, y_cm = (100 * (layout.xyz[cells, :2] - layout.ship.bounds[:2])).round().T
    columns = {
        "firstMove": np.searchsorted(moves["person"], [*replay.aboard, len(replay.roster)]),
        "moveTick": moves["tick"],
        "moveCell": moves["cell"],
        "moveWalking": moves["walking"].astype(int) + moves["queueing"],
        "cell": cells,
        "cellXCm": x_cm,
        "cellYCm": y_cm,
        "cellRoom": layout.grid.room[cells],
    }
    return {name: _packed(column) for name, column in columns.items()}


def _packed(numbers: NDArray[Any]) -> str:
    """Deflated differences of 32 bits, with all the lowest bytes first. `unpack` reverses it."""
    steps: NDArray[Any] = np.diff(numbers.astype(np.int32), prepend=np.int32(0))
    # Folding the sign into the lowest bit leaves the high bytes of small steps at zero.
    folded = ((steps << 1) ^ (steps >> 31)).astype("<i4")
    planes = folded.view(np.uint8).reshape(-1, 4).T.tobytes()
    return base64.b64encode(zlib.compress(planes, 4)).decode()


def _people(replay: Replay) -> list[dict[str, Any]]:
    roster, rooms = replay.roster, replay.layout.ship.rooms
    first, last = replay.stretch.ticks
    risks = [[[first, risk]] for risk in replay.risks_at(first).tolist()]
    passed = replay.passed[(replay.passed["tick"] > first) & (replay.passed["tick"] <= last)]
    for tick, person, amount in sorted(passed[["tick", "person", "amount"]].tolist()):
        risks[person].append([tick, risks[person][-1][1] + amount])
    return [
        {
            "name": roster.names[person]
            + ("" if roster.crew[person] else legend.voyage_mark(replay)),
            "role": str(roster.roles[person]),
            "cabin": rooms[roster.cabins[person]].name,
            "masked": bool(replay.masked[person]),
            "speed": round(float(replay.speeds_m_s[person]), 2),
            "risks": [[tick, float(f"{risk:.10g}")] for tick, risk in risks[person]],
        }
        for person in replay.aboard
    ]


def _vomit(replay: Replay) -> dict[str, Any]:
    layout, bouts = replay.layout, legend.marked(replay, *replay.stretch.ticks)
    points = (layout.xyz[bouts["cell"], :2] - layout.ship.bounds[:2]).round(2)
    columns = bouts["tick"], layout.grid.deck(bouts["cell"]), *points.T
    return {
        "label": legend.BOUT_LABEL,
        "colour": legend.BOUT_COLOUR,
        "lasts": legend.BOUT_TICKS,
        "bouts": list(zip(*(column.tolist() for column in columns), strict=True)),
    }


def _soil(replay: Replay) -> dict[str, Any]:
    """Each room that is ever shaded, with the ticks at which its shade changes."""
    (ticks, shades), rooms = legend.shades_of(replay), []
    for room in np.flatnonzero(shades.any(axis=0)):
        changes = np.flatnonzero(np.diff(shades[:, room], prepend=-1))
        rooms.append([int(room), np.column_stack([ticks, shades[:, room]])[changes].tolist()])
    return {
        "label": legend.SOIL_LABEL,
        "shades": list(legend.SHADE_LABELS.items()),
        "alpha": legend.SHADE_ALPHA,
        "rooms": rooms,
    }


def _plan(ship: Ship) -> dict[str, Any]:
    """Shapes as SVG paths, in metres from the corner of the ship's bounds."""
    left, bottom, right, top = ship.bounds

    def points(shape: Any) -> list[list[float]]:
        return (shapely.get_coordinates(shape) - (left, bottom)).round(2).tolist()

    def path(shapes: Sequence[BaseGeometry]) -> str:
        parts = shapely.get_parts(np.array(shapes, object))
        lines = [*shapely.get_rings(parts), *(p for p in parts if p.geom_type == "LineString")]
        return "".join("M" + " ".join(f"{x:g} {y:g}" for x, y in points(n)) for n in lines)

    def described(room: Room) -> dict[str, Any]:
        x0, y0, x1, y1 = room.polygon.bounds
        return {
            "name": room.name,
            "deck": room.deck,
            "kind": room.kind,
            "passage": room.kind in PASSAGE_KINDS,
            "colour": one_deck.FLOORS[one_deck.floor_name(room)],
            "path": path([room.polygon]),
            "middle": points(room.polygon.point_on_surface())[0],
            "size": [round(x1 - x0, 1), round(y1 - y0, 1)],
        }

    def fittings(deck: int) -> dict[str, Any]:
        floors = [room.polygon for room in ship.rooms if room.deck == deck]
        hull = shapely.union_all(shapely.buffer(floors, _GAP_M, join_style="mitre"))
        obstacles = [obstacle for obstacle in ship.obstacles if obstacle.deck == deck]
        return {
            "hull": path([hull.simplify(_GAP_M)]),
            "doors": path([door.line for door in ship.doors if door.deck == deck]),
            "walls": path([obstacle.shape for obstacle in obstacles if obstacle.wall]),
            "furniture": path([obstacle.shape for obstacle in obstacles if not obstacle.wall]),
        }

    return {
        "size": [right - left, top - bottom],
        "rooms": [described(room) for room in ship.rooms],
        "decks": {deck: fittings(deck) for deck in ship.decks},
    }
