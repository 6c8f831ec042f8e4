"""The keys that the compartment modes share: rates, days, a table of cases, and priors."""

import math
import re
from datetime import date
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from shipsim._params.values import FileKey, NonNegative, Positive, Section, when

BUNDLED_TABLES = ("diamond-princess", "lai-2021")
MAX_RATE_PER_DAY = 100
FIXED = "fixed"
_FORMS = {
    "uniform": "uniform(low, high)",
    "log-uniform": "log-uniform(low, high)",
    "gamma": "gamma(shape, rate)",
    "lognormal": "lognormal(median, sd of the logarithm)",
}


class PriorTerms(NamedTuple):
    """A family of distributions, and its two numbers."""

    family: str
    first: float
    second: float


def prior_terms(text: str) -> PriorTerms:
    """The parts of text such as "gamma(53, 278)"."""
    found = re.fullmatch(r"([a-z-]+)\(([-+.\de]+),([-+.\de]+)\)", text.lower().replace(" ", ""))
    if not found or found[1] not in _FORMS:
        raise ValueError(f'must be "{FIXED}", or one of: {", ".join(_FORMS.values())}')
    terms = PriorTerms(found[1], float(found[2]), float(found[3]))
    zero_will_do = terms.family == "uniform" and terms.first == 0
    if not ((terms.first > 0 or zero_will_do) and terms.second > 0) or math.inf in terms:
        raise ValueError(f"must have numbers above 0 in {_FORMS[terms.family]}")
    if terms.family.endswith("uniform") and terms.first >= terms.second:
        raise ValueError("must give the lower bound first")
    return terms


def _prior(value: Any) -> str:
    if (text := str(value).strip().lower()) != FIXED:
        prior_terms(text)
    return text


Rate = Annotated[NonNegative, Field(le=MAX_RATE_PER_DAY)]
PositiveRate = Annotated[Positive, Field(le=MAX_RATE_PER_DAY)]
PriorText = Annotated[str, BeforeValidator(_prior)]
Day = Annotated[date | int | None, BeforeValidator(when)]
"""A date or a day number, which may fall after the voyage's end."""


class CaseData(Section):
    """A table of cases, and how to read it. The options of `shipsim fit` override these."""

    data: Annotated[str | None, FileKey(lambda: BUNDLED_TABLES)] = None
    column: str | None = None
    counts: Literal["daily", "cumulative", "rows"] | None = None
    date_order: Literal["day-first", "month-first", "year-first"] | None = None
    until: Day = None
