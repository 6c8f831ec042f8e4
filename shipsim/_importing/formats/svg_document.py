"""An SVG file's XML tree and style sheets, read without opening anything that it links to."""

import contextlib
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import cssselect2
import tinycss2
from svgelements import Color

from shipsim._base.errors import InputError
from shipsim._disk.reading import decode
from shipsim._importing.formats.drawing import Drawing, require_within_limits

MAX_ENTITY_CHARACTERS = 10_000_000

_REFERENCE = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([^\s&;#]+);")

_HARMLESS_RULES = ("font-face", "charset", "namespace", "page")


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


class Styles:
    """What the cascade gives each element."""

    def __init__(self, drawing: Drawing, root: Element) -> None:
        matcher, self._matched, rules = cssselect2.Matcher(), {}, 0
        for sheet in root.iter("style"):
            for rule in tinycss2.parse_stylesheet("".join(sheet.itertext()), True, True):
                try:
                    selectors = _selectors(rule)
                except (cssselect2.SelectorError, RecursionError):
                    drawing.doubts["style rules, such as @media, that were not followed"] += 1
                    continue
                for selector in selectors:
                    matcher.add_selector(selector, _declarations(rule.content))
                    rules += 1
        for wrapper in (
            cssselect2.ElementWrapper.from_xml_root(root).iter_subtree() if rules else ()
        ):
            found = [pairs for *_, pseudo, pairs in matcher.match(wrapper) if pseudo is None]
            self._matched[wrapper.etree_element] = [pair for pairs in found for pair in pairs]

    def of(self, element: Element) -> dict[str, str]:
        """An element's attributes, with its styles laid over them."""
        values = {key: value.strip() for key, value in element.attrib.items()}
        styles = self._matched.get(element, []) + _declarations(element.get("style", ""))
        return values | {key: value for key, value, _ in sorted(styles, key=lambda style: style[2])}


def colour_names(fill: str) -> tuple[str, ...]:
    """A fill as `#rrggbb`, and as it is written."""
    if fill in ("none", "transparent"):
        return ()
    try:
        colour = Color(fill) if re.match(r"#|rgb|hsl|[a-z]+$", fill) else None
        return tuple(dict.fromkeys((colour.hexrgb, fill))) if colour else (fill,)
    except (AttributeError, TypeError, ValueError, ArithmeticError):
        return (fill,)


def _selectors(rule: Any) -> list[Any]:
    if rule.type == "at-rule" and rule.lower_at_keyword in _HARMLESS_RULES:
        return []
    if rule.type != "qualified-rule":
        raise cssselect2.SelectorError(rule.type)
    return cssselect2.compile_selector_list(rule.prelude)


def _declarations(body: str | Iterable[Any]) -> list[tuple[str, str, bool]]:
    return [
        (found.lower_name, tinycss2.serialize(found.value).strip(), found.important)
        for found in (tinycss2.parse_declaration_list(body, True, True) if body else ())
        if found.type == "declaration"
    ]
