"""One line of a person's day."""

from typing import NamedTuple


class Action(NamedTuple):
    """One line of a schedule: at this time, set out for this place.

    Attributes:
        time_s: Seconds since midnight.
        place: A room's name, kind or use, or a tuple of them. "cabin" is one's own.
        together: Whether to sit with a cabin mate who is there.
        serve: Whether to stand among the seats, as staff do, and take none.
        stay_s: If above 0, go however late it is, and stay at least this long.
    """

    time_s: float
    place: str | tuple[str, ...]
    together: bool = False
    serve: bool = False
    stay_s: float = 0.0
