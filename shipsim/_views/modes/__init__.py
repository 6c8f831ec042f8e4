"""What each mode adds to a report. A mode's module has its name, and any of these:

`LABELS`: a heading for each outcome that is worth a column in a table.
`get_ready(scenario)`: work that can be done while the runs go on.
`assumptions(settings)`: sentences that qualify any study, given all the mode's settings.
`remarks(settings)`: sentences about a run or a fit, which has just one setting.
`panels(settings)`: pictures and tables.
"""

from importlib import import_module
from types import ModuleType


def mode_view(mode: str) -> ModuleType:
    """The module that presents a mode."""
    return import_module(f"{__name__}.{mode}")
