"""Whether the rooms can seat those whom a ship's own routines send there."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from shipsim._crowd.places import Places
from shipsim._crowd.roster import make_roster
from shipsim._params.crowd import Activity
from shipsim._params.values import clock_text
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import Origin, checked
from shipsim._ship.checks import Problem
from shipsim._ship.layout import Layout

_SECONDS = np.arange(30, 86_400, 60)


def find_full_sittings(layout: Layout) -> Iterator[Problem]:
    """A warning for each use of room that more want at once than it seats, on a mean day."""
    rooms, sizes = layout.ship.rooms, np.diff(layout.spots.first)
    scenario = load_scenario(checked({}, Origin(layout.ship.name)), {"ship": layout.ship})
    roster, places = make_roster(scenario, layout), Places(layout)
    load: dict[int, NDArray[np.float64]] = {}
    for (job, crew), people in Counter(zip(roster.jobs, roster.crew.tolist(), strict=True)).items():
        for name, outing in scenario.routines[job].items():
            if outing.chance and outing.during != "quarantine" and not outing.visit_minutes:
                where = f"{layout.ship.name}: defaults.routines.{job}.{name}.place"
                number = places.destination(outing.place, crew, outing.serve, where)
                for pool in (pools := places.pools[number] if number >= 0 else []):
                    load[pool] = load.get(pool, 0) + people * _out(outing) / sizes[pools].sum()
    told = set()
    for pool, share in load.items():
        room, what = rooms[pool % len(rooms)], "seats" if pool < len(rooms) else "posts for staff"
        if share.max() > 1 + 1e-6 and (sort := (room.use or room.kind, what)) not in told:
            told.add(sort)
            when = clock_text(60 * int(share.argmax()))
            yield Problem(
                f"At {when}, the ship's routines send {share.max():.0%} "
                f"as many people to the {sort[0]} rooms as they have {what}. Add seats, or give "
                "the routines more sittings.",
                room.deck,
                room.polygon.representative_point(),
            )


def _out(outing: Activity) -> NDArray[np.float64]:
    """The share of a routine's people who are on an outing, in each minute of the day."""
    first, last = np.array(outing.start).T[:, :, None]
    left, back = (
        np.clip((_SECONDS - since - first) / np.maximum(last - first, 1), 0, 1)
        for since in (0, 60 * np.mean(outing.minutes))
    )
    return outing.chance * (left - back).mean(axis=0)
