"""What some work will take, to within a factor of two or so."""

from dataclasses import dataclass, fields

WALK_S = 0.55e-3
"""For one person and day, on one core."""
_NUMBER_BYTES = 8
_LABEL_BYTES = 30
"""The scenario's name and the date, which only the CSV files hold."""


@dataclass(frozen=True)
class Cost:
    """Costs add up."""

    seconds: float = 0
    """Of one core, for work that workers can share."""
    lone_seconds: float = 0
    """For work that one process does alone."""
    table_bytes: float = 0
    """The result's CSV files."""
    piece_bytes: float = 0
    """The finished runs, which are kept until the tables are written."""
    cache_bytes: float = 0
    on_time: tuple[str, ...] = ()
    """Sentences to add if it takes long."""
    on_size: tuple[str, ...] = ()
    """Sentences to add if it is large."""

    def __add__(self, other: "Cost") -> "Cost":
        sums = [getattr(self, field.name) + getattr(other, field.name) for field in fields(self)]
        return Cost(*(tuple(dict.fromkeys(s)) if isinstance(s, tuple) else s for s in sums))  # type: ignore[arg-type]


def of_rows(rows: float, columns: int, characters: float) -> Cost:
    """A table whose columns take so many characters each, in the mean."""
    return Cost(
        table_bytes=rows * (_LABEL_BYTES + columns * characters),
        piece_bytes=rows * columns * _NUMBER_BYTES,
    )
