"""Finding the scenarios, ships and diseases that come with the package."""

from pathlib import Path
from typing import Any, Literal

from shipsim._base.errors import InputError, suggest

Kind = Literal["scenario", "ship", "disease"]

_PACKAGE = Path(__file__).parents[1]
# A wheel holds the data inside the package, and a checkout beside it.
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent
_PATTERNS = {
    "scenario": "scenarios/*.toml",
    "ship": "decks/*.geojson",
    "disease": "diseases/*.toml",
}
_OTHER_NAMES = {
    **dict.fromkeys(("covid-19", "covid19", "covid"), "covid-19"),
    **dict.fromkeys(("h1n1", "influenza", "flu"), "h1n1"),
    **dict.fromkeys(("norovirus", "noro"), "norovirus"),
}


class _AnyCase(frozenset[str]):
    def __contains__(self, word: object) -> bool:
        return super().__contains__(str(word).strip().lower())


DISEASE_NAMES = _AnyCase(_OTHER_NAMES)
"""Every word for a bundled disease."""


def usual_name(word: Any) -> Any:
    """A bundled disease's own name for any of its others. Anything else is left as it is."""
    return _OTHER_NAMES.get(str(word).strip().lower(), word)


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
    shown = path.name if kind == "disease" and not path.suffix else str(name_or_path)
    raise InputError(
        f"There is no {kind} file or bundled {kind} named {shown!r}. " + suggest(path.stem, known)
    )
