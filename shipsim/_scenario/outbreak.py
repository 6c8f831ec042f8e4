"""The `outbreak` table: the disease, and its two routes."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from shipsim._scenario.fitting import CaseData, PriorText
from shipsim._scenario.values import NonNegative, Positive, PositiveCount, Share

_COURSE = ("latent_days", "presymptomatic_days", "asymptomatic_share", "infectious_days")
PRESETS = {"covid-19": (3.1, 2.0, 0.4, 7.0), "h1n1": (1.9, 1.0, 0.16, 4.1)}
"""Means after Batista et al. (2020)."""
CABIN_STATES = ("no cabin mate", "none infected", "infected, no symptoms", "one with symptoms")
"""How results group people by their cabin mates."""
THRESHOLDS = {"over_2_percent": 0.02, "over_3_percent": 0.03}
"""The shares of passengers, or of crew, at which the US CDC asks for a report, and at which it
counts an outbreak of stomach illness."""
_OTHER_NAMES = {"covid19": "covid-19", "covid": "covid-19", "influenza": "h1n1"}

Days = Annotated[Positive, Field(le=365)]
AirChanges = Annotated[NonNegative, Field(le=1000)]


def took_off(people: int) -> int:
    """The infections at which an outbreak counts as having taken off."""
    return min(50, -(-people // 10))


class Outbreak(CaseData):
    """The four keys after `disease` default to its preset."""

    disease: Literal["covid-19", "h1n1"] = "covid-19"
    latent_days: Days
    presymptomatic_days: Days
    asymptomatic_share: Share
    infectious_days: Days
    asymptomatic_infectiousness: Share = 0.75
    duration_shape: Positive = 4
    reported_share: Share = 0.5

    scale: NonNegative = 1
    air_share: Share = 0.5
    contact_per_hour: NonNegative = 0.05
    quanta_per_hour: NonNegative = 16

    air_changes_per_hour: AirChanges = 12
    cabin_air_changes_per_hour: AirChanges = 9
    other_loss_per_hour: Annotated[AirChanges, Field(ge=0.01)] = 0.6
    breathing_m3_per_hour: Positive = 0.51
    active_breathing_m3_per_hour: Positive = 1.25

    scale_prior: PriorText = "log-uniform(0.1, 10)"
    fit_walks: Annotated[PositiveCount, Field(le=32)] = 2
    fit_replays: Annotated[PositiveCount, Field(ge=50, le=100_000)] = 800

    @model_validator(mode="before")
    @classmethod
    def _from_the_preset(cls, keys: Any) -> Any:
        if not isinstance(keys, dict):
            return keys
        disease = str(keys.get("disease", "covid-19")).lower()
        disease = _OTHER_NAMES.get(disease, disease)
        preset = PRESETS.get(disease, PRESETS["covid-19"])
        return dict(zip(_COURSE, preset, strict=True)) | keys | {"disease": disease}

    @model_validator(mode="after")
    def _symptoms_come_while_infectious(self) -> Self:
        if self.presymptomatic_days >= self.infectious_days:
            raise ValueError("needs infectious_days above presymptomatic_days, which it includes")
        return self
