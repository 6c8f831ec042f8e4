"""deck show and deck check."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option, Typer

from shipsim._cli.options import file_name
from shipsim._errors import InputError

if TYPE_CHECKING:
    from shipsim._ship.plan import Ship
    from shipsim._views.decks import Mark

app = Typer(no_args_is_help=True, rich_markup_mode=None, help="Draw and check ships' plans.")

ShipName = Annotated[str, Argument(metavar="SHIP", help="A bundled name or a GeoJSON file.")]
Picture = Annotated[
    Path | None,
    Option(metavar="FILE", help="A .png, .svg or .pdf file, or a folder. Default: in results/."),
]


@app.command()
def show(ship: ShipName, out: Picture = None) -> None:
    """Draw a ship's decks."""
    from shipsim._ship.load import load_ship

    loaded = load_ship(ship)
    print(f"Picture: {_draw(loaded, (), _picture_path(out, loaded.name))}")


@app.command()
def check(ship: ShipName, out: Picture = None) -> None:
    """List all of a ship's problems, and mark them on a picture."""
    from shipsim._cli.terminal import meter
    from shipsim._ship.checks import find_problems
    from shipsim._ship.layout import layout_of
    from shipsim._ship.load import load_ship
    from shipsim._ship.plan import PASSAGE_KINDS, ROOM_KINDS

    loaded = load_ship(ship)
    path = _picture_path(out, loaded.name, "check")
    with meter():
        layout = layout_of(loaded)
        problems = find_problems(layout)
    left, bottom, right, top = loaded.bounds
    print(f"{loaded.name}: {len(loaded.decks)} deck(s), {right - left:.1f} x {top - bottom:.1f} m")
    for kind in ROOM_KINDS:
        if rooms := [i for i, room in enumerate(loaded.rooms) if room.kind == kind]:
            places = f" with room for {layout.spots.capacity[rooms].sum():,}"
            print(f"  {len(rooms):5,} {kind}{'' if kind in PASSAGE_KINDS else places}")
    for number, problem in enumerate(problems, 1):
        print(f"{number}. {'Error' if problem.fatal else 'Warning'}: {problem.message}")
    if not problems:
        print("No problems: every room can be reached.")
    if problems or out:
        marks = [(p.deck, p.point.x, p.point.y, str(n)) for n, p in enumerate(problems, 1)]
        print(f"Picture: {_draw(loaded, [m for m in marks if m[0] in loaded.decks], path)}")
    if any(problem.fatal for problem in problems):
        raise Exit(2)


def _picture_path(out: Path | None, *words: str) -> Path:
    if out is None or out.is_dir() or not out.suffix:
        return (out or Path("results")) / f"{file_name(*words)}.png"
    if out.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"--out {out}: a picture's name must end in .png, .svg or .pdf.")
    return out


def _draw(ship: "Ship", marks: Sequence["Mark"], path: Path) -> Path:
    from shipsim._files import replacing
    from shipsim._views.decks import ship_picture

    with replacing(path) as scratch:
        ship_picture(ship, marks).savefig(scratch)
    return path
