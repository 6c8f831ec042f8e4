"""The `seaij` table."""

from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from shipsim._params.fitting import CaseData, Day, PriorText
from shipsim._params.values import (
    Count,
    NonNegative,
    Positive,
    PositiveCount,
    Section,
    Share,
    listed,
    share,
    written,
)

SEAIJ_VOYAGE: dict[str, Any] = {"start": date(2020, 1, 20), "days": 42}
"""The mode's own defaults for `start`, `days` and `runs`."""
MAX_BERTHS = 10


def _cabin_sizes(value: Any) -> int | dict[str, float]:
    given = value if isinstance(value, Mapping) else {value: 1}
    if not all(str(size).isdecimal() and 1 <= int(size) <= MAX_BERTHS for size in given):
        raise ValueError(
            f"must be a cabin size from 1 to {MAX_BERTHS}, or the share of people in each size, "
            "such as { 2 = 0.8, 4 = 0.2 }"
        )
    shares = {str(int(size)): share(part) for size, part in given.items()}
    if abs(sum(shares.values()) - 1) > 0.011:
        raise ValueError("must have shares that add up to 1")
    return shares if isinstance(value, Mapping) else int(value)


CabinSizes = Annotated[int | dict[str, float], BeforeValidator(_cabin_sizes)]
Contacts = Annotated[NonNegative, Field(le=10_000)]


class SeaijPriors(Section):
    """The paper's Table 5. `alpha1` and `alpha2` follow from the two periods."""

    latent_days: PriorText = "uniform(1, 4)"
    incubation_days: PriorText = "uniform(4, 14)"
    beta1: PriorText = "uniform(0.0115, 0.4551)"
    beta2: PriorText = "uniform(0.0115, 0.4551)"
    beta_r1: PriorText = "uniform(0.0115, 0.4551)"
    beta_r2: PriorText = "uniform(0.0115, 0.4551)"
    c_pp1: PriorText = "uniform(0, 50)"
    c_pp2: PriorText = "uniform(0, 1)"
    c_pw1: PriorText = "uniform(0, 50)"
    c_pw2: PriorText = "uniform(0, 1)"
    c_ww1: PriorText = "uniform(0, 50)"
    c_ww2: PriorText = "uniform(0, 1)"


class Abc(Section):
    """The sampler. What is left as None depends on whether the data are the paper's."""

    particles: Annotated[PositiveCount, Field(ge=20, le=10_000)] = 200
    weights: Literal["paper", "importance"] | None = None
    distance: Literal["paper", "curve"] | None = None
    tolerances: Annotated[tuple[Positive, ...], BeforeValidator(listed)] = ()
    kernel_variance: Positive | None = None
    max_simulations: PositiveCount = 50_000_000

    @model_validator(mode="after")
    def _tolerances_fall(self) -> Self:
        if any(after >= before for before, after in pairwise(self.tolerances)):
            raise ValueError("must list its tolerances from the largest down")
        return self


class Seaij(CaseData):
    """Susceptible, exposed, asymptomatic, symptomatic and isolated, after Wen et al. (2022)."""

    form: Literal["cabins", "homogeneous"] = "cabins"
    passengers: PositiveCount = 2666
    crew: Count = 1045
    passengers_per_cabin: CabinSizes = 2
    crew_per_cabin: CabinSizes = 3
    carriers: Count = 1
    carriers_onset: Day = 4
    carriers_leave: Day = 5
    quarantine_from: Day = 17
    alpha1: Share = 0.3764
    alpha2: Share = 0.08961
    beta1: Share = 0.01369
    beta2: Share = 0.04747
    beta_r1: Share = 0.06892
    beta_r2: Share = 0.4965
    c_pp1: Contacts = 44.0
    c_pp2: Contacts = 0.4359
    c_pw1: Contacts = 7.462
    c_pw2: Contacts = 0.142
    c_ww1: Contacts = 3.918
    c_ww2: Contacts = 0.2439
    c: Contacts | None = None
    gamma1: Share = 0.0
    gamma2: Share = 0.0
    mu: Share = 0.0
    priors: SeaijPriors = written({})
    abc: Abc = written({})

    @model_validator(mode="after")
    def _carriers_fit(self) -> Self:
        if self.carriers > self.passengers:
            raise ValueError("has more carriers than passengers")
        return self
