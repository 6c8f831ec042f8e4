"""Hand washing, which cuts what people take in, or pass on to food, by hand."""

from collections.abc import Iterator
from typing import Any

from shipsim._interventions._base import Intervention, Period, Preset, Resource
from shipsim._interventions._context import Aboard, Context, Route
from shipsim._params.values import Share

_DAYS = Resource("washing_days", "washing_day", 0.5, "Person-days of hand washing", 9)


class HandWashingParams(Period):
    """The efficacy is 1 less the odds ratio that was measured on one ship (docs/policies.md)."""

    share: Share = 0.5
    efficacy: Share = 0.75


class HandWashing(Intervention[HandWashingParams]):
    """Each person washes with the chance `share`, and a greater share keeps all of a lesser."""

    name, table, order, route = "hand_washing", HandWashingParams, 130, Route.HANDS
    resources = (_DAYS,)

    @classmethod
    def presets(cls, context: Context, people: int) -> Iterator[Preset]:
        for share, headline in ((0.25, ""), (0.5, ""), (0.8, "Hand washing by 4 people in 5")):
            yield Preset(f"hand washing by {share:.0%}", {"share": share}, headline)

    def constants(self, aboard: Aboard) -> dict[str, Any]:
        return {"through_washing": 1 - self.params.efficacy}

    def act(self) -> None:
        self.pull("washing_share", self.params.share)
        self.use(_DAYS, self.params.share * self.runs.count_aboard())
