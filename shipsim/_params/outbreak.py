"""The tables of an outbreak: the disease on this ship, how it boards, and the care on board."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from shipsim._disk.bundled import DISEASE_NAMES, usual_name
from shipsim._params.disease import AirChanges, Disease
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
)

USUAL_DISEASE = "covid-19"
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
