"""The style sheets of an SVG file."""

import re
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2
from svgelements import Color

from shipsim._importing.formats.drawing import Drawing

_HARMLESS_RULES = ("font-face", "charset", "namespace", "page")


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
