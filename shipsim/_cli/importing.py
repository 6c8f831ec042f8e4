"""deck import. With no --out, it lists what the files hold and suggests a command."""

import os
import shlex
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from shipsim._base.errors import InputError
from shipsim._cli.options import file_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from shipsim._importing.options import Options
    from shipsim._importing.survey import Layer

_MOST_PLACES = 3
_MOST_PROBLEMS = 8

_MOST_LAYERS = 200
_MOST_COLOURS = 12


def _many(metavar: str, text: str) -> object:
    return Option(metavar=metavar, help=f"{text} Repeatable.")


def import_(
    files: Annotated[
        list[Path],
        Argument(metavar="FILE...", help="PDF, DXF, SVG, WKT or GeoJSON: one, or one a deck."),
    ],
    out: Annotated[
        Path | None, Option(metavar="SHIP.geojson", help="The ship file to write.")
    ] = None,
    layer: Annotated[
        list[str] | None, _many("LAYER=KIND", "What a layer holds: a kind, wall or skip.")
    ] = None,
    label: Annotated[list[str] | None, _many("TEXT=KIND", "The kind of a labelled room.")] = None,
    room: Annotated[
        list[str] | None, _many("PLACE=KIND", "The room around X,Y, or a new one at X1,Y1,X2,Y2.")
    ] = None,
    stairs: Annotated[list[str] | None, _many("X,Y", "Stairs through the decks here.")] = None,
    deck: Annotated[list[int] | None, _many("N", "Each file's deck, in order.")] = None,
    unit: Annotated[
        str | None,
        Option("--unit", metavar="UNIT", help="m, cm, mm, ft, in, or the metres in one unit."),
    ] = None,
    length: Annotated[
        float | None, Option(metavar="METRES", help="The ship's length, which sets the scale.")
    ] = None,
    corridors: Annotated[
        bool, Option("--corridors", help="Make corridors of the space between rooms.")
    ] = False,
    doors: Annotated[bool, Option("--doors", help="Give a door to rooms that lack one.")] = False,
    crew: Annotated[
        int, Option(metavar="N", help="Add decks below for so many crew.", show_default=False)
    ] = 0,
    shift: Annotated[list[str] | None, _many("DECK=X,Y", "Move a deck, in metres.")] = None,
    pages: Annotated[
        str | None, Option(metavar="LIST", help="The pages of a PDF to read, such as 2,5-8.")
    ] = None,
) -> None:
    """Make a ship from drawings. Without --out, list their layers and suggest a command.

    A KIND is cabin, crew_cabin, restaurant, leisure, work, medical, toilet, corridor, stairs,
    lift, door, obstacle, seat or counter. Properties may follow it, as in
    --layer Suites=cabin,capacity=4.
    """
    from shipsim._disk.writing import require_writable
    from shipsim._importing.options import parse_options

    options = parse_options(
        layer=layer or (),
        label=label or (),
        room=room or (),
        stairs=stairs or (),
        deck=deck or (),
        unit=unit,
        length=length,
        corridors=corridors,
        doors=doors,
        crew=crew,
        shift=shift or (),
        pages=pages,
    )
    if out is None:
        if layer or label or room or stairs or corridors or doors or crew or shift:
            raise InputError("Name the ship file to write, with --out SHIP.geojson.")
        given = [word for number in deck or () for word in ("--deck", str(number))]
        given += ["--unit", unit] if unit else ["--length", f"{length:g}"] if length else []
        given += ["--pages", pages] if pages else []
        survey_files(files, options, given)
        return
    if out.suffix.lower() not in (".geojson", ".json"):
        raise InputError(f"--out {out}: a ship file's name must end in .geojson.")
    if out.exists() and any(file.exists() and out.samefile(file) for file in files):
        raise InputError(f"--out {out} would replace the drawing. Choose another name.")
    for path in (out, result_path(out, ".png")):
        require_writable(path)
    _import(files, options, out)


def _import(files: list[Path], options: "Options", out: Path) -> None:
    from shipsim._cli.deck_summary import inspect_ship, marks_of, print_problems, problem_lines
    from shipsim._disk.writing import replacing
    from shipsim._importing.advice import advice
    from shipsim._importing.files import import_files
    from shipsim._importing.formats.read import is_brochure
    from shipsim._ship.geojson.collection import ship_to_geojson
    from shipsim._views.plans.import_pictures import import_picture

    ship, report, backdrop = import_files(files, options, out.stem)
    print(report.text(_MOST_PLACES))
    problems = inspect_ship(ship)
    print_problems(problems[:_MOST_PROBLEMS], report.doubts)
    if len(problems) > _MOST_PROBLEMS:
        print(f"... and {len(problems) - _MOST_PROBLEMS:,} more problems.")
    figure = import_picture(ship, marks_of(ship, problems[:_MOST_PROBLEMS]), backdrop)
    with replacing(out) as scratch:
        scratch.write_text(ship_to_geojson(ship), "utf-8", newline="\n")
    with replacing(result_path(out, ".txt")) as scratch:
        scratch.write_text("\n".join([report.text(), *problem_lines(problems), ""]), "utf-8")
    with replacing(result_path(out, ".png")) as scratch:
        figure.savefig(scratch)
    print(
        f"Ship: {out}\nPicture: {result_path(out, '.png')}\nFull report: {result_path(out, '.txt')}"
    )
    if any(problem.fatal for problem in problems):
        words = advice(ship, problems, options) if not is_brochure(files) else []
        hint = f", or import again with `{' '.join(words)}` added" if words else ""
        print(f"It cannot be walked yet. See `{command_line('deck', 'check', out)}`{hint}.")
    elif any(room.kind.endswith("cabin") for room in ship.rooms):
        own = ["--set", "routines=none"] if ship.defaults.get("routines") else []
        print(f"Next: {command_line('run', 'basic', '--set', f'ship={out}', *own)}")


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
    from shipsim._importing.brochure.reading import read_brochure
    from shipsim._importing.brochure.survey import contents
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
