"""The deck commands: make, show, check and import."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option, Typer

from shipsim._base.errors import InputError
from shipsim._cli.options import file_name
from shipsim._disk.writing import command_line, replacing, require_writable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from shipsim._importing.options import Options
    from shipsim._importing.survey import Layer
    from shipsim._ship.checks import Problem
    from shipsim._ship.layout import Layout
    from shipsim._ship.plan import Ship
    from shipsim._views.plans.whole_ship import Mark

_MOST_PLACES = 3
_MOST_PROBLEMS = 8

_MOST_LAYERS = 200
_MOST_COLOURS = 12

app = Typer(no_args_is_help=True, rich_markup_mode=None, help="Make, import, draw and check plans.")

ShipName = Annotated[str, Argument(metavar="SHIP", help="A bundled name or a GeoJSON file.")]
Picture = Annotated[
    Path | None,
    Option(metavar="FILE", help="A .png, .svg or .pdf file, or a folder. Default: in results/."),
]


def _many(metavar: str, text: str) -> object:
    return Option(metavar=metavar, help=f"{text} Repeatable.")


@app.command("import")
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
        _survey(files, options, given)
        return
    _require_a_ship_file(out)
    if out.exists() and any(file.exists() and out.samefile(file) for file in files):
        raise InputError(f"--out {out} would replace the drawing. Choose another name.")
    for path in (out, _result_path(out, ".png")):
        require_writable(path)
    _import(files, options, out)


def _import(files: list[Path], options: "Options", out: Path) -> None:
    from shipsim._importing.build import import_files
    from shipsim._importing.formats.read import is_brochure
    from shipsim._importing.survey import advice
    from shipsim._views.plans.import_pictures import import_picture

    ship, report, backdrop = import_files(files, options, out.stem)
    print(report.text(_MOST_PLACES))
    problems = _inspect_ship(ship)
    _print_problems(problems[:_MOST_PROBLEMS], report.doubts)
    if len(problems) > _MOST_PROBLEMS:
        print(f"... and {len(problems) - _MOST_PROBLEMS:,} more problems.")
    figure = import_picture(ship, _marks_of(ship, problems[:_MOST_PROBLEMS]), backdrop)
    _save_ship(ship, out)
    picture, full_report = _result_path(out, ".png"), _result_path(out, ".txt")
    with replacing(full_report) as scratch:
        scratch.write_text("\n".join([report.text(), *_problem_lines(problems), ""]), "utf-8")
    _save_figure(figure, picture)
    print(f"Ship: {out}\nPicture: {picture}\nFull report: {full_report}")
    if any(problem.fatal for problem in problems):
        words = advice(ship, problems, options) if not is_brochure(files) else []
        hint = f", or import again with `{' '.join(words)}` added" if words else ""
        print(f"It cannot be walked yet. See `{command_line('deck', 'check', out)}`{hint}.")
    elif any(room.kind.endswith("cabin") for room in ship.rooms):
        own = ["--set", "routines=none"] if ship.defaults.get("routines") else []
        print(f"Next: {command_line('run', 'basic', '--set', f'ship={out}', *own)}")


def _result_path(path: Path, ending: str, stage: str = "import") -> Path:
    """Where a picture or a report about a file goes."""
    return Path("results", file_name(path.stem, stage) + ending)


def _survey(files: list[Path], options: "Options", given: list[str]) -> None:
    """`given` has the options that the suggested command keeps."""
    from shipsim._importing.formats.read import is_brochure, read_drawings
    from shipsim._importing.survey import survey
    from shipsim._views.plans.import_pictures import survey_picture

    if is_brochure(files):
        _survey_brochure(files, options, given)
        return
    found = survey(read_drawings(files), options)
    unit = "m" if found.in_metres else "units"
    extent = [f"x ({unit})", f"y ({unit})"]
    header = ["Layer", "Outlines", "Lines", "Points", "Labels", *extent, "Kind"]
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
    picture = _result_path(files[0], ".png", "layers")
    _save_figure(figure, picture)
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


@app.command()
def make(
    passengers: Annotated[int, Option(metavar="N", help="With the crew, 20 to 10,000 people.")],
    crew: Annotated[int, Option(metavar="N", help="The number of crew.")],
    out: Annotated[Path, Option(metavar="SHIP.geojson", help="The ship file to write.")],
    ship_class: Annotated[
        str | None,
        Option(
            "--class",
            metavar="CLASS",
            help="expedition, river, ferry or cruise. Default: by the head count.",
        ),
    ] = None,
    length: Annotated[
        float | None, Option(metavar="METRES", help="Default: as on real ships for so many.")
    ] = None,
) -> None:
    """Make a plausible ship, with its routines, from a head count."""
    from shipsim._making.make import make_ship

    _require_a_ship_file(out)
    require_writable(out)
    ship = make_ship(passengers=passengers, crew=crew, ship_class=ship_class, length_m=length)
    _print_problems(_inspect_ship(ship))
    _save_ship(ship, out)
    print(f"Ship: {out}\nSee it: {command_line('deck', 'show', out)}")
    run = command_line("run", "basic", "--set", f"ship={out}", "--set", "routines=none")
    print(f"Sail it on its own routines: {run}")


@app.command()
def show(ship: ShipName, out: Picture = None) -> None:
    """Draw a ship's decks."""
    from shipsim._ship.load import load_ship

    loaded = load_ship(ship)
    print(f"Picture: {_draw(loaded, (), _picture_path(out, loaded.name))}")


@app.command()
def check(ship: ShipName, out: Picture = None) -> None:
    """List all of a ship's problems, and mark them on a picture."""
    from shipsim._ship.load import load_ship

    loaded = load_ship(ship)
    path = _picture_path(out, loaded.name, "check")
    problems = _inspect_ship(loaded)
    _print_problems(problems)
    _recall_doubts(Path(ship))
    if problems or out:
        print(f"Picture: {_draw(loaded, _marks_of(loaded, problems), path)}")
    if any(problem.fatal for problem in problems):
        raise Exit(2)


def _recall_doubts(ship: Path) -> None:
    """A ship file holds nothing of its drawing, so only the import's report can tell of them."""
    from shipsim._importing.report import lists_doubts

    report = _result_path(ship, ".txt")
    with suppress(OSError, UnicodeError):
        if ship.is_file() and lists_doubts(report.read_text("utf-8")):
            print(f"This check cannot settle the import's doubts about the drawing: see {report}.")


def _picture_path(out: Path | None, *words: str) -> Path:
    if out is None or out.is_dir() or not out.suffix:
        return (out or Path("results")) / f"{file_name(*words)}.png"
    if out.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"--out {out}: a picture's name must end in .png, .svg or .pdf.")
    return out


def _draw(ship: "Ship", marks: Sequence["Mark"], path: Path) -> Path:
    from shipsim._views.plans.whole_ship import ship_picture

    _save_figure(ship_picture(ship, marks, rulers=True), path)
    return path


def _save_figure(figure: "Figure", path: Path) -> None:
    with replacing(path) as scratch:
        figure.savefig(scratch)


def _require_a_ship_file(out: Path) -> None:
    if out.suffix.lower() not in (".geojson", ".json"):
        raise InputError(f"--out {out}: a ship file's name must end in .geojson.")


def _save_ship(ship: "Ship", out: Path) -> None:
    from shipsim._ship.geojson.collection import ship_to_geojson

    with replacing(out) as scratch:
        scratch.write_text(ship_to_geojson(ship), "utf-8", newline="\n")


def _inspect_ship(ship: "Ship") -> list["Problem"]:
    """Print a ship's size and rooms, and return its problems."""
    from shipsim._cli.terminal import meter
    from shipsim._ship.checks import find_problems
    from shipsim._ship.layout import layout_of
    from shipsim._ship.plan import ROOM_KINDS, SEATLESS_KINDS

    with meter():
        layout = layout_of(ship)
        problems = find_problems(layout)
        problems += _shortages(layout, sound=not any(problem.fatal for problem in problems))
    left, bottom, right, top = ship.bounds
    print(f"{ship.name}: {len(ship.decks)} deck(s), {right - left:.1f} x {top - bottom:.1f} m")
    for kind in ROOM_KINDS:
        if rooms := [i for i, room in enumerate(ship.rooms) if room.kind == kind]:
            places = f" with room for {layout.spots.capacity[rooms].sum():,}"
            places = "" if kind in SEATLESS_KINDS else places
            area = sum(ship.rooms[i].polygon.area for i in rooms)
            print(f"  {len(rooms):5,} {kind}{places}, {area:,.0f} m2")
    return problems


def _shortages(layout: "Layout", sound: bool) -> list["Problem"]:
    """A ship with routines of its own is judged by their sittings."""
    from shipsim._ship.checks import find_shortages

    found = find_shortages(layout)
    lacks_rooms = any(problem.point.is_empty for problem in found)
    if lacks_rooms or not (sound and layout.ship.defaults.get("routines")):
        return found
    from shipsim._crowd.sittings import find_full_sittings

    return list(find_full_sittings(layout))


def _problem_lines(problems: list["Problem"]) -> list[str]:
    """A numbered line for each."""
    return [
        f"{number}. {'Error' if problem.fatal else 'Warning'}: {problem.message}"
        for number, problem in enumerate(problems, 1)
    ]


def _print_problems(problems: list["Problem"], doubts: int = 0) -> None:
    """Say what they are. A ship is not called sound while an import has doubts about it."""
    sound = "No problems: every room can be reached."
    if doubts:
        sound = "The rooms that were found can all be reached, "
        sound += f"but check the {doubts} doubt(s) above."
    print("\n".join(_problem_lines(problems)) or sound)


def _marks_of(ship: "Ship", problems: list["Problem"]) -> list["Mark"]:
    """Where the problems' numbers go on a picture."""
    numbered = ((n, p) for n, p in enumerate(problems, 1) if p.deck in ship.decks)
    return [(p.deck, p.point.x, p.point.y, str(n)) for n, p in numbered if not p.point.is_empty]
