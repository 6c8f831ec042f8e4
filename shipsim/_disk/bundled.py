"""Finding the scenarios and ships that come with the package."""

from pathlib import Path
from typing import Literal

from shipsim._base.errors import InputError, suggest

Kind = Literal["scenario", "ship"]

_PACKAGE = Path(__file__).parents[1]
# A wheel holds the data inside the package, and a checkout beside it.
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent
_PATTERNS = {"scenario": "scenarios/*.toml", "ship": "decks/*.geojson"}


def bundled(kind: Kind) -> dict[str, Path]:
    """The bundled files of one kind, by name."""
    return {path.stem: path for path in sorted(_ROOT.glob(_PATTERNS[kind]), key=lambda p: p.stem)}


def bundled_table(name: str) -> Path:
    """A table of published figures that the bundled scenarios use."""
    return _ROOT / "scenarios" / "data" / name


def locate(kind: Kind, name_or_path: str | Path) -> Path:
    """The file meant by a bundled name or a path."""
    known = bundled(kind)
    if isinstance(name_or_path, str) and name_or_path in known:
        return known[name_or_path]
    path = Path(name_or_path).expanduser()
    if path.is_file():
        return path
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give a {kind} file or a bundled {kind}'s name.")
    raise InputError(
        f"There is no {kind} file or bundled {kind} named {str(name_or_path)!r}. "
        + suggest(path.stem, known)
    )
