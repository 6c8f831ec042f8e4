"""The measures that suit a scenario's disease. Their strengths and their trigger are CHOSEN."""

from collections.abc import Iterator
from typing import Any

from shipsim._base.errors import InputError
from shipsim._disease.outbreak.world import buffets
from shipsim._disease.routes import routes_of
from shipsim._modes.crowd.crowds import setup_of
from shipsim._scenario.its_ship import ship_of
from shipsim._scenario.schema import Scenario, origin
from shipsim._study.search.menu import Menu, Option

_TRIGGER = 0.0025
_LATER = f", once {_TRIGGER:.2%} are confirmed"
_HAS_A_VACCINE = ("covid-19", "h1n1")
_VACCINE_EFFICACY = 0.6
_CLEANINGS = {
    "once": ["15:00"],
    "twice": ["03:00", "15:00"],
    "4 times": ["03:00", "10:30", "15:30", "22:00"],
}


def usual_menu(scenario: Scenario) -> Menu:
    """A measure that the scenario has already stays as it is."""
    if scenario.infection.rule != "outbreak":
        shares = [n / 20 for n in range(1, 21) if n / 20 > scenario.masks.ratio]
        measures = [[_option(f"masks on {s:.0%} from day 1", "masks", ratio=s) for s in shares]]
    else:
        measures = [
            *_by_air(scenario),
            *_by_hand(scenario),
            *_of_cases(scenario),
            _moving(scenario),
        ]
        measures = [[o for o in options if _is_new(scenario, o)] for options in measures]
    if not any(measures):
        raise InputError(
            f"{origin(scenario).label} already has every measure that would be tried. Take some "
            "out, or say what to try with --vary or --menu."
        )
    return Menu([options for options in measures if options])


def _by_air(scenario: Scenario) -> Iterator[list[Option]]:
    disease, routes = scenario.outbreak, routes_of(scenario.outbreak)
    if routes.breathed or routes.face_to_face:
        shares = {f"masks on {share:.0%}": share for share in (0.3, 0.6, 0.9)}
        yield [_option(name, "masks", ratio=share) for name, share in shares.items()] + [
            _later(_option(name, "masks", target=share)) for name, share in shares.items()
        ]
    if routes.in_air:
        rooms: dict[str, Any] = {"places": ["restaurant", "leisure"]}
        yield _now_or_later(
            *(
                _option(
                    f"{n} air changes an hour in restaurants and leisure rooms",
                    "ventilation",
                    **rooms,
                    air_changes_per_hour=n,
                )
                for n in (20, 30)
                if n > disease.air_changes_per_hour
            )
        )
    if disease.disease in _HAS_A_VACCINE:
        groups = {"the crew": 0, "the crew and half the passengers": 0.5, "everyone": 1}
        yield [
            _option(
                f"a vaccine for {who}", "immunity", crew=1, passengers=n, efficacy=_VACCINE_EFFICACY
            )
            for who, n in groups.items()
        ]


def _by_hand(scenario: Scenario) -> Iterator[list[Option]]:
    routes = routes_of(scenario.outbreak)
    if routes.by_hand:
        yield _now_or_later(
            *(
                _option(f"hand washing by {n:.0%}", "hand_washing", share=n)
                for n in (0.25, 0.5, 0.8)
            )
        )
    if routes.on_surfaces:
        last: dict[str, Any] = {"turnaround_efficacy": 0} if scenario.voyages == 1 else {}
        yield _now_or_later(
            *(
                _option(f"cleaning {often} a day", "cleaning", times=times, **last)
                for often, times in _CLEANINGS.items()
            )
        )
        if buffets(ship_of(scenario)).any():
            yield _now_or_later(_option("served buffets", "served_buffets", efficacy=0.8))


def _of_cases(scenario: Scenario) -> Iterator[list[Option]]:
    disease = scenario.outbreak
    tests = {"antigen": disease.antigen, "PCR": disease.pcr}
    yield [
        _option(f"{test} tests at the gangway", "screening", test=test.lower())
        for test, curve in tests.items()
        if curve
    ]
    yield [_option("isolation in their own cabins", "isolation", who="reported", in_own_cabin=True)]
    yield _now_or_later(_option("reports within 6 hours", "reporting", delay_days=0.25))
    if disease.antigen and (disease.presymptomatic_days or disease.needs_test):
        people = len(setup_of(scenario).roster)
        yield [
            _option(
                f"{n:,} antigen tests a day", "testing", test="antigen", per_day=n, retest_days=3
            )
            for n in dict.fromkeys(-(-people // days) for days in (10, 3))
        ]


def _moving(scenario: Scenario) -> list[Option]:
    """Each costs a walk, so they are options of one measure. A later start reads the same days."""
    meals = (
        []
        if scenario.people.schedule
        else [_option("meals in 3 sittings", "staggered_meals", groups=3)]
    )
    return [
        *meals,
        *_now_or_later(_option("leisure rooms closed", "closures", places=["leisure"])),
        *_now_or_later(_option("passengers in quarantine", "quarantine", share=1)),
    ]


def _option(name: str, table: str, **keys: Any) -> Option:
    return Option(name, {f"{table}.{key}": value for key, value in keys.items()})


def _table(option: Option) -> str:
    return next(iter(option.keys)).split(".")[0]


def _later(option: Option) -> Option:
    return Option(option.name + _LATER, {**option.keys, f"{_table(option)}.at_share": _TRIGGER})


def _now_or_later(*options: Option) -> list[Option]:
    return [*options, *map(_later, options)]


def _is_new(scenario: Scenario, option: Option) -> bool:
    masks = scenario.masks
    if _table(option) == "masks":
        return not (masks.ratio or masks.target or masks.step)
    return getattr(scenario, _table(option)) is None
