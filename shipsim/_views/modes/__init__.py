"""What each mode adds to a report. A mode's module has its name, and any of these:

`LABELS`: a heading for each outcome that is worth a column in a table.
`get_ready(scenario)`: work that can be done while the runs go on.
`assumptions(findings, settings)`: sentences that qualify any study, given the mode's settings.
`remarks(findings, point)`: sentences about one entry of the summary's `results`.
`panels(findings, points)`: pictures and tables, given the numbers of all the mode's entries.
"""

from importlib import import_module
from types import ModuleType


def view_of(mode: str) -> ModuleType:
    """The module that presents a mode."""
    return import_module(f"{__name__}.{mode}")
