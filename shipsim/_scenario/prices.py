"""The table of prices, which turns what the interventions use into money."""

from typing import Annotated, Any

from pydantic import Field, create_model

from shipsim._interventions import INTERVENTIONS
from shipsim._interventions._base import Resource
from shipsim._params.values import NonNegative, Section

USES = sorted(
    (resource for kind in INTERVENTIONS.values() for resource in kind.resources),
    key=lambda resource: resource.position,
)
"""All that the interventions use, in the order of the columns of runs.csv."""
HARMS = [
    Resource("symptomatic", "illness", 0, "Fell ill"),
    Resource("admitted", "admission", 0, "Admitted"),
    Resource("lost_days", "lost_day", 0, "Cruise days lost"),
]
"""What the outbreak itself costs, if the user gives it a price."""
PRICED = [*USES, *HARMS]

_Price = Annotated[NonNegative, Field(le=1e15)]
_FIELDS: dict[str, Any] = {each.price: (_Price, each.placeholder) for each in PRICED}
Prices = create_model("Prices", __base__=Section, __module__=__name__, **_FIELDS)
