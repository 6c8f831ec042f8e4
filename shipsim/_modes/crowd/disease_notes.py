"""Words on a measure that the disease or the ship gives nothing to act on, or that is too good."""

from collections.abc import Iterator

from shipsim._base.errors import suggest
from shipsim._disease.outbreak.arrays import World
from shipsim._disease.routes import routes_of
from shipsim._modes.base import Caution
from shipsim._scenario.schema import Scenario, day_number, last_day, origin


def disease_notes(scenario: Scenario, world: World) -> Iterator[str]:
    """What can be said before an outbreak's runs."""
    keys, name, rooms = scenario.outbreak, scenario.name, world.rooms
    routes = routes_of(keys)
    for table, has_a_route, route in (
        ("cleaning", routes.on_surfaces, "on surfaces"),
        ("served_buffets", routes.on_surfaces, "on surfaces"),
        ("hand_washing", routes.by_hand, "by hand"),
        ("ventilation", routes.in_air, "through the air"),
    ):
        if getattr(scenario, table) and not has_a_route:
            yield f"{name}: [{table}] changes nothing, since this disease does not pass {route}."
    if scenario.served_buffets and not rooms["buffet"].any():
        yield Caution(f"{name}: [served_buffets] changes nothing, since the ship has no buffet.")
    if scenario.contaminated_meal and not rooms["set_meal"].any():
        yield Caution(f"{name}: the ship has no room to serve [contaminated_meal]. Set its places.")
    if scenario.isolation and scenario.isolation.who == "symptomatic" and scenario.format > 1:
        yield (
            f'{name}: isolation.who = "symptomatic" finds everyone who falls ill, at once. No ship '
            'does: "reported" takes only those who come forward.'
        )
    comes_forward = keys.reported_share or (scenario.reporting and scenario.reporting.share)
    if scenario.isolation and scenario.isolation.who == "reported" and not comes_forward:
        yield Caution(
            f'{name}: isolation.who is "reported", but nobody comes forward, so it takes only '
            "those whom a test finds. Raise outbreak.reported_share."
        )
    if "people.food_jobs" in origin(scenario).given:
        for job in scenario.people.food_jobs:
            if job not in scenario.routines:
                yield Caution(
                    f"{name}: people.food_jobs has {job!r}, which is nobody's job. "
                    + suggest(job, scenario.routines)
                )
    if (gate := scenario.screening) and gate.from_:
        last_boarding = last_day(scenario) - scenario.days + 1
        if day_number(scenario, gate.from_) > last_boarding:
            yield Caution(
                f"{name}: [screening] starts after day {last_boarding}, the last boarding."
            )
