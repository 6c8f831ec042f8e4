"""The hits that await people today, earliest first. Only a person's first can infect them."""

from shipsim._base.jit import hot_part, part
from shipsim._disease.outbreak.arrays import NO_CASE, Queue


@part
def offer(queue: Queue, person: int, time: float, source: int, cell: int, route: int) -> None:
    """Keep a hit, unless an earlier one awaits that person."""
    hit = queue.hits[person]
    at = hit["position"]
    if at == NO_CASE:
        at = queue.size[0]
        queue.size[0] += 1
    elif hit["time"] <= time:
        return
    hit["time"], hit["source"], hit["cell"], hit["route"] = time, source, cell, route
    while at > 0 and _time_at(queue, (at - 1) // 2) > time:
        _put(queue, queue.heap[(at - 1) // 2], at)
        at = (at - 1) // 2
    _put(queue, person, at)


@part
def earliest(queue: Queue) -> int:
    """Take the person whose hit comes first off the queue. Their row of `hits` still holds it."""
    first, size = queue.heap[0], queue.size[0] - 1
    last, at, queue.size[0] = queue.heap[size], 0, size
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and _time_at(queue, child + 1) < _time_at(queue, child):
            child += 1
        if _time_at(queue, child) >= queue.hits[last]["time"]:
            break
        _put(queue, queue.heap[child], at)
        at = child
    _put(queue, last, at)
    queue.hits[first]["position"] = NO_CASE
    return first


@hot_part
def _time_at(queue: Queue, at: int) -> float:
    return queue.hits[queue.heap[at]]["time"]


@hot_part
def _put(queue: Queue, person: int, at: int) -> None:
    queue.heap[at], queue.hits[person]["position"] = person, at
