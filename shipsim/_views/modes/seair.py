"""What the SEAIR mode adds to a report: R0 and Re, their sensitivity, and Re over a sweep."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from shipsim._results.findings import mean_of
from shipsim._views.panels import Panel, Picture
from shipsim._views.text.settings import Setting
from shipsim._views.text.wording import amount

LABELS = {"r0": "R0", "re": "Re in quarantine", "evacuated": "Evacuated"}
_CURVES = {name: name.title() for name in ("exposed", "asymptomatic", "symptomatic", "evacuated")}


def remarks(settings: Sequence[Setting]) -> Iterator[str]:
    """Whether quarantine would stop the spread, and how many are taken off."""
    result = settings[0].result
    r0, re = mean_of(result, "r0"), mean_of(result, "re") or 0
    verdict = "above 1, so quarantine does not" if re > 1 else "at most 1, so quarantine would"
    yield f"R0 is {amount(r0)}. Re in quarantine is {amount(re)}: {verdict} stop the spread."
    yield f"The evacuated number {amount(mean_of(result, 'evacuated'))}."


def panels(settings: Sequence[Setting]) -> Iterator[Panel]:
    """Re across any sweep, and then the course and the sensitivity at one setting."""
    from shipsim._views.charts.curves import compartments
    from shipsim._views.charts.sweeps import sweep_picture

    swept = settings[0].findings.summary["varied"]
    if swept:
        caption = "Re in quarantine. Where it is under 1 (a dashed line), an outbreak dies out."
        yield replace(sweep_picture(settings, "re", "Re", threshold=1), caption=caption)
    setting = settings[len(settings) // 2 if swept else 0]
    yield compartments(setting, _CURVES)
    yield _sensitivity(setting)


def _sensitivity(setting: Setting) -> Picture:
    from shipsim._views import style
    from shipsim._views.charts.curves import chart

    table = setting.table("sensitivity")
    indices = table.groupby("parameter")[["r0", "re"]].mean().fillna(0).sort_values("r0")
    figure, ax = chart("Sensitivity of the reproduction number", "Sensitivity index", height_in=4.8)
    rows = np.arange(len(indices))
    bars = {
        "R0": ax.barh(rows + 0.2, indices["r0"], 0.38, color=style.BLUE),
        "Re in quarantine": ax.barh(rows - 0.2, indices["re"], 0.38, color=style.ORANGE),
    }
    for series in bars.values():
        ax.bar_label(series, fmt="%.2f", padding=2, fontsize=7, color=style.INK)
    ax.set_yticks(rows, indices.index)
    ax.grid(False)
    ax.axvline(0, color=style.GREY, linewidth=0.8)
    ax.margins(x=0.08, y=0.01)
    style.add_legend(ax, bars, loc="lower right")
    caption = (
        "The change in the number, in per cent, when a parameter rises by one per cent"
        f"{setting.which}."
    )
    return Picture("sensitivity", "What the spread depends on", caption, figure)
