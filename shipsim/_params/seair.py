"""The `seair` table."""

from datetime import date
from typing import Any, Literal, Self

from pydantic import model_validator

from shipsim._params.fitting import Day, PositiveRate, Rate
from shipsim._params.values import Count, NonNegative, PositiveCount, Section, Share

SEAIR_VOYAGE: dict[str, Any] = {"start": date(2020, 1, 22), "days": 30}
"""The mode's own defaults for `start`, `days` and `runs`."""

DISEASES = {
    "covid-19": {"beta": 0.208, "sigma": 0.4, "ell": 1 / 3.1, "gamma": 1 / 7, "rho": 1 / 14}
    | {"alpha_p": 1 / 1.5, "alpha_c": 1 / 4, "mu": 0.1, "mu_quarantine": 0.25},
    "h1n1": {"beta": 0.144, "sigma": 0.16, "ell": 1 / 1.9, "gamma": 1 / 4.1, "rho": 1 / 4.1}
    | {"alpha_p": 1 / 1.5, "alpha_c": 1 / 3, "mu": 0.0005, "mu_quarantine": 0.0005},
}
"""Tables 3 and 4 of Batista et al. (2020)."""
_SPELLINGS = {"covid": "covid-19", "covid19": "covid-19", "influenza": "h1n1", "flu": "h1n1"}


class Seair(Section):
    """Passengers and crew, with and without symptoms, after Batista et al. (2020)."""

    disease: Literal["covid-19", "h1n1"]
    passengers: PositiveCount = 2666
    crew: Count = 1045
    carriers: NonNegative = 1
    immune_passengers: Share = 0.0
    immune_crew: Share = 0.0
    quarantine: Share = 1.0
    quarantine_from: Day = 15
    beta: Share
    xi: Share = 0.75
    sigma: Share
    ell: PositiveRate
    gamma: PositiveRate
    rho: PositiveRate
    alpha_p: Rate
    alpha_c: Rate
    mu: Rate
    mu_quarantine: Rate
    k_pp: Rate = 14
    k_pp_quarantine: Rate = 2
    k_pc: Rate = 2
    k_pc_quarantine: Rate | None = None
    k_cc: Rate = 5
    k_cc_quarantine: Rate = 3
    k_cs: Rate = 2
    k_cs_quarantine: Rate = 1
    k_ps: Rate = 2
    k_ps_quarantine: Rate | None = None
    """None means that quarantine leaves the rate as it is."""

    @model_validator(mode="before")
    @classmethod
    def _with_the_preset(cls, keys: Any) -> Any:
        """The disease gives whatever was not written."""
        if not isinstance(keys, dict):
            return keys
        name = str(keys.get("disease", "covid-19")).strip().lower()
        name = _SPELLINGS.get(name, name)
        return DISEASES.get(name, DISEASES["covid-19"]) | keys | {"disease": name}

    @model_validator(mode="after")
    def _carriers_fit(self) -> Self:
        if self.carriers > self.passengers:
            raise ValueError("has more carriers than passengers")
        return self
