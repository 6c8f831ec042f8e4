"""The deck commands: make, show, check and import."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option, Typer

from shipsim._base.errors import InputError
from shipsim._cli.importing import command_line, import_, result_path
from shipsim._cli.options import file_name

if TYPE_CHECKING:
    from shipsim._ship.plan import Ship
    from shipsim._views.plans.whole_ship import Mark

app = Typer(no_args_is_help=True, rich_markup_mode=None, help="Make, import, draw and check plans.")
app.command("import")(import_)

ShipName = Annotated[str, Argument(metavar="SHIP", help="A bundled name or a GeoJSON file.")]
Picture = Annotated[
    Path | None,
    Option(metavar="FILE", help="A .png, .svg or .pdf file, or a folder. Default: in results/."),
]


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
    from shipsim._cli.deck_summary import inspect_ship, print_problems
    from shipsim._disk.writing import replacing, require_writable
    from shipsim._making.make import make_ship
    from shipsim._ship.geojson.collection import ship_to_geojson

    if out.suffix.lower() not in (".geojson", ".json"):
        raise InputError(f"--out {out}: a ship file's name must end in .geojson.")
    require_writable(out)
    ship = make_ship(passengers=passengers, crew=crew, ship_class=ship_class, length_m=length)
    print_problems(inspect_ship(ship))
    with replacing(out) as scratch:
        scratch.write_text(ship_to_geojson(ship), "utf-8", newline="\n")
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
    from shipsim._cli.deck_summary import inspect_ship, marks_of, print_problems
    from shipsim._ship.load import load_ship

    loaded = load_ship(ship)
    path = _picture_path(out, loaded.name, "check")
    problems = inspect_ship(loaded)
    print_problems(problems)
    _recall_doubts(Path(ship))
    if problems or out:
        print(f"Picture: {_draw(loaded, marks_of(loaded, problems), path)}")
    if any(problem.fatal for problem in problems):
        raise Exit(2)


def _recall_doubts(ship: Path) -> None:
    """A ship file holds nothing of its drawing, so only the import's report can tell of them."""
    from shipsim._importing.report import lists_doubts

    report = result_path(ship, ".txt")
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
    from shipsim._disk.writing import replacing
    from shipsim._views.plans.whole_ship import ship_picture

    with replacing(path) as scratch:
        ship_picture(ship, marks, rulers=True).savefig(scratch)
    return path
