"""All that thins a hit: the source's state, absence, immunity, masks and washing."""

from shipsim._base.jit import hot_part
from shipsim._crowd.walking.state import Record
from shipsim._disease.outbreak.arrays import NO_CASE, Board, World
from shipsim._disease.outbreak.care import is_apart
from shipsim._disease.outbreak.chance import RESISTS, WASHES, key_of, uniform
from shipsim._disease.outbreak.illness import is_ill

ANYWHERE, NOWHERE = -1, -2


@hot_part
def kept_to(world: World, run: Record, case: Record, time: float) -> int:
    """The cabin to which a case keeps at a moment, or else ANYWHERE or NOWHERE."""
    cabin = world.people[case["person"]]["cabin"]
    if is_apart(case, run, time):
        return cabin if world.terms[0]["isolates_in_cabin"] else NOWHERE
    return cabin if case["stays_in"] and is_ill(case, time) else ANYWHERE


@hot_part
def shedding(world: World, run: Record, case: Record, time: float, room: int) -> float:
    """The share of a case's infectiousness that acts at a moment of their walked day."""
    if not case["infectious"] <= time < case["recovered"]:
        return 0.0
    allowed = kept_to(world, run, case, time)
    if allowed != ANYWHERE and allowed != room:
        return 0.0
    return 1.0 if time < case["well"] else case["lingering"]


@hot_part
def openness(board: Board, world: World, r: int, person: int) -> float:
    """The share of a dose that counts for someone today."""
    away = board.ashore[r, person] or board.isolated[r, person]
    if away or board.case_of[r, person] != NO_CASE:
        return 0.0
    if _is_among(board, r, person, RESISTS, world.terms[0]["resistant_share"]):
        return 0.0
    of_the_role = board.runs[r]["crew_susceptibility"] if board.crew[person] else 1.0
    return board.susceptibility[r, person] * of_the_role


@hot_part
def past_mask(board: Board, r: int, person: int, room: Record, through_mask: float) -> float:
    """The share that passes someone's mask, if they wear one there."""
    worn = board.masked[r, person] and not room["masks_off"][board.crew[person]]
    return through_mask if worn else 1.0


@hot_part
def past_washing(board: Board, world: World, r: int, person: int) -> float:
    """The share that is left on someone's hands."""
    washes = _is_among(board, r, person, WASHES, board.runs[r]["washing_share"])
    return world.terms[0]["through_washing"] if washes else 1.0


@hot_part
def _is_among(board: Board, r: int, person: int, trait: int, share: float) -> bool:
    """The crew keep a trait from voyage to voyage."""
    if share == 0:
        return False
    run = board.runs[r]
    key = run["first_key"] if board.crew[person] else run["key"]
    return uniform(key_of(key, trait, person, 0), 0) < share
