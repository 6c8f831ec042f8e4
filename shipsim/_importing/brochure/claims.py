"""Each name claims the open floor around it. What no name claims is corridor."""

import numpy as np
from scipy import ndimage
from scipy.sparse.csgraph import dijkstra

from shipsim._importing.brochure.cells import FLOOR, OUTSIDE, PLANKS, TINTED, Cells, Space
from shipsim._importing.brochure.pixels import closed, dilated, distance_transform
from shipsim._importing.brochure.signs import Sign
from shipsim._making.furniture import CELL_M
from shipsim._ship.plan import CABIN_KINDS

# Chosen values.
_REACH_M = {"dining": 60, "buffet": 60, "theatre": 60, "pool": 45, "deck": 45, "casino": 30}
_USUAL_REACH_M = 24
"""How far a name's floor may lie from it, in steps along and across the ship."""
_HALF_WIDTH_M = 1.7
"""Floor that is less than twice as wide is a passage."""
_NECK_M = 1.5
_LOBBY_M = 3.6
"""The floor so near a lift or stairs is no room's."""
_CORRIDOR, _OPENING = 6, 25
"""In cells: the widest corridor between cabins, and the widest opening in its wall."""
_BLOCK = 5
"""Rooms meet along the sides of blocks of so many cells, which leaves straight doors."""
_NOOK_M2 = 25.0
_SPECK_M2 = 5.0
_SMALLEST_M2 = 4.0
_BASIN_M2 = 300.0
_OPEN_DECK_M2 = 100.0
"""Less planking with no name is a passage."""
_INDOORS = ("dining", "theatre", "buffet")


def claim_floor(deck: Cells) -> None:
    """Afterwards every cell of floor has a room."""
    _clear_specks(deck)
    free, signs = deck.free, deck.signs
    ground = np.where(deck.ground == PLANKS, FLOOR, deck.ground)
    steps = deck.clear & deck.sides(free).all(axis=0) & np.equal(*deck.sides(ground))
    walled = np.zeros(free.size, bool)
    walled[deck.ends[:, ~steps].ravel()] = True
    depth_m = (distance_transform(walled.reshape(free.shape))[0] + 0.5) * CELL_M * free
    lobbies = _in_blocks(deck, _lobbies(deck), free, steps) > 0
    open_floor = free & ~((lobbies | _cabin_corridors(deck, steps)) & (deck.ground < TINTED))
    costs = CELL_M * (1 + (_NECK_M / deck.sides(depth_m).mean(axis=0).clip(CELL_M / 2)) ** 2)
    shares = [np.ones(free.shape)]
    shares += [_shares(deck, sign, open_floor, depth_m, steps, costs) for sign in signs]
    owner = _in_blocks(deck, np.argmin(shares, axis=0), open_floor, steps)
    # A name that is printed twice on one floor is one room.
    for text in dict.fromkeys(sign.text for sign in signs):
        numbers = [number for number, sign in enumerate(signs, 1) if sign.text == text]
        _add_rooms(deck, [signs[number - 1] for number in numbers], np.isin(owner, numbers))
    _add_nooks(deck)
    _add_passages(deck)


def _clear_specks(deck: Cells) -> None:
    """A small island in the floor is a symbol or a piece of furniture, and no room."""
    pieces = deck.pieces(deck.free)
    sizes = np.bincount(pieces.ravel()) * CELL_M**2
    floor = (pieces > 0) & (sizes[pieces] >= _SPECK_M2)
    islands = deck.pieces(~floor & (deck.ground != OUTSIDE), np.ones_like(deck.clear))
    rooms = np.bincount(islands.ravel(), (deck.room >= 0).ravel())
    rim = deck.sides(islands)[:, (deck.sides(deck.ground) == OUTSIDE).any(axis=0)]
    small = (np.bincount(islands.ravel()) * CELL_M**2 < _SPECK_M2) & (rooms == 0)
    small[[0, *np.unique(rim)]] = False
    specks = small[islands]
    deck.ground[specks] = deck.ground[distance_transform(floor)[1]][specks]
    deck.clear |= deck.sides(specks).any(axis=0)


def _lobbies(deck: Cells) -> np.ndarray:
    """The floor before the lifts and stairs, and between them."""
    shafts, side = ("lift", "stairs"), round(2 * _LOBBY_M / CELL_M)
    before = dilated(deck.of_kind(*shafts), side) & _near(deck, shafts, 1.5 * _LOBBY_M)
    return closed(before, side) & _near(deck, shafts, 3 * _LOBBY_M)


def _cabin_corridors(deck: Cells, steps: np.ndarray) -> np.ndarray:
    """They run on past the doors of a public room."""
    across = deck.pieces(deck.free, steps & np.array([False, True])[:, None, None])
    narrow = deck.free & (np.bincount(across.ravel())[across] <= _CORRIDOR)
    beside = narrow & dilated(deck.of_kind(*CABIN_KINDS), 2 * _CORRIDOR)
    return ndimage.binary_closing(beside, np.ones((_OPENING, 1)))


def _near(deck: Cells, kinds: tuple[str, ...], walk_m: float) -> np.ndarray:
    """The cells within a short walk of some rooms."""
    if not len(starts := np.flatnonzero(deck.of_kind(*kinds))):
        return np.zeros(deck.room.shape, bool)
    graph = deck.graph(deck.clear & deck.sides(deck.ground >= FLOOR).all(axis=0), CELL_M)
    apart_m = dijkstra(graph, False, starts, limit=walk_m, min_only=True)
    return apart_m.reshape(deck.room.shape) < np.inf


def _shares(
    deck: Cells,
    sign: Sign,
    floor: np.ndarray,
    depth_m: np.ndarray,
    steps: np.ndarray,
    costs: np.ndarray,
) -> np.ndarray:
    """How far each cell is from a name, as a share of the name's reach."""
    under, use = deck.under(sign.box.buffer(CELL_M)) & floor, sign.properties.get("use", "")
    if not under.any():
        return np.full(floor.shape, np.inf)
    pieces = deck.pieces(under, steps)
    under &= pieces == np.bincount(pieces[under], depth_m[under]).argmax()
    half_m = min(_HALF_WIDTH_M, 0.7 * depth_m[under].max())
    reach_m = _REACH_M.get(use, _USUAL_REACH_M)
    if deck.ground[under].min() >= TINTED:
        half_m, reach_m = 0.0, 3 * reach_m
    wide = floor & (distance_transform(depth_m >= half_m)[0] * CELL_M <= half_m)
    if use == "pool" and (basin := _basin(deck, under) & floor).any():
        edges = deck.sides(basin).any(axis=0) & deck.sides(floor).all(axis=0)
        deck.clear |= edges
        wide, steps, costs = wide | basin, steps | edges, np.where(edges, CELL_M, costs)
    graph = deck.graph(steps & deck.sides(wide).all(axis=0), costs)
    starts = np.flatnonzero(under & (depth_m >= depth_m[under].max() / 2))
    apart_m = dijkstra(graph, False, starts, limit=reach_m, min_only=True)
    return apart_m.reshape(floor.shape) / reach_m


def _basin(deck: Cells, under: np.ndarray) -> np.ndarray:
    """The lines around a pool's name are no walls, if they stand in open floor."""
    pieces = deck.pieces(deck.free)
    water = np.isin(pieces, pieces[under])
    island = deck.free[dilated(water, _BLOCK)].mean() > 0.95
    return dilated(water, 4 * _BLOCK) & (island and water.sum() * CELL_M**2 < _BASIN_M2)


def _in_blocks(deck: Cells, owner: np.ndarray, floor: np.ndarray, steps: np.ndarray) -> np.ndarray:
    x, y = np.indices(owner.shape) // _BLOCK
    blocks = deck.pieces(floor, steps & np.equal(*deck.sides(x * owner.shape[1] + y)))
    votes = np.zeros((blocks.max() + 1, int(owner.max()) + 1))
    np.add.at(votes, (blocks, owner.astype(int)), 1)
    return votes.argmax(axis=1)[blocks] * floor


def _add_rooms(deck: Cells, signs: list[Sign], claimed: np.ndarray) -> None:
    pieces, made = deck.pieces(claimed), set()
    sizes = np.bincount(pieces.ravel()) * CELL_M**2
    for sign in signs:
        near = np.unique(pieces[deck.under(sign.box.buffer(2)) & claimed])
        piece = near[sizes[near].argmax()] if len(near) else 0
        if not piece or sizes[piece] < _SMALLEST_M2:
            if sign.kind != "corridor":
                deck.note("Doubtful", "Labels with no room", sign.box, sign.text)
        elif piece not in made and sign.kind != "obstacle":
            made.add(piece)
            cells, use = pieces == piece, sign.properties.get("use")
            planked = (deck.ground[cells] == PLANKS).mean() > 0.5 and use not in _INDOORS
            own = {"outdoor": True} if planked or use in ("pool", "deck") else {}
            own |= {"crew_only": True} if sign.kind == "work" else {}
            deck.add(Space(str(sign.kind), sign.text, own | sign.properties), cells)
            if sign.guessed:
                what = "Names taken for lounges, until --label says"
                deck.note("Doubtful", what, cells, sign.text)
        elif piece not in made:
            deck.remove(pieces == piece)


def _add_nooks(deck: Cells) -> None:
    """Floor that leads nowhere but to one room is part of it."""
    pieces = deck.pieces(deck.free, deck.clear & np.equal(*deck.sides(deck.ground == PLANKS)))
    nooks, rooms = deck.sides(pieces)[:, deck.clear], deck.sides(deck.room)[::-1, deck.clear]
    floor_beyond = deck.sides(deck.ground)[::-1, deck.clear] >= FLOOR
    meeting = (nooks > 0) & (nooks != nooks[::-1]) & floor_beyond
    pairs = np.unique(np.stack([nooks[meeting], rooms[meeting]]), axis=1)
    sizes, cabins = np.bincount(pieces.ravel()) * CELL_M**2, deck.of_kind(*CABIN_KINDS)
    by_cabins = np.unique(deck.sides(pieces)[deck.sides(cabins)[::-1]])
    for nook in np.unique(pairs[0]):
        beside = pairs[1, pairs[0] == nook]
        kinds = {deck.spaces[room].kind for room in beside if room >= 0}
        small = sizes[nook] < _SPECK_M2 or (len(beside) == 1 and sizes[nook] < _NOOK_M2)
        serves = nook in by_cabins and sizes[nook] >= _SPECK_M2 and kinds != {"stairs"}
        if small and kinds and not serves and not kinds & {*CABIN_KINDS, "lift", "toilet"}:
            deck.room[pieces == nook] = beside.max()


def _add_passages(deck: Cells) -> None:
    deck.remove(deck.free & (deck.ground >= TINTED))
    pieces = deck.pieces(deck.free & (deck.ground == PLANKS))
    areas_m2 = np.bincount(pieces[pieces > 0]) * CELL_M**2
    for piece in np.flatnonzero(areas_m2 > _OPEN_DECK_M2).tolist():
        deck.add(Space("leisure", "", {"use": "deck", "outdoor": True}), pieces == piece)
    pieces = deck.pieces(deck.free)
    for piece in range(1, pieces.max() + 1):
        cells = pieces == piece
        outdoor = {"outdoor": True} if (deck.ground[cells] == PLANKS).mean() > 0.5 else {}
        deck.add(Space("corridor", "", outdoor), cells)
