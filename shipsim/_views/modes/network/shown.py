"""One setting of a network study, as its tables and charts show it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Any

import pandas as pd

from shipsim._views.text.wording import label, mean_of

GROUPS = {"": "All", "_passengers": "Passengers", "_crew": "Crew"}
"""By the ending of their columns' names."""


@dataclass(frozen=True)
class Shown:
    """One entry of the summary's `results`, with its rows."""

    result: Mapping[str, Any]
    runs: pd.DataFrame
    daily: pd.DataFrame
    degrees: pd.DataFrame

    @property
    def name(self) -> str:
        """Its label, with no table before a swept key and no folder before an edge list."""
        values = {key.removeprefix("network."): v for key, v in self.result["values"].items()}
        if "graph" in values:
            values["graph"] = PureWindowsPath(values["graph"]).name  # Splits at either slash.
        return label({**self.result, "values": values})

    @property
    def groups(self) -> dict[str, str]:
        """Passengers and crew are told apart only where there are both."""
        both = all(mean_of(self.result, f"embarked{ending}") for ending in GROUPS)
        return GROUPS if both else {"": GROUPS[""]}
