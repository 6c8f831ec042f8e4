"""What a file in an earlier format means today.

Only values are kept. Whoever changes a default, or a value in a bundled scenario, adds the former
one here, with a line in the upgrade table of docs/scenarios.md.
"""

from typing import Any

from shipsim._scenario.schema import MAX_RUNS, SCENARIO_FORMAT

FORMER_DEFAULTS: dict[int, dict[str, Any]] = {
    1: {"walks": MAX_RUNS, "masks": {"off_in": []}},
}
"""By format, the defaults that it had and that today's format has not."""

FORMER_BUNDLED: dict[int, dict[str, dict[str, Any]]] = {
    1: {
        "diamond-princess": {
            "runs": 1,
            "walks": None,
            "detail_runs": None,
            "infection": {"distance_m": 1.0},
            "outbreak": {"scale": 1.17},
        }
    },
}
"""By format, the values that a bundled scenario gives as a `base`. None means that it had none."""

UNSTATED = (
    "{label} sets outbreak.scale but states no format, so it gets today's defaults. If that scale "
    "was fitted under format 1, put `format = 1` on its first line, or fit again. Otherwise put "
    f"`format = {SCENARIO_FORMAT}` there."
)


def earlier_format(stated: Any) -> int | None:
    """The format meant by a file's value, if it is an earlier one."""
    return next((n for n in FORMER_DEFAULTS if str(stated).strip() in (f"{n}", f"{n}.0")), None)
