"""Masks: some wear one from day 1. From the start more do, in one random order, and keep it on."""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from shipsim._base.errors import Idle, listing
from shipsim._interventions._base import Intervention, Preset, Resource, Start, head_count, trigger
from shipsim._interventions._context import Aboard, Context, Route, Runs
from shipsim._params.outbreak import NEEDS_AN_OUTBREAK, NOT_BY_PREVALENCE
from shipsim._params.values import Names, Share, When

_PLACE_WORDS = {"cabin": "cabins", "crew_cabin": "cabins", "restaurant": "restaurants"}
_SAID_BY_A_SWEEP = {"masks.off_in", "masks.on_duty", "masks.crew_from"}


class MasksParams(Start):
    """`ratio` wear one from day 1. Once started, the share goes to `target`, by `step` a day.

    The efficacy by contact is Fang et al.'s (2020) assumption, and that through the air is ours.
    """

    efficacy: Share = 0.9
    air_efficacy: Share = 0.5
    ratio: Share = 0.0
    target: Share | None = None
    step: Share | None = None
    carriers: bool = False
    off_in: Names = ()
    on_duty: bool = False
    crew_from: When = None

    @model_validator(mode="after")
    def _a_start_needs_a_target(self) -> Self:
        if (self.from_ is not None or trigger(self)) and not _rises(self):
            raise ValueError(
                "has a start but no `target`. Set masks.target to the share masked from then "
                "(masks.ratio is the share from day 1)"
            )
        return self


def _rises(params: MasksParams) -> bool:
    return (params.target, params.step) != (None, None)


def masked_share(params: MasksParams, days_in_force: int) -> float:
    """The share masked on a day. `days_in_force` is 1 on the day of the start, and less before."""
    if days_in_force < 1 or not _rises(params):
        return params.ratio
    target = max(1.0 if params.target is None else params.target, params.ratio)
    step = params.step
    return target if step is None else min(target, params.ratio + step * days_in_force)


class Masks(Intervention[MasksParams]):
    """A mask multiplies a dose by 1 - efficacy, once for each of the two who wears one."""

    name, table, order = "masks", MasksParams, 70
    resources = (Resource("mask_days", "mask_day", 1, "Mask-days", 1),)
    switches = ("ratio", "target", "step", "crew_from")
    outbreak_defaults: ClassVar = {"off_in": ["cabin", "crew_cabin", "restaurant"], "on_duty": True}
    needs_outbreak = False

    @classmethod
    def presets(cls, context: Context, people: int) -> Iterator[Preset]:
        worn = context.tables[cls.name]
        if context.disease is None:
            for share in (n / 20 for n in range(1, 21) if n / 20 > worn.ratio):
                yield Preset(f"masks on {share:.0%} from day 1", {"ratio": share}, may_wait=False)
        elif context.routes & {Route.BREATH, Route.DROPLET} and not _rises(worn):
            for share, headline in ((0.3, ""), (0.6, ""), (0.9, "Masks for 9 people in 10")):
                if share > worn.ratio:
                    yield Preset(f"masks on {share:.0%}", {"ratio": share}, headline)

    @classmethod
    def timed(cls, keys: Mapping[str, Any], start: Mapping[str, Any]) -> dict[str, Any]:
        return {"target": keys["ratio"], **start}

    @classmethod
    def in_words(cls, value: Callable[[str], Any], varied: Collection[str], daily: Any) -> str:
        if not daily["masked"].any() or _SAID_BY_A_SWEEP & set(varied):
            return ""
        places = listing([*dict.fromkeys(_PLACE_WORDS.get(w, w) for w in value("masks.off_in"))])
        text = f"come off in {places}" if places else "stay on everywhere, even in bed and at table"
        keys, shared = ["off_in"], any(value(f"masks.{k}") for k in ("ratio", "target", "step"))
        if places and value("masks.on_duty"):
            text += ", but crew keep theirs on in passengers' areas"
            keys.append("on_duty")
        # Under a prevalence nobody is picked as a carrier, so the infected are like anyone else.
        if shared and not value("masks.carriers") and value("boarding.prevalence") is None:
            text += ", and the first carriers wear none"
            keys.append("carriers")
        if start := value("masks.crew_from"):
            since = f"day {start}" if isinstance(start, int) else start
            text += f". From {since} all the crew wear one{', and nobody else does' * (not shared)}"
            keys.append("crew_from")
        return f"{text} (see {listing([f'masks.{name}' for name in keys])})."

    def check(self, aboard: Aboard) -> None:
        super().check(aboard)
        aboard.places.rooms(self.params.off_in, f"{self.context.label}: masks.off_in")

    def ignores(self, key: str) -> str | None:
        context = self.context
        if key == "air_efficacy" and context.disease is None:
            return NEEDS_AN_OUTBREAK
        if key == "carriers" and context.disease and context.boarding.prevalence is not None:
            return Idle(NOT_BY_PREVALENCE)
        worn = context.has_own_policy or any(getattr(self.params, k) for k in self.switches)
        if key in ("efficacy", "air_efficacy", "off_in") and not worn:
            return Idle("changes nothing, since nobody wears a mask. Set masks.ratio.")
        return None

    def constants(self, aboard: Aboard) -> dict[str, Any]:
        params, rooms = self.params, aboard.ship.rooms
        off = aboard.named(params.off_in, f"{self.context.label}: masks.off_in")
        of_the_crew = np.array([room.crew_only or room.kind == "crew_cabin" for room in rooms])
        of_the_crew[aboard.cabins[aboard.crew]] = True
        return {
            "through_mask": 1 - params.efficacy,
            "air_through_mask": 1 - params.air_efficacy,
            "masks_off": np.stack([off, off & (of_the_crew | (not params.on_duty))], axis=1),
        }

    def begin(self, runs: Runs, earlier: Self | None = None) -> None:
        """A rise that is under way goes on from where it is."""
        super().begin(runs)
        rise = {"from_", "at_cases", "at_share", "target", "step"}
        if earlier and all(getattr(self.params, k) == getattr(earlier.params, k) for k in rise):
            self.began = earlier.began

    def morning(self) -> None:
        super().morning()
        runs, crew, crew_from = self.runs, self.runs.aboard.crew, self.params.crew_from
        days = np.where(self.in_force, runs.day - self.began + 1, 0).tolist()
        counts = {n: head_count(masked_share(self.params, n), len(crew)) for n in set(days)}
        if any(counts.values()):
            runs.masked |= self._ranks < np.array([[counts[n]] for n in days], np.int32)
        if crew_from and runs.day >= self.context.day_number(crew_from):
            runs.masked |= crew

    @cached_property
    def _ranks(self) -> NDArray[np.int32]:
        runs, people = self.runs, len(self.runs.aboard.crew)
        ranks = np.full(runs.masked.shape, people, np.int32)
        for row, random in enumerate(runs.streams("masks")):
            willing = np.ones(people, np.bool_)
            willing[runs.carriers[row]] = self.params.carriers
            order = random.permutation(people)
            ranks[row, order[willing[order]]] = np.arange(np.count_nonzero(willing))
        return ranks
