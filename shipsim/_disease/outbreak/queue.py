"""The hits that await people today, earliest first. Only a person's first can infect them."""

from shipsim._base.jit import hot_part, index
from shipsim._disease.outbreak.arrays import NO_CASE, Queue


@hot_part
def offer(queue: Queue, person: int, time: float, source: int, cell: int, route: int) -> None:
    """Keep a hit, unless an earlier one awaits that person."""
    hit = queue.hits[index(person)]
    at = hit["position"]
    if at == NO_CASE:
        at = queue.size[0]
        queue.size[0] += 1
    elif hit["time"] <= time:
        return
    hit["time"], hit["source"], hit["cell"], hit["route"] = time, source, cell, route
    _sift_up(queue, person, time, at)


@hot_part
def earliest(queue: Queue) -> int:
    """Take the person whose hit comes first off the queue. Their row of `hits` still holds it."""
    first, size, at = queue.heap[0], queue.size[0] - 1, 0
    queue.size[0] = size
    # The gap goes all the way down, since the last entry mostly belongs near the bottom.
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += queue.times[index(min(child + 1, size - 1))] < queue.times[index(child)]
        _put(queue, queue.heap[index(child)], queue.times[index(child)], at)
        at = child
    _sift_up(queue, queue.heap[index(size)], queue.times[index(size)], at)
    queue.hits[index(first)]["position"] = NO_CASE
    return first


@hot_part
def _sift_up(queue: Queue, person: int, time: float, at: int) -> None:
    while at > 0 and queue.times[index((at - 1) >> 1)] > time:
        parent = (at - 1) >> 1
        _put(queue, queue.heap[index(parent)], queue.times[index(parent)], at)
        at = parent
    _put(queue, person, time, at)


@hot_part
def _put(queue: Queue, person: int, time: float, at: int) -> None:
    queue.heap[index(at)], queue.times[index(at)] = person, time
    queue.hits[index(person)]["position"] = at
