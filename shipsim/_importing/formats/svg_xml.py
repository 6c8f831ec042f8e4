"""An SVG file's XML tree, read without opening anything that it links to."""

import contextlib
import re
from collections import Counter
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from shipsim._base.errors import InputError
from shipsim._disk.reading import decode
from shipsim._importing.formats.drawing import Drawing, require_within_limits

MAX_ENTITY_CHARACTERS = 10_000_000

_REFERENCE = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([^\s&;#]+);")


def parse_xml(drawing: Drawing, data: bytes) -> Element:
    """The root element. Tags keep their prefixes, except `svg:`."""
    path = drawing.path
    text, _, guessed = decode(data, path)
    if guessed and (declared := re.match(r"\s*<\?xml[^>]*encoding=.([\w-]+)", text)):
        with contextlib.suppress(LookupError, UnicodeError):
            text = data.decode(declared[1])
    uses = Counter(_REFERENCE.findall(text))
    builder, depth, elements, expanded = TreeBuilder(), 0, 0, 0

    def declare(name: str, _is_parameter: bool, value: str | None, *_: object) -> None:
        nonlocal expanded
        if value is None:
            drawing.unread["external entities, which are never fetched"] += 1
            return
        expanded += len(value) * uses[name]
        if expanded > MAX_ENTITY_CHARACTERS or _REFERENCE.search(value):
            raise InputError(
                f"{path}: the XML entity {name!r} goes past the limits. Entities may not contain "
                f"others, nor expand to more than {MAX_ENTITY_CHARACTERS:,} characters in all. "
                "Save the drawing as plain SVG."
            )

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, elements
        depth, elements = depth + 1, elements + 1
        require_within_limits(path, elements, depth)
        builder.start(tag.removeprefix("svg:"), attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.removeprefix("svg:"))

    # Expat opens nothing by itself, and is given no handler that would.
    parser = expat.ParserCreate()
    parser.buffer_text = parser.specified_attributes = True
    parser.EntityDeclHandler = declare
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    body = text.lstrip()
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        line = error.lineno + text.count("\n", 0, len(text) - len(body))
        raise InputError(
            f"{path}, line {line}: this is not valid XML ({expat.ErrorString(error.code)}). "
            "Correct it there, or save the drawing as SVG again."
        ) from None
    root = builder.close()
    if root.tag != "svg":
        raise InputError(f"{path} is XML, but not SVG. Save the drawing as SVG, DXF or GeoJSON.")
    return root
