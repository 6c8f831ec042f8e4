"""deck import."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from shipsim._base.errors import InputError
from shipsim._cli.import_survey import command_line, result_path, survey_files

if TYPE_CHECKING:
    from shipsim._importing.options import Options

_MOST_PLACES = 3
_MOST_PROBLEMS = 8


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
    from shipsim._importing.build import import_files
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
