"""The spaces that loose lines enclose, with small gaps mended and doorways bridged."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from shipsim._importing.formats.drawing import parts
from shipsim._importing.rooms.deck import GRID_M, buffered, is_floor, midline

GAP_M = 0.05
"""A line that stops this near another was meant to meet it."""
DOORWAY_M = (0.5, 1.6)
"""A gap in a wall of this width is a door."""

THICKEST_WALL_M = 0.45
_SHORTEST_STUB_M = 0.3
"""A shorter piece of wall makes a doorway only if another faces it."""
_TICK_M = 0.08


class Enclosures(NamedTuple):
    """`faces` includes the slivers inside thick walls."""

    faces: list[Polygon]
    mended: list[LineString]
    doorways: list[LineString]


def enclose(lines: Sequence[LineString], doors: Sequence[LineString] = ()) -> Enclosures:
    """Close the gaps between lines, and find the faces. A drawn door closes a gap of any width."""
    network = _noded(lines)
    mended = list(_mends(network))
    network = _noded([*network, *mended]) if mended else network
    faces = parts(shapely.polygonize(network))
    tree = shapely.STRtree(network)
    bridges = [*_from_line_ends(network, tree), *_from_wall_ends(faces, tree)]
    spanned = shapely.STRtree([*network, *bridges])
    leaves = [door for door in doors if not len(spanned.query(door.centroid, "dwithin", 0.3))]
    if not bridges and not leaves:
        return Enclosures(faces, mended, [])
    network = _noded([*network, *map(_overshot, bridges), *leaves])
    faces = parts(shapely.polygonize(_noded([*network, *_mends(network)])))
    # The two faces of a thick wall give two bridges, which make one door.
    doorways: list[LineString] = []
    done: set[int] = set()
    near = shapely.STRtree(shapely.centroid(bridges))
    for index, bridge in enumerate(bridges):
        if index not in done:
            twins = near.query(bridge.centroid, "dwithin", THICKEST_WALL_M)
            done.update(twins.tolist())
            both = shapely.MultiLineString([bridges[twin] for twin in twins])
            doorways.append(midline(both)[0])
    return Enclosures(faces, mended, doorways)


def _noded(lines: Sequence[LineString]) -> list[LineString]:
    whole = shapely.union_all(list(lines), grid_size=GRID_M)
    return parts(shapely.set_precision(whole, 0), LineString)


def _loose_ends(network: list[LineString]) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
    """For each end that meets nothing: its line, the end, and the point before it."""
    if not network:
        return
    ends = shapely.get_coordinates(np.hstack([shapely.get_point(network, end) for end in (0, -1)]))
    _, same, counts = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    for loose in np.flatnonzero(counts[same.ravel()] == 1):
        last, index = divmod(int(loose), len(network))
        xy = shapely.get_coordinates(network[index])
        yield (index, xy[-1], xy[-2]) if last else (index, xy[0], xy[1])


def _mends(network: list[LineString]) -> Iterator[LineString]:
    tree = shapely.STRtree(network)
    for index, end, _ in _loose_ends(network):
        own, point = network[index], Point(end)
        if own.length <= GAP_M:
            continue
        others = [network[i] for i in tree.query(point, "dwithin", GAP_M) if i != index]
        others += [p for p in own.boundary.geoms if 0 < p.distance(point) <= GAP_M]
        if others:
            link = shapely.shortest_line(point, min(others, key=point.distance))
            if link.length:
                yield _overshot(link)


def _overshot(line: LineString) -> LineString:
    """A little longer, so that it crosses what it would only touch."""
    start, end = shapely.get_coordinates(line)
    return LineString([start, end, end + (end - start) / line.length * 2 * GRID_M])


def _ray(start: np.ndarray, way: np.ndarray, tree: shapely.STRtree) -> LineString | None:
    """From a point straight on to the next line, if that is a doorway's width away."""
    probe = LineString([start + way * GAP_M, start + way * (DOORWAY_M[1] + GAP_M / 2)])
    strip = probe.buffer(GAP_M / 2, cap_style="flat")
    hits = shapely.intersection(tree.geometries[tree.query(strip, "intersects")], strip)
    along = (shapely.get_coordinates(hits) - start) @ way
    if not len(along) or along.min() < DOORWAY_M[0]:
        return None
    return shapely.shortest_line(Point(start), shapely.union_all(hits))


def _from_line_ends(network: list[LineString], tree: shapely.STRtree) -> Iterator[LineString]:
    ends = [end for end in _loose_ends(network) if network[end[0]].length > _TICK_M]
    loose = shapely.STRtree([Point(end) for _, end, _ in ends])
    for index, end, before in ends:
        bridge = _ray(end, (end - before) / np.hypot(*(end - before)), tree)
        if bridge is not None and (
            network[index].length >= _SHORTEST_STUB_M
            or len(loose.query(Point(bridge.coords[-1]), "dwithin", GAP_M))
        ):
            yield bridge


def _from_wall_ends(faces: list[Polygon], tree: shapely.STRtree) -> Iterator[LineString]:
    """Carry on both faces of a thick wall that ends square."""
    thin = [f for f in faces if not is_floor(f) and buffered(f, -THICKEST_WALL_M / 2).is_empty]
    walls = shapely.orient_polygons(shapely.simplify(shapely.union_all(thin), 2 * GRID_M))
    for ring in shapely.get_rings(parts(walls, Polygon)):
        corners = shapely.get_coordinates(ring)[:-1]
        sides = np.roll(corners, -1, axis=0) - corners
        sizes = np.hypot(*sides.T)
        ways = sides / sizes[:, None]
        outward = ways[:, ::-1] * (1, -1)
        square = (np.roll(ways, 1, axis=0) * outward).sum(axis=1) > 0.98
        square &= (np.roll(ways, -1, axis=0) * outward).sum(axis=1) < -0.98
        longer = np.maximum(np.roll(sizes, 1), np.roll(sizes, -1)) > 1.5 * sizes
        for i in np.flatnonzero(square & longer & (sizes <= THICKEST_WALL_M)):
            if (middle := _ray(corners[i] + sides[i] / 2, outward[i], tree)) is not None:
                for start in (corners[i], corners[i] + sides[i]):
                    yield LineString([start, start + outward[i] * middle.length])
