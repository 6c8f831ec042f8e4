"""Finding the class and length that take a head count, or saying what would fit."""

from math import ceil, isfinite
from numbers import Integral, Real

from shipsim._base.errors import InputError, suggest
from shipsim._making.classes import CLASSES, USUAL_CLASSES, ShipClass
from shipsim._making.lines import lines_of
from shipsim._making.needs import Needs
from shipsim._making.stacking import Arrangement, TooTallError, arrange

_STEP_M = 2


def size_up(
    passengers: int, crew: int, ship_class: str | None, length_m: float | None
) -> Arrangement:
    """The arrangement that meets a request."""
    for name, count in (("passengers", passengers), ("crew", crew)):
        if isinstance(count, bool) or not isinstance(count, Integral) or count < 0:
            raise InputError(f"{name} is {count!r}. Give a whole number, 0 or more.")
    if length_m is not None and not (
        isinstance(length_m, Real) and isfinite(length_m) and length_m > 0
    ):
        raise InputError(f"The length is {length_m!r}. Give it in metres, such as 180.")
    allowed = _classes(ship_class)
    options = [
        Needs(kind, int(passengers), int(crew)) for kind in _taking(allowed, passengers + crew)
    ]
    for needs in options:
        usual_m = needs.kind.usual_length_m(passengers + crew)
        if found := _fitting(needs, length_m) if length_m else _shortest(needs, usual_m):
            return found
    raise InputError(_refusal(options[0], allowed, length_m))


def _classes(name: str | None) -> list[ShipClass]:
    if name is None:
        return [CLASSES[usual] for usual in USUAL_CLASSES]
    if str(name).casefold() not in CLASSES:
        raise InputError(f"There is no class of ship {name!r}. {suggest(str(name), CLASSES)}")
    return [CLASSES[name.casefold()]]


def _taking(allowed: list[ShipClass], people: int) -> list[ShipClass]:
    def takes(kind: ShipClass) -> bool:
        return kind.people[0] <= people <= kind.people[1]

    if found := list(filter(takes, allowed)):
        return found
    which = f"The {allowed[0].name} class is" if len(allowed) == 1 else "Ships are made"
    others = " or ".join(kind.name for kind in CLASSES.values() if takes(kind))
    remedy = f"Choose the class {others}." if others else "Change the passengers or the crew."
    raise InputError(
        f"{which} for {allowed[0].people[0]:,} to {allowed[-1].people[1]:,} people, passengers "
        f"and crew together, and not for {people:,}. {remedy}"
    )


def _fitting(needs: Needs, length_m: float) -> Arrangement | None:
    if not needs.kind.shortest_m <= length_m <= needs.kind.longest_m:
        return None
    try:
        return arrange(needs, lines_of(needs, float(length_m)))
    except TooTallError:
        return None


def _shortest(needs: Needs, from_m: float) -> Arrangement | None:
    lengths = range(ceil(from_m), int(needs.kind.longest_m) + 1, _STEP_M)
    return next(filter(None, (_fitting(needs, length) for length in lengths)), None)


def _refusal(needs: Needs, allowed: list[ShipClass], length_m: float | None) -> str:
    kind = needs.kind
    if length_m and length_m > kind.longest_m:
        return (
            f"A ship of the {kind.name} class is at most {kind.longest_m:g} m long, and not "
            f"{length_m:g} m. Give a shorter length, or none."
        )
    length_m = length_m or kind.longest_m
    text = f"{_heads(needs)} do not fit in a ship of {length_m:g} m."
    if longer := _shortest(needs, max(length_m, kind.shortest_m)):
        text += f" They fit in {longer.lines.length_m:g} m."
    fewer = [found for other in allowed if (found := _most(needs, other, length_m))]
    if most := max(fewer, key=lambda found: found.passengers + found.crew, default=None):
        text += f" {length_m:g} m takes {_heads(most)}, in the {most.kind.name} class."
    return text


def _most(needs: Needs, kind: ShipClass, length_m: float) -> Needs | None:
    """About the most who fit, with the same share of crew."""
    people, best = needs.passengers + needs.crew, None
    low, high = kind.people[0], min(kind.people[1], people)
    while low <= high:
        middle = (low + high) // 2
        crew = round(middle * needs.crew / people)
        if _fitting(trial := Needs(kind, middle - crew, crew), length_m):
            best, low = trial, middle + 1
        else:
            high = middle - 1
    return best


def _heads(needs: Needs) -> str:
    return f"{needs.passengers:,} passengers and {needs.crew:,} crew"
