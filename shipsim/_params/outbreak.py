"""The tables of an outbreak: the disease, how it boards, and the care on board.

A disease file has the keys of `Disease`, and a scenario's `outbreak` table may set any again.
"""

from contextlib import suppress
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from shipsim._disk.bundled import DISEASE_NAMES, usual_name
from shipsim._params.fitting import CaseData, PriorText
from shipsim._params.values import (
    Count,
    FileKey,
    Names,
    NonNegative,
    Positive,
    PositiveCount,
    Section,
    Share,
    When,
    listed,
    number,
    written,
)

ALIKE = "alike"

Days = Annotated[Positive, Field(le=365)]
DaysOrNone = Annotated[NonNegative, Field(le=365)]
AirChanges = Annotated[NonNegative, Field(le=1000)]
Spread = Annotated[NonNegative, Field(le=3)]
Numbers = Annotated[tuple[NonNegative, ...], Field(min_length=1), BeforeValidator(listed)]
Shares = Annotated[tuple[Share, ...], BeforeValidator(listed)]
USUAL_DISEASE = "covid-19"
ROUTES = ("contact", "air", "surface", "vomit", "meal")
"""Those by which infection passes on board. A surface that carries it is a fomite."""
CABIN_STATES = ("no cabin mate", "none infected", "infected, no symptoms", "one with symptoms")
"""How results group people by their cabin mates."""
THRESHOLDS = {"over_2_percent": 0.02, "over_3_percent": 0.03}
"""The shares of passengers, or of crew, at which the US CDC asks for a report, and at which it
counts an outbreak of stomach illness."""
MEAL_HOURS = {"breakfast": (5.0, 10.5), "lunch": (10.5, 16.0), "dinner": (16.0, 23.0)}
MOST_CLEANINGS = 24
"""In one day."""
NEEDS_AN_OUTBREAK = (
    'has no effect under the risk rule. Leave it out, or set infection.rule = "outbreak".'
)
NOT_BY_PREVALENCE = "has no effect beside boarding.prevalence. Leave one of them out."
_PEOPLE_PER_BED = 1000


def _shape(value: Any) -> Any:
    if value == ALIKE:
        return value
    with suppress(TypeError, ValueError):
        if 0.01 <= (shape := float(number(value))) <= 1e6:
            return shape
    raise ValueError(f'must be a number from 0.01 to a million, or "{ALIKE}"')


def _require_a_table(table: Section, first: str, *others: str) -> None:
    steps = getattr(table, first)
    if any(a >= b for a, b in pairwise(steps)):
        raise ValueError(f"needs each of `{first}` to be above the one before")
    for name in others:
        if len(getattr(table, name)) != len(steps):
            raise ValueError(f"needs a value in `{name}` for each of the {len(steps)} in `{first}`")


class Curve(Section):
    """The chance of a positive test by days since infection: straight between, and 0 outside."""

    days: Numbers
    positive: Shares

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        _require_a_table(self, "days", "positive")
        if len(self.days) < 2:
            raise ValueError("needs at least two `days`, since a test finds nobody outside them")
        return self


class Severity(Section):
    """Chances for each infection, by band of age. Each outcome includes the worse ones."""

    multiplier: NonNegative = 1
    age_from: Numbers
    admitted: Shares
    critical: Shares
    death: Shares
    admission_days: Days = 7
    bed_days: Days = 7

    @model_validator(mode="after")
    def _is_a_table(self) -> Self:
        _require_a_table(self, "age_from", "admitted", "critical", "death")
        rows = zip(self.age_from, self.admitted, self.critical, self.death, strict=True)
        for age, admitted, critical, death in rows:
            if not admitted >= critical >= death:
                raise ValueError(
                    f"needs admitted >= critical >= death from age {age:g}, since each includes "
                    "the next"
                )
        return self


class Touch(Section):
    """The square metres that someone touches in an hour."""

    usual: NonNegative = 1
    toilet: NonNegative = 20
    buffet: NonNegative = 5
    lift: NonNegative = 10


class Surfaces(Section):
    """What the infectious leave on a room's surfaces, and how long it lasts."""

    doses_per_hour: NonNegative = 0
    decay_per_day: Annotated[Positive, Field(ge=0.01, le=1000)] = 0.6
    touch: Touch = written({})


class Vomit(Section):
    """Each is a pulse to the air and the surfaces of one room."""

    share: Share = 0
    times: Annotated[Positive, Field(ge=1, le=50)] = 3
    air_doses: NonNegative = 0
    surface_doses: NonNegative = 0


class Food(Section):
    """Meals that are contaminated by chance, or by a food worker."""

    chance: Share = 0
    passenger_share: Share = 0.075
    spread: Spread = 0.6
    infects: Share = 1
    worker_per_hour: NonNegative = 0
    worker_portions: Positive = 10


class Disease(Section):
    """A route or a trait that a file leaves out is absent."""

    latent_days: Days
    presymptomatic_days: DaysOrNone
    infectious_days: Days
    lingering_days: DaysOrNone = 0
    lingering_infectiousness: Share = 0.1
    asymptomatic_share: Share
    asymptomatic_infectiousness: Share = 0.75
    duration_shape: Positive = 4
    resistant_share: Share = 0

    contact_per_hour: NonNegative = 0
    by_hand_share: Share = 0
    quanta_per_hour: NonNegative = 0
    other_loss_per_hour: Annotated[AirChanges, Field(ge=0.01)] = 0.6
    infectiousness_shape: Annotated[float | Literal["alike"], BeforeValidator(_shape)] = "alike"
    crew_susceptibility: Share = 1
    cabin_weight: Share = 1
    voyage_spread: Spread = 0

    reported_share: Share = 0.5
    report_delay_days: DaysOrNone = 0
    report_delay_shape: Positive = 4
    stay_in_share: Share = 0
    other_reports_per_100k: Annotated[NonNegative, Field(le=10_000)] = 0

    vaccine_efficacy: Share = Field(0, exclude=True)
    """Of the vaccine that a search offers, if there is one. No run reads it, or records it."""

    surfaces: Surfaces = written({})
    vomit: Vomit = written({})
    food: Food = written({})
    pcr: Curve | None = None
    antigen: Curve | None = None
    severity: Severity | None = None

    @model_validator(mode="after")
    def _symptoms_come_while_infectious(self) -> Self:
        if self.presymptomatic_days >= self.infectious_days:
            raise ValueError("needs infectious_days above presymptomatic_days, which it includes")
        return self


def took_off(people: int) -> int:
    """The infections at which an outbreak counts as having taken off."""
    return min(50, -(-people // 10))


class Outbreak(CaseData, Disease):
    """The disease's own keys default to those of its file."""

    disease: Annotated[str, BeforeValidator(usual_name), FileKey(lambda: DISEASE_NAMES)] = (
        USUAL_DISEASE
    )
    scale: NonNegative = 1
    air_share: Share = 0.5
    needs_test: bool = False

    air_changes_per_hour: AirChanges = 12
    cabin_air_changes_per_hour: AirChanges = 9
    breathing_m3_per_hour: Positive = 0.51
    active_breathing_m3_per_hour: Positive = 1.25

    scale_prior: PriorText = "log-uniform(0.1, 10)"
    fit_walks: Annotated[PositiveCount, Field(le=32)] = 2
    fit_replays: Annotated[PositiveCount, Field(ge=50, le=100_000)] = 3000


class Boarding(Section):
    """A `prevalence` takes the place of infection.carriers, and is always at a random stage."""

    prevalence: Share | None = None
    crew_prevalence: Share | None = None
    stage: Literal["infectious", "random"] = "infectious"
    voyages: Literal["every", "first"] = "every"


class ContaminatedMeal(Section):
    """One meal, of which so many diners eat. No `places` means the passengers' restaurants."""

    day: When = 1
    meal: Literal["breakfast", "lunch", "dinner"] = "dinner"
    places: Names = ()
    portions: Count = 100


class Medical(Section):
    """What the ship has. By default, the ACEP's least number of beds, and its empty cabins."""

    beds: Count | None = None
    isolation_cabins: Count | None = None


def beds_of(medical: Medical, people: int) -> int:
    """The beds in the ship's hospital."""
    return -(-people // _PEOPLE_PER_BED) if medical.beds is None else medical.beds
