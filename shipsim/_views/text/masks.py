"""Who wears a mask in an outbreak, and where it comes off."""

from collections.abc import Iterator, Sequence
from typing import Any

from shipsim._views.text.settings import Setting
from shipsim._views.text.wording import listing

_PLACE_WORDS = {"cabin": "cabins", "crew_cabin": "cabins", "restaurant": "restaurants"}
_SAID_BY_A_SWEEP = {"masks.off_in", "masks.on_duty", "masks.crew_from"}


def where_worn(settings: Sequence[Setting]) -> Iterator[str]:
    """A sentence for each way in which these settings wear them."""
    masked = [s for s in settings if s.is_outbreak and s.table("daily")["masked"].any()]
    ways = {_way(s): s for s in masked if not _SAID_BY_A_SWEEP & set(s.result["values"])}
    for way, setting in ways.items():
        yield f"In {setting.called}, masks {way}" if len(ways) > 1 else f"Masks {way}"


def _way(setting: Setting) -> str:
    def key(name: str) -> Any:
        return setting.key(f"masks.{name}")

    places = listing([*dict.fromkeys(_PLACE_WORDS.get(word, word) for word in key("off_in"))])
    text = f"come off in {places}" if places else "stay on everywhere, even in bed and at table"
    keys, shared = ["off_in"], any(map(key, ("ratio", "target", "step")))
    if places and key("on_duty"):
        text += ", but crew keep theirs on in passengers' areas"
        keys.append("on_duty")
    # Under a prevalence nobody is picked as a carrier, so those who board infected are like anyone.
    if shared and not key("carriers") and setting.key("boarding.prevalence") is None:
        text += ", and the first carriers wear none"
        keys.append("carriers")
    if start := key("crew_from"):
        since = f"day {start}" if isinstance(start, int) else start
        text += f". From {since} all the crew wear one{'' if shared else ', and nobody else does'}"
        keys.append("crew_from")
    return f"{text} (see {listing([f'masks.{name}' for name in keys])})."
