"""The tables of the policies. A policy applies if its table is there."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from shipsim._params.disease import AirChanges, DaysOrNone
from shipsim._params.values import (
    Clock,
    Count,
    Names,
    NonNegative,
    Positive,
    PositiveCount,
    Section,
    Share,
    When,
    listed,
    when,
    written,
)

Places = Annotated[Names, Field(min_length=1)]
Hours = Annotated[NonNegative, Field(le=1000)]
Test = Literal["pcr", "antigen"]
MOST_CLEANINGS = 24


class Start(Section):
    """A policy starts on the first of `from`, `at_cases` and `at_share`, or else on day 1."""

    from_: When = Field(None, alias="from")
    at_cases: PositiveCount | None = None
    at_share: Annotated[Share, Field(gt=0)] | None = None


def trigger(keys: Start) -> str | None:
    """The key by which a policy waits for cases, if it does."""
    return "at_cases" if keys.at_cases else "at_share" if keys.at_share else None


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
    on_duty: bool = False
    crew_from: When = None

    @model_validator(mode="after")
    def _a_start_needs_a_target(self) -> Self:
        if (self.from_ is not None or trigger(self)) and (self.target, self.step) == (None, None):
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

    who: Literal["confirmed", "reported", "symptomatic"] = "confirmed"
    remove: bool = False
    share: Share = 1.0
    delay_days: Count = 0
    days: PositiveCount = 14
    hours_after_symptoms: Hours | None = None
    food_worker_hours: Hours | None = None
    in_own_cabin: bool = False

    @model_validator(mode="after")
    def _food_workers_need_the_others_hours(self) -> Self:
        if self.food_worker_hours is not None and self.hours_after_symptoms is None:
            raise ValueError("has food_worker_hours alone. Set isolation.hours_after_symptoms too")
        return self


def _capacity(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if not value:
        raise ValueError("must be a number, or a table such as {2020-02-05 = 30}")
    return {when(key): count for key, count in value.items()}


class Testing(Period):
    """`per_day` is one number, or a number for each date from which it holds."""

    per_day: Annotated[Count | dict[date | int, Count], BeforeValidator(_capacity)] = 100
    test: Test = "pcr"
    result_days: Annotated[Count, Field(le=365)] | None = None
    first: Literal["reported", "symptomatic"] = "reported"
    sensitivity: Share | None = None
    """With `positive_days`, in place of the disease's curve."""
    positive_days: Annotated[Count, Field(le=365)] = 7
    retest_days: PositiveCount = 7


class Screening(Period):
    """Those who board are tested at the gangway, and stay ashore if it is positive."""

    test: Test = "antigen"
    share: Share = 1.0


class Reporting(Period):
    """The ill come forward sooner, and perhaps more of them do."""

    delay_days: DaysOrNone = 0.25
    share: Share = 0.0


class HandWashing(Period):
    """A share of people wash, which cuts what they take in, or pass on to food, by hand."""

    share: Share = 0.5
    efficacy: Share = 0.75


class Cleaning(Period):
    """Each takes a share off surfaces. No `places` means all but the cabins."""

    times: Annotated[
        tuple[Clock, ...], Field(max_length=MOST_CLEANINGS), BeforeValidator(listed)
    ] = written(["03:00", "15:00"])
    places: Names = ()
    efficacy: Share = 0.9
    turnaround_efficacy: Share = 0.99


class ServedBuffets(Period):
    """Staff serve at buffets, which cuts what diners take from the surfaces there."""

    efficacy: Share = 0.8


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
    *("screening", "immunity", "reporting", "testing", "isolation", "evacuation", "masks"),
    *("quarantine", "closures", "caps", "staggered_meals", "ventilation"),
    *("hand_washing", "cleaning", "served_buffets"),
)
"""In the order in which they act each morning."""
