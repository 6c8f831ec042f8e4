"""What a file in an earlier format means today.

Only values are kept. Whoever changes a default, or a value in a bundled scenario, adds the former
one here, with a line in the upgrade table of docs/scenarios.md.
"""

from collections.abc import Mapping
from typing import Any

from shipsim._interventions import INTERVENTIONS
from shipsim._params.outbreak import ALIKE
from shipsim._scenario.schema import MAX_DAYS, MAX_RUNS, SCENARIO_FORMAT

FORMER_DEFAULTS: dict[int, dict[str, Any]] = {
    1: {
        "walks": MAX_RUNS,
        "pool_days": MAX_DAYS,
        "outbreak": {"fit_replays": 800},
        "masks": {"off_in": [], "on_duty": False},
        "testing": {"sensitivity": 0.8, "result_days": 0, "first": "symptomatic"},
    }
}
"""By format, the defaults that it had and that today's format has not."""

_FIRST_DISEASE = {
    **{"contact_per_hour": 0.05, "quanta_per_hour": 16, "infectiousness_shape": ALIKE},
    **{"crew_susceptibility": 1, "cabin_weight": 1},
    **{"reported_share": 0.5, "report_delay_days": 0, "stay_in_share": 0},
}
FORMER_DISEASES: dict[int, dict[str, dict[str, Any]]] = {
    1: {"covid-19": _FIRST_DISEASE, "h1n1": _FIRST_DISEASE}
}
"""By format, the values that the bundled diseases had."""

_FIRST_TESTS = (None, 31, 71, 171, 6, 57, 103, 0, 53, 221, 0, 217, 289, 504, 681, 607)
FORMER_BUNDLED: dict[int, dict[str, dict[str, Any]]] = {
    1: {
        "diamond-princess": {
            "runs": 1,
            "walks": None,
            "detail_runs": None,
            "infection": {"distance_m": 1.0},
            "outbreak": {"scale": 1.17, "reported_share": 0}
            | dict.fromkeys(("needs_test", "scale_prior", "fit_replays")),
            "masks": False,
            "testing": {
                "from": "2020-02-05",
                "sensitivity": 0.8,
                "per_day": {f"2020-02-{day:02}": n for day, n in enumerate(_FIRST_TESTS, 4)},
            },
        }
    }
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


def former_defaults(written: Mapping[str, Any], disease: str) -> dict[str, Any]:
    """Those of a scenario's format. They turn on no intervention that it lacks."""
    if (number := earlier_format(written.get("format"))) is None:
        return {}
    absent = {
        name for name, kind in INTERVENTIONS.items() if not (kind.switches or name in written)
    }
    found = {key: value for key, value in FORMER_DEFAULTS[number].items() if key not in absent}
    return found | {"outbreak": found["outbreak"] | FORMER_DISEASES[number].get(disease, {})}
