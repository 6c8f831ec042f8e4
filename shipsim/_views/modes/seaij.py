"""What the SEAIJ mode adds to a report: infection in cabins, the leavers, and R0 by class."""

from collections.abc import Iterator, Sequence

from shipsim._results.findings import mean_of
from shipsim._views.panels import Grid, Panel
from shipsim._views.text.settings import Setting
from shipsim._views.text.wording import percent, with_interval

LABELS = {
    "cases": "Cases",
    "in_room": "Infected in cabins",
    "exposed_leavers": "Exposed leavers",
    "distance": "Distance from the data",
    "r0": "R0",
}
_CURVES = {name: name.title() for name in ("exposed", "asymptomatic", "symptomatic", "isolated")}


def remarks(settings: Sequence[Setting]) -> Iterator[str]:
    """Where people were infected, and by whom."""
    result, found = settings[0].result, settings[0].result["outcomes"]
    if not settings[0].findings.from_posterior:
        yield f"There are {with_interval(found['cases'])} cases."
    if mean_of(result, "exposed_leavers"):
        yield f"{with_interval(found['exposed_leavers'])} people leave the ship while exposed."
    if mean_of(result, "r0") is not None:
        yield f"R0 is {with_interval(found['r0'])}."
    if mean_of(result, "in_room_share") is not None:
        yield (
            f"Cabin mates infect {with_interval(found['in_room'])}, which is "
            f"{with_interval(found['in_room_share'], percent)} of the infections on board."
        )
        yield (
            f"The first carriers infect {with_interval(found['by_carriers_before_onset'])} before "
            f"their symptoms begin, and {with_interval(found['by_carriers_after_onset'])} after."
        )


def panels(settings: Sequence[Setting]) -> Iterator[Panel]:
    """The compartments and R0 by class, for the first setting."""
    from shipsim._views.charts.curves import compartments

    yield compartments(settings[0], _CURVES)
    found = settings[0].result["outcomes"]
    if "in_room_share" in found:
        rows = []
        for who in ("passengers", "crew"):
            for state in ("asymptomatic", "symptomatic"):
                numbers = [with_interval(found[f"{r}_{state}_{who}"]) for r in ("r0", "re")]
                rows.append([f"{state.title()} {who}", *numbers])
        caption = (
            "The infections that a class caused in each stage, over the people who entered the "
            f"class in it{settings[0].which}."
        )
        yield Grid("R0 by class", ["Class", "Before quarantine", "In quarantine"], rows, caption)
