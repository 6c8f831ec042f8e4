"""deck import with no --out: what the files hold, and a command to start from."""

import os
import shlex
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING

from shipsim._cli.options import file_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from shipsim._importing.options import Options
    from shipsim._importing.survey import Layer

_MOST_LAYERS = 200
_MOST_COLOURS = 12


def survey_files(files: list[Path], options: "Options", given: list[str]) -> None:
    """`given` has the options that the suggested command keeps."""
    from shipsim._importing.formats.read import is_brochure

    (_survey_brochure if is_brochure(files) else _survey)(files, options, given)


def result_path(path: Path, ending: str, stage: str = "import") -> Path:
    """Where a picture or a report about a file goes."""
    return Path("results", file_name(path.stem, stage) + ending)


def command_line(*words: str | Path) -> str:
    """A line to paste into this system's shell."""
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join(["shipsim", *map(str, words)])


def _survey(files: list[Path], options: "Options", given: list[str]) -> None:
    from shipsim._importing.formats.read import read_drawings
    from shipsim._importing.survey import survey
    from shipsim._views.plans.import_pictures import survey_picture

    found = survey(read_drawings(files), options)
    unit = "m" if found.in_metres else "units"
    header = [
        "Layer",
        "Outlines",
        "Lines",
        "Points",
        "Labels",
        f"x ({unit})",
        f"y ({unit})",
        "Kind",
    ]
    rows = [_row(layer) for layer in found.layers]
    widths = [max(map(len, column)) for column in zip(header, *rows[:_MOST_LAYERS], strict=True)]
    for name, *cells in (header, *rows[:_MOST_LAYERS]):
        print(name.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), sep="  ")
    if len(rows) > _MOST_LAYERS:
        print(f"... and {len(rows) - _MOST_LAYERS:,} more layers.")
    for layer in found.layers[:_MOST_LAYERS]:
        if colours := layer.colours.most_common(_MOST_COLOURS):
            print(f"Colours in {layer.name}: " + ", ".join(f"{c} ({n:,})" for c, n in colours))
    if found.notes:
        print(found.notes)
    figure = survey_picture(found, ", ".join(file.name for file in files))
    _suggest(files, figure, None if found.options is None else [*found.options, *given])


def _survey_brochure(files: list[Path], options: "Options", given: list[str]) -> None:
    from shipsim._importing.brochure.reading import contents, read_brochure
    from shipsim._importing.survey import GUESSED_LENGTH
    from shipsim._views.plans.import_pictures import brochure_picture

    brochure = read_brochure(files, options)
    print(contents(brochure))
    if not (options.length_m or options.unit_m):
        given = ["--length", str(brochure.likely_length_m()), *given]
        brochure.report.say("Doubtful", GUESSED_LENGTH)
    print(brochure.report.text())
    _suggest(files, brochure_picture(brochure), given)


def _suggest(files: list[Path], figure: "Figure", words: list[str] | None) -> None:
    from shipsim._disk.writing import replacing

    picture = result_path(files[0], ".png", "layers")
    with replacing(picture) as scratch:
        figure.savefig(scratch)
    out = Path(f"{file_name(files[0].stem)}.geojson")
    out = out.with_stem(f"{out.stem}-ship") if out.exists() else out
    print(f"Picture: {picture}")
    if words is None:
        print("No layers were found that go round rooms. Close the outlines, or check the scale.")
        return
    print("Start from:")
    print(" ", command_line("deck", "import", *files, *words, "--out", out))


def _row(layer: "Layer") -> list[str]:
    import shapely

    counts = [layer.count(form) for form in (shapely.Polygon, shapely.LineString, shapely.Point)]
    counts.append(len(layer.items) - sum(counts))
    left, bottom, right, top = shapely.total_bounds([item.shape for item in layer.items])
    extent = [f"{left:.1f} to {right:.1f}", f"{bottom:.1f} to {top:.1f}"]
    last = ["", "", "(hidden)"] if layer.hidden else [*extent, layer.kind or ""]
    return [layer.name, *(f"{count:,}" for count in counts), *last]
