"""The wheel of ticks. Each person hangs on the tick of their next act, and costs nothing before."""

from shipsim._base.jit import hot_part, index
from shipsim._crowd.walking.state import DAY_TICKS, Crowd


@hot_part
def wake_at(crowd: Crowd, person: int, tick: int) -> None:
    """Hang a person on a tick. One past midnight waits for the next day's wheel."""
    walker, slot = crowd.walkers[index(person)], tick - crowd.counts[0]["day_start"]
    if slot < DAY_TICKS:
        walker["wakes"], walker["next"] = tick, crowd.wheel[index(slot)]
        crowd.wheel[index(slot)] = person


@hot_part
def next_awake(crowd: Crowd, tick: int) -> int:
    """Take one person off a tick."""
    slot = tick - crowd.counts[0]["day_start"]
    person = crowd.wheel[index(slot)]
    crowd.wheel[index(slot)] = crowd.walkers[index(person)]["next"]
    crowd.walkers[index(person)]["wakes"] = -1
    return person


@hot_part
def cancel(crowd: Crowd, person: int) -> None:
    """Take a person off the wheel before their tick."""
    walker = crowd.walkers[index(person)]
    if walker["wakes"] < 0:
        return
    slot = walker["wakes"] - crowd.counts[0]["day_start"]
    before = crowd.wheel[index(slot)]
    if before == person:
        crowd.wheel[index(slot)] = walker["next"]
    else:
        while crowd.walkers[before]["next"] != person:
            before = crowd.walkers[before]["next"]
        crowd.walkers[before]["next"] = walker["next"]
    walker["wakes"] = -1


@hot_part
def note_mover(crowd: Crowd, person: int, tick: int) -> None:
    """List a person, once, among those whose contacts may have changed on this tick."""
    walker, counts = crowd.walkers[index(person)], crowd.counts[0]
    if walker["moved_at"] != tick:
        walker["moved_at"] = tick
        crowd.movers[index(counts["movers"])] = person
        counts["movers"] += 1
