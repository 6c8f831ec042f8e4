"""Vomiting: a pulse to the air and the surfaces of whatever room someone is in."""

from shipsim._base.jit import hot_part, part
from shipsim._crowd.walking.state import DAY_TICKS, Record, Records
from shipsim._days.index import IndexedDay
from shipsim._disease.outbreak.arrays import BY_VOMIT, Board, Queue, World
from shipsim._disease.outbreak.chance import VOMIT, Key, branch, hit_count, key_of, poisson, uniform
from shipsim._disease.outbreak.contact import first_above
from shipsim._disease.outbreak.guards import ANYWHERE, NOWHERE, kept_to
from shipsim._disease.outbreak.rooms import drift, reach, release

_A_MOMENT = 1e-9


@part
def hits_by_vomit(
    board: Board,
    world: World,
    today: IndexedDay,
    queue: Queue,
    r: int,
    number: int,
    day: int,
    aloft: Records,
) -> int:
    """Today's bouts of one case. Returns the count of hits in `aloft`."""
    run, terms, case, count = board.runs[r], world.terms[0], board.cases[r, number], 0
    for which in range(bouts(run, terms, case, day)):
        time, room = bout(world, today, run, case, which, day)
        for medium in range(2 if room >= 0 else 0):
            key = branch(branch(_key(run, case), which + 1), medium + 1)
            doses = run["rate"] * case["infectiousness"] * terms["vomit_doses"][medium]
            for drawn in range(hit_count(key, doses * reach(world, today, room, medium))):
                if count < len(aloft):
                    hit = aloft[count]
                    release(world, today, hit, branch(key, drawn + 1), number, room, time, medium)
                    hit["route"] = BY_VOMIT
                    count += drift(board, world, today, queue, r, hit, day)
    return count


@hot_part
def bouts(run: Record, terms: Record, case: Record, day: int) -> int:
    """How many a case has in all, or 0 if none can be today."""
    if not (case["vomits"] and case["onset"] < day and day - 1 < case["well"]):
        return 0
    return 1 + poisson(branch(_key(run, case), 0), terms["vomit_times"] - 1)


@hot_part
def bout(
    world: World, today: IndexedDay, run: Record, case: Record, which: int, day: int
) -> tuple[float, int]:
    """When and in which room. It is NOWHERE if that is not today, or they are kept apart.

    The first comes at onset, before anyone keeps to a cabin, and the rest at any time in the
    illness. One in a corridor or on stairs counts for the next room on the way.
    """
    span = case["well"] - case["onset"] if which else 0.0
    time = case["onset"] + span * uniform(branch(_key(run, case), which + 1), 0)
    if not day - 1 <= time < day:
        return time, NOWHERE
    room, person = kept_to(world, run, case, time - _A_MOMENT), case["person"]
    stays = today.stays[today.first_stay[person] : today.first_stay[person + 1]]
    if room == ANYWHERE and len(stays):
        at = first_above(stays["end"], (time - day + 1) * DAY_TICKS)
        room = stays[min(at, len(stays) - 1)]["room"]
    return time, room


@hot_part
def _key(run: Record, case: Record) -> Key:
    key = run["key"] if case["voyage"] else run["first_key"]  # The crew's outlasts a voyage.
    return key_of(key, VOMIT, case["person"], 0)
