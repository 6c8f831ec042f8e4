"""The tables of the policies. A policy applies if its table is there."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from shipsim._scenario.outbreak import AirChanges
from shipsim._scenario.values import (
    Count,
    Names,
    Positive,
    PositiveCount,
    Section,
    Share,
    When,
    when,
)

Places = Annotated[Names, Field(min_length=1)]


class Start(Section):
    """A policy starts on `from` or at `at_cases`, whichever comes first, or else on day 1."""

    from_: When = Field(None, alias="from")
    at_cases: PositiveCount | None = None


class Period(Start):
    """A policy that can be lifted. `until` is its last day."""

    until: When = None


class Masks(Start):
    """`ratio` wear one from day 1. Once started, the share goes to `target`, by `step` a day."""

    efficacy: Share = 0.9
    air_efficacy: Share = 0.5
    ratio: Share = 0.0
    target: Share | None = None
    step: Share | None = None
    carriers: bool = False
    off_in: Names = ()

    @model_validator(mode="after")
    def _a_start_needs_a_target(self) -> Self:
        if (self.from_, self.at_cases) != (None, None) and (self.target, self.step) == (None, None):
            raise ValueError(
                "has a start but no `target`. Set masks.target to the share masked from then "
                "(masks.ratio is the share from day 1)"
            )
        return self


class Quarantine(Period):
    """Passengers keep to their cabins, and crew turn to their quarantine duties."""

    share: Share = 1.0
    crew_share: Share = 0.0


class Isolation(Period):
    """The ill are kept apart from everyone, or taken ashore."""

    who: Literal["confirmed", "symptomatic"] = "confirmed"
    remove: bool = False
    share: Share = 1.0
    delay_days: Count = 0
    days: PositiveCount = 14


def _capacity(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if not value:
        raise ValueError("must be a number, or a table such as {2020-02-05 = 30}")
    return {when(key): count for key, count in value.items()}


class Testing(Period):
    """`per_day` is one number, or a number for each date from which it holds."""

    per_day: Annotated[Count | dict[date | int, Count], BeforeValidator(_capacity)] = 100
    sensitivity: Share = 0.8
    positive_days: Annotated[Count, Field(le=365)] = 7
    retest_days: PositiveCount = 7


class Closures(Period):
    """Rooms that nobody goes to."""

    places: Places = ("leisure",)


class Caps(Period):
    """Rooms in which only a share of the seats may be used at once."""

    places: Places = ("restaurant", "leisure")
    share: Share = 0.5


class StaggeredMeals(Period):
    """Cabins eat in groups, whose times are spread around the usual ones."""

    groups: Annotated[PositiveCount, Field(le=12)] = 3
    gap_minutes: Annotated[Positive, Field(le=180)] = 45


class Ventilation(Period):
    """Rooms with fewer air changes than this are raised to it. No `places` means all."""

    places: Names = ()
    air_changes_per_hour: AirChanges = 20


class Immunity(Start):
    """The shares who are protected, by earlier infection or a vaccine."""

    passengers: Share = 0.0
    crew: Share = 0.0
    efficacy: Share = 1.0


class Evacuation(Period):
    """So many leave each day, cabin by cabin. No `per_day` means all at once."""

    who: Literal["passengers", "everyone"] = "passengers"
    per_day: Count | None = None


POLICY_TABLES = (
    *("immunity", "testing", "isolation", "evacuation", "masks"),
    *("quarantine", "closures", "caps", "staggered_meals", "ventilation"),
)
"""In the order in which they act each morning."""
