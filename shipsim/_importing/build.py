"""The path from files to a ship. A brochure is read by its labels, any other drawing by layers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely
from shapely import Polygon
from shapely.geometry import mapping

from shipsim._base.errors import InputError
from shipsim._importing.decks.frame import to_common_frame
from shipsim._importing.decks.sorting import sort_items
from shipsim._importing.decks.stairs import join_shafts, place_stairs
from shipsim._importing.finishing import Imported, finished
from shipsim._importing.formats.drawing import Drawing
from shipsim._importing.formats.read import is_brochure, read_drawings
from shipsim._importing.options import Options
from shipsim._importing.report import Report
from shipsim._importing.rooms import naming, overlaps
from shipsim._importing.rooms.deck import Deck, polygons
from shipsim._importing.rooms.doors import add_doors, read_doors
from shipsim._importing.rooms.outlines import divide_bands, read_outlines, trim_walls
from shipsim._ship.geojson.collection import parse_ship


def import_files(paths: Sequence[Path], options: Options, name: str) -> Imported:
    """Make a ship of some files."""
    if is_brochure(paths):
        from shipsim._importing.brochure.build import import_brochure
        from shipsim._importing.brochure.reading import read_brochure

        return import_brochure(read_brochure(paths, options), options, name)
    if options.pages:
        raise InputError("--pages chooses the pages of a PDF. Leave it out.")
    return import_ship(read_drawings(paths), options, name)


def import_ship(drawings: list[Drawing], options: Options, name: str) -> Imported:
    """Make a ship of drawings, which are used up."""
    report, files = Report(), ", ".join(str(drawing.path) for drawing in drawings)
    sort_items(drawings, options, report)
    no_rooms = InputError(
        f"{files}: no rooms were found. Run `shipsim deck import` on it with no options to list "
        "the layers, then say which hold rooms or walls, with --layer LAYER=KIND. Check the scale."
    )
    if not (options.labels or options.rooms or any(i.kind for d in drawings for i in d.items)):
        raise no_rooms
    try:
        items = to_common_frame(drawings, options, report)
        numbers = sorted({item.deck for item in items if item.deck is not None})
        decks = [Deck(n, report, [item for item in items if item.deck == n]) for n in numbers]
        decks = _build(decks, options)
        features = [feature for deck in decks for feature in _features(deck)]
    except shapely.GEOSException as error:
        raise InputError(
            f"{files}: the shapes are too tangled to repair ({error}). Leave out the layers "
            "that hold no rooms, with --layer LAYER=skip."
        ) from None
    if not decks:
        raise no_rooms
    ship = parse_ship({"name": name, "features": features}, files)
    # A ship file that is imported again keeps its own routines, or its lack of them.
    ship = replace(ship, defaults=next((d.defaults for d in drawings if d.defaults), {}))
    ship = finished(ship, options, report, not any(drawing.is_ship for drawing in drawings))
    return Imported(ship, report, [item for item in items if not item.kind and not item.text])


def _build(decks: list[Deck], options: Options) -> list[Deck]:
    for deck in decks:
        read_outlines(deck)
        overlaps.drop_copies(deck)
        overlaps.hollow_obstacles(deck)
        divide_bands(deck)
        naming.read_labels(deck)
    naming.apply_labels(decks, options.labels)
    naming.apply_rooms(decks, options.rooms)
    for deck in decks:
        if not deck.rooms:
            deck.report.say("Left out", f"Deck {deck.number}, which has no rooms")
    decks = [deck for deck in decks if deck.rooms]
    for deck in decks:
        naming.guess_kinds(deck)
        overlaps.drop_private_toilets(deck)
        if options.corridors:
            overlaps.derive_corridors(deck)
    place_stairs(decks, options.stairs)
    for deck in decks:
        overlaps.share_floor(deck)
        trim_walls(deck)
        read_doors(deck)
        add_doors(deck, options.doors)
    for kind in ("stairs", "lift"):
        join_shafts(decks, kind)
    for deck in decks:
        naming.report_unused_labels(deck)
    naming.finish_names(decks)
    return [deck for deck in decks if deck.rooms]


def _features(deck: Deck) -> Iterator[dict[str, Any]]:
    found = [(item.shape, item.kind, item.properties) for item in deck.rooms + deck.obstacles]
    found += [(door, "door", {}) for door in deck.doors]
    found += [(seat, "seat", {}) for seat in deck.seats]
    found += [(i.shape, "counter", {}) for i in deck.of_kind("counter") if not i.shape.area]
    for shape, kind, properties in found:
        rounded = shapely.transform(shape, lambda xy: xy.round(3) + 0.0)
        if isinstance(shape, Polygon) and not rounded.is_valid:
            rounded = max(polygons(shape), key=lambda polygon: polygon.area, default=Polygon())
        if kind == "seat" or rounded.length:
            own = properties | {"deck": deck.number, "kind": kind}
            yield {"properties": own, "geometry": mapping(rounded)}
