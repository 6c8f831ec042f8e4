"""The `network` table."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from shipsim._params.values import (
    Count,
    FileKey,
    NonNegative,
    Positive,
    PositiveCount,
    Section,
    Share,
    When,
    listed,
    written,
)

NETWORK_VOYAGE: dict[str, Any] = {"start": date(2020, 1, 21), "days": 63, "runs": 200}
"""The mode's own defaults for `start`, `days` and `runs`."""

SYNTHETIC, WALKED = "barabasi-albert", "crowd"
FITTED_BETA = 0.004
"""Fitted to Table S2 of Zhu et al. (2022), who give no rate."""
DIED_OUT_BELOW = 0.1
"""An outbreak has died out if it ends before reaching this share of the people."""
MAX_GRAPHS = 100


class MeasureParams(Section):
    """Starts on `from`, or the morning after `at_cases` people are ill at once, or on day 1."""

    from_: When = Field(None, alias="from")
    at_cases: PositiveCount | None = None

    def _check_start(self, strength: str) -> Self:
        if self.from_ is not None and self.at_cases is not None:
            raise ValueError(
                "has both `from` and `at_cases`. Keep one, and remove the other or set it to none"
            )
        fields = type(self).model_fields
        if getattr(self, strength) is None and any(v != fields[key].default for key, v in self):
            raise ValueError(f"has no `{strength}`, so it would do nothing. Set `{strength}`")
        return self


class Isolation(MeasureParams):
    """Each edge is cut for good, with the probability `cut`."""

    cut: Share | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        return self._check_start("cut")


class Evacuation(MeasureParams):
    """`per_day` people without symptoms leave each morning, for `days` days."""

    per_day: Count | None = None
    days: PositiveCount = 7
    who: Literal["passengers", "everyone"] = "passengers"

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        return self._check_start("per_day")


def _count_range(value: Any) -> tuple[int, int]:
    ends = listed(value)
    if len(ends) not in (1, 2) or not all(str(end).isdecimal() for end in ends):
        raise ValueError("must be a count, or the least and the most, such as [1, 5]")
    if int(ends[0]) > int(ends[-1]):
        raise ValueError("must give the least first")
    return int(ends[0]), int(ends[-1])


def _none_or_a_day(days: float) -> float:
    if 0 < days < 1:
        raise ValueError("must be 0 or at least 1, since time moves a day at a time")
    return days


class Network(Section):
    """The graph, the disease and the measures. The defaults are those of Zhu et al. (2022)."""

    graph: Annotated[str, FileKey(lambda: (SYNTHETIC, WALKED))] = SYNTHETIC
    graphs: Annotated[PositiveCount, Field(le=MAX_GRAPHS)] = 10
    passenger_edges: PositiveCount = 80
    crew_edges: PositiveCount = 31
    walk_days: PositiveCount = 3
    reference_minutes: Positive = 15

    beta: Share | None = None
    r0: NonNegative | None = None
    beta_scale: NonNegative = 1.0
    heterogeneity: Annotated[NonNegative, Field(le=10)] = 0.0
    latent_days: Annotated[NonNegative, AfterValidator(_none_or_a_day)] = 4
    infectious_days: Annotated[Positive, Field(ge=1)] = 7
    asymptomatic_share: Share = 0.3
    asymptomatic_infectiousness: Share = 0.4
    first_symptomatic: Count = 1
    first_exposed: Annotated[tuple[int, int], BeforeValidator(_count_range)] = written([1, 5])

    isolation: Isolation = written({})
    evacuation: Evacuation = written({})

    @model_validator(mode="after")
    def _has_one_rate(self) -> Self:
        if self.beta is not None and self.r0 is not None:
            raise ValueError(
                "has both `beta` and `r0`. Keep one, and remove the other or set it to none"
            )
        return self
