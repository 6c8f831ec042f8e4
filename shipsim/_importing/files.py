"""Importing files: a brochure is read by its labels, and any other drawing by its layers."""

from collections.abc import Sequence
from pathlib import Path

from shipsim._base.errors import InputError
from shipsim._importing.build import import_ship
from shipsim._importing.finishing import Imported
from shipsim._importing.formats.read import is_brochure, read_drawings
from shipsim._importing.options import Options


def import_files(paths: Sequence[Path], options: Options, name: str) -> Imported:
    """Make a ship of some files."""
    if is_brochure(paths):
        from shipsim._importing.brochure.build import import_brochure
        from shipsim._importing.brochure.reading import read_brochure

        return import_brochure(read_brochure(paths, options), options, name)
    if options.pages:
        raise InputError("--pages chooses the pages of a PDF. Leave it out.")
    return import_ship(read_drawings(paths), options, name)
