"""What every kind of result shows: in the report, the terminal and a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator

from shipsim._results.findings import Findings
from shipsim._views.panels import Grid, Panel, Tile
from shipsim._views.text.wording import label

_MOST_FAILURES = 5


class View(ABC):
    """The terminal needs only words, so a view imports Matplotlib where it draws."""

    page_name, page_class = "Report", ""
    """What the terminal calls report.html, and the CSS class of that page's body."""
    uncertainty = "chance between runs"
    """What its intervals show, for the foot of the page."""
    widest_cell: int | None = None
    """In the terminal, wider cells of its table are wrapped."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings

    @abstractmethod
    def title(self) -> str:
        """What was studied. It must read no table."""

    @abstractmethod
    def finding(self) -> Iterable[str]:
        """The answer first, and then what qualifies it."""

    @abstractmethod
    def overview(self) -> Grid:
        """The main table."""

    @abstractmethod
    def panels(self) -> Iterator[Panel]:
        """The report's pictures and tables, in order. Each is drawn as it is reached."""

    def sentences(self) -> list[str]:
        """All that stands at the head of the report."""
        return list(self.finding())

    def tiles(self) -> list[Tile]:
        """The leading figures, if it has any beside its finding."""
        return []

    def is_doubted(self) -> bool:
        """Whether its first sentence should look like a warning."""
        return False

    def printed(self) -> list[str | Grid]:
        """What the terminal shows under the title."""
        return [self.overview(), *self.sentences()]

    def warnings(self) -> list[str]:
        """The runs that failed, and anything else that should lower trust in the result."""
        failures = self.findings.summary["failures"]
        lines = [f"Run {f['run']} of {label(f)} failed: {f['error']}" for f in failures]
        if len(lines) > _MOST_FAILURES:
            lines[_MOST_FAILURES:] = [
                f"{len(lines) - _MOST_FAILURES} more failed: see summary.json."
            ]
        return lines + self.findings.summary.get("warnings", [])
