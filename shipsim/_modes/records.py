"""What a mode returns."""

from dataclasses import dataclass, field

from numpy.typing import ArrayLike

Columns = dict[str, ArrayLike]


@dataclass(frozen=True)
class RunRecord:
    """What one run found."""

    outcomes: dict[str, float]
    """A row of runs.csv: `infection_ratio`, `infected`, then the mode's own. NaN means none."""
    tables: dict[str, Columns]
    """Rows kept run by run. `daily` has `day`, `infection_ratio` and `infected`."""
    tallies: dict[str, Columns] = field(default_factory=dict)
    """Tables kept only as a mean over runs: the last column, by the values of the others."""
