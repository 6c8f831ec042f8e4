"""The tables of the crowd mode: people, infection and masks."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from shipsim._scenario.values import (
    Count,
    File,
    Positive,
    Section,
    Share,
    When,
    listed,
)

MAX_DISTANCE_M = 6.0

WalkingGroup = Literal[
    "women_under_30",
    "women_30_to_50",
    "women_over_50",
    "women_impaired_1",
    "women_impaired_2",
    "men_under_30",
    "men_30_to_50",
    "men_over_50",
    "men_impaired_1",
    "men_impaired_2",
]


class People(Section):
    """Who is on board."""

    passengers: Count | None = None
    crew: Count | None = None
    manifest: File = None
    schedule: File = None
    walking_groups: dict[WalkingGroup, Positive] = Field(default_factory=dict)
    """Weights for the passengers' groups. None given means the IMO's mix."""


def _carriers(value: Any) -> int | tuple[str, ...]:
    if isinstance(value, list | tuple) or (isinstance(value, str) and not value.isdigit()):
        return tuple(dict.fromkeys(str(person).strip() for person in listed(value)))
    if isinstance(value, bool) or not str(value).isdigit():
        raise ValueError('must be a count, or a list of persons such as ["12", "40"]')
    return int(value)


class Infection(Section):
    """How infection passes, and who brings it on board."""

    rule: Literal["risk"] = "risk"
    distance_m: Annotated[Positive, Field(le=MAX_DISTANCE_M)] = 1.0
    contact_minutes: Positive = 2
    incubation_days: Positive = 7
    max_risk: Share = 0.5
    carriers: Annotated[int | tuple[str, ...], BeforeValidator(_carriers)] = 1
    carriers_leave: When = None


class Masks(Section):
    """`ratio` wear one from day 1. From `from`, the share goes to `target`, by `step` a day."""

    efficacy: Share = 0.9
    ratio: Share = 0.0
    from_: When = Field(None, alias="from")
    target: Share | None = None
    step: Share | None = None
    carriers: bool = False

    @model_validator(mode="after")
    def _from_needs_a_target(self) -> Self:
        if self.from_ is not None and self.target is None and self.step is None:
            raise ValueError(
                "has `from` but no `target`. Set masks.target to the share masked from that day "
                "(masks.ratio is the share from day 1)"
            )
        return self
