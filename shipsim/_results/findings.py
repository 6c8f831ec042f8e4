"""What every kind of result has: a summary, tables, and the files that its report needs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, NotRequired, TypedDict

if TYPE_CHECKING:  # A study is designed, and the report's process started, before pandas loads.
    import pandas as pd

RESULT_FORMAT = 1
SUMMARY = "summary.json"
USUAL_FILES = (
    *(SUMMARY, "runs.csv", "daily.csv", "people.csv", "samples.csv", "places.csv", "cabins.csv"),
    *("traffic.csv", "occupancy.csv", "waits.csv", "measures.csv"),
    *("ship.geojson", "report.html", "curve.png"),
)

Sources = Mapping[str, Callable[[], Iterator["pd.DataFrame"]]]
"""For each table, a function that reads it in chunks."""


class Statistics(TypedDict):
    """An outcome over runs. `low` and `high` bound the middle 95%. A fit adds an `estimate`."""

    mean: float | None
    sd: float | None
    low: float | None
    high: float | None
    mean_low: float | None
    mean_high: float | None
    median: NotRequired[float | None]  # The first release stored none.
    estimate: NotRequired[float | None]


class PointResult(TypedDict):
    """One scenario or setting. `values` are its varied keys. A comparison adds the last two."""

    scenario: str
    values: dict[str, Any]
    runs: int
    outcomes: dict[str, Statistics]
    attachments: dict[str, str]
    rank: NotRequired[int | None]
    differences: NotRequired[dict[str, Statistics]]


class Failure(TypedDict):
    """A run that raised an error."""

    scenario: str
    values: dict[str, Any]
    run: int
    error: str


class Provenance(TypedDict):
    """Digests of each mode's code and of each input, and the keys that each point changed."""

    code: dict[str, str]
    inputs: dict[str, str]
    own_code: list[str]
    changes: list[list[Any]]


class Summary(TypedDict):
    """The keys of summary.json that every kind has. The last two are added as it is saved."""

    format: int
    product: str
    version: str
    kind: str
    scenarios: list[dict[str, Any]]
    varied: list[str]
    results: list[PointResult]
    failures: list[Failure]
    notes: list[str]
    provenance: NotRequired[Provenance]
    warnings: NotRequired[list[str]]
    text_columns: NotRequired[dict[str, list[str]]]
    files: NotRequired[dict[str, str]]


@dataclass
class Findings:
    """Each kind of result is a subclass, which narrows the type of `summary`.

    Tables are read in chunks, so that a large one is written without ever being whole.
    """

    kind: ClassVar[str]
    """The name that summary.json stores."""
    files: ClassVar[Sequence[str]] = USUAL_FILES
    """The names that must be free in the folder before any long work begins."""
    instead_of_repeating: ClassVar[str | None] = None
    """If its runs cannot be repeated from it, what a user who wants their contacts can do."""
    from_posterior: ClassVar[bool] = False
    """Whether each run has its own draw of the parameters, given the data."""

    summary: Summary
    sources: Sources
    attachments: Mapping[str, str] = field(default_factory=dict)
    _whole: dict[str, "pd.DataFrame"] = field(default_factory=dict)
    _by_point: dict[str, list["pd.DataFrame"]] = field(default_factory=dict)

    @classmethod
    def from_runs(cls, found: "Gathered") -> "Findings":
        """What this kind makes of a study's runs. By default, that is left to the study."""
        return found

    @property
    def runs_were_accepted(self) -> bool:
        """Whether its runs are the simulations that rejection sampling kept for their nearness."""
        return False

    def table(self, name: str) -> "pd.DataFrame":
        """One table, whole. It is empty if the study has none of that name."""
        import pandas as pd

        if name not in self._whole:
            chunks = list(self.sources[name]()) if name in self.sources else []
            self._whole[name] = pd.concat(chunks, ignore_index=True) if chunks else pd.DataFrame()
        return self._whole[name]

    def chunks(self, name: str) -> Iterator["pd.DataFrame"]:
        """One table, in parts that all have the same columns."""
        return iter([self._whole[name]]) if name in self._whole else self.sources[name]()

    def by_point(self, name: str) -> list["pd.DataFrame"]:
        """A table's rows for each entry of the summary's `results`."""
        if name not in self._by_point:
            table, results = self.table(name), self.summary["results"]
            if table.empty:
                return [table for _ in results]
            groups = dict(iter(table.groupby(["scenario", *self.summary["varied"]], sort=False)))
            labels = [(result["scenario"], *result["values"].values()) for result in results]
            self._by_point[name] = [groups.get(label, table.iloc[:0]) for label in labels]
        return self._by_point[name]

    def settings(self, result: PointResult) -> dict[str, Any]:
        """The resolved scenario behind an entry of `results`, before any key was varied."""
        return next(s for s in self.summary["scenarios"] if s["name"] == result["scenario"])

    def attachment(self, result: PointResult, name: str) -> str | None:
        """The text that a mode attached for an entry of `results`."""
        return self.attachments.get(result["attachments"].get(name, ""))


@dataclass(kw_only=True)
class Gathered(Findings):
    """A study's runs, summarised in the way that all kinds share."""

    runs: Sequence["pd.DataFrame"]
    """Each point's outcomes, indexed by run."""
    listed: bool
    """Whether the settings came as a list."""


def mean_of(result: PointResult, outcome: str = "infection_ratio") -> float | None:
    """The mean of one of a point's outcomes, if it has any."""
    return result["outcomes"][outcome]["mean"] if outcome in result["outcomes"] else None
