"""groups.csv: the people and the infected by role, job, deck, cabin mates, place and route."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shipsim._base.records import Table
from shipsim._crowd.setup import Setup
from shipsim._disease.outbreak.arrays import ROUTES
from shipsim._modes.crowd.outbreak_cases import Cases
from shipsim._params.outbreak import CABIN_STATES


def groups_table(setup: Setup, cases: Cases) -> Table:
    """A tally over all the runs."""
    columns = zip(*_of_people(setup, cases), *_of_infections(setup, cases), strict=True)
    return dict(zip(("by", "group", "of", "count"), map(np.array, columns), strict=True))


def _of_people(setup: Setup, cases: Cases) -> Iterator[tuple[str, str, str, float]]:
    infected = np.bincount(cases.records["person"], minlength=len(setup.roster))
    booked = cases.runs * np.bincount(cases.berths)
    counts: dict[str, Any] = {"cabin mates": (CABIN_STATES, *_by_mates(setup, cases))}
    for by in ("role", "job", "deck"):
        names, group = np.unique(setup.particulars[by], return_inverse=True)
        counts[by] = names, np.bincount(group, booked), np.bincount(group, infected)
    for by, columns in counts.items():
        for name, people, count in zip(*columns, strict=True):
            if people:
                yield by, str(name), "people", float(people)
                yield by, str(name), "infected", float(count)


def _of_infections(setup: Setup, cases: Cases) -> Iterator[tuple[str, str, str, float]]:
    cells, routes = (cases.records[name][cases.caught] for name in ("cell", "route"))
    by_room, rooms = np.bincount(setup.layout.grid.room[cells]), setup.layout.ship.rooms
    kinds, kind = np.unique([room.kind for room in rooms[: len(by_room)]], return_inverse=True)
    for by, names, found in (
        ("kind", kinds.tolist(), np.bincount(kind, by_room)),
        ("route", ROUTES, np.bincount(routes, minlength=len(ROUTES))),
    ):
        yield from ((by, g, "infected", float(n)) for g, n in zip(names, found, strict=True) if n)


def _by_mates(setup: Setup, cases: Cases) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """The people, and the infected, in each of CABIN_STATES. Only cabins with a case differ."""
    ranks, states, ill = setup.roster.cabin_ranks, len(CABIN_STATES), cases.ill
    cabins = ranks[cases.berths] + cases.voyages * (ranks.max() + 1)
    cabin, sizes = cabins[cases.who], np.bincount(cabins)
    _, first, which = np.unique(
        cases.row * len(sizes) + cabin, return_index=True, return_inverse=True
    )
    size, caught, fell_ill = sizes[cabin[first]], np.bincount(which), np.bincount(which, ill)
    own = (size[which] > 1).astype(int) + (caught[which] > 1) + (fell_ill[which] > ill)
    infected = np.bincount(own, minlength=states)
    spared = np.bincount(2 + (fell_ill > 0), size - caught, states)
    everyone = cases.runs * np.bincount(sizes > 1, sizes, states)
    return infected + spared + everyone - np.bincount(size > 1, size, states), infected
