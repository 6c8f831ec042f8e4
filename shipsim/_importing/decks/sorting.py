"""Giving each shape its kind and its deck, from the options, the file or the layer's name."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from shipsim._base.errors import InputError, suggest
from shipsim._importing.formats.drawing import Drawing, Item
from shipsim._importing.options import Options, Rule
from shipsim._importing.report import Heading, Report
from shipsim._importing.words import deck_in, kind_in


def guess_kind(item: Item) -> str | None:
    """The kind that the file states, or else that the innermost telling name suggests."""
    if item.kind or item.text or item.layers[0] == "no level":
        return item.kind
    # A layer such as "Cabins/Numbers" takes after its parent, but holds only labels.
    return next(filter(None, map(kind_in, (*item.layers[::-1], item.handle))), None)


def sort_items(drawings: list[Drawing], options: Options, report: Report) -> None:
    """Set `kind` and `deck` where they are known, and drop what is hidden or skipped."""
    _require_matches(drawings, options.layers)
    for drawing in drawings:
        showing = {item.layer for item in drawing.items if not item.hidden}
        stated = any(item.kind for item in drawing.items)
        kept, left_out, read = [], Counter[str](), Counter[str]()
        for item in drawing.items:
            rule = next((r for r in reversed(options.layers) if r.matches(*_names(item))), None)
            asked_for = rule is not None and "*" not in rule.what and item.layer not in showing
            if item.hidden and not asked_for:
                left_out[f"{item.layer} (hidden)"] += 1
                continue
            if rule is not None and rule.kind == "skip":
                left_out[f"{item.layer} (skipped)"] += 1
                continue
            if item.deck is None:
                item.deck = deck_of(item)
            if rule is not None:
                item.deck = item.deck if rule.deck is None else rule.deck
                item.kind = None if item.text else rule.kind
                item.properties = item.properties | rule.properties
            elif not stated and all(rule.kind == "skip" for rule in options.layers):
                item.kind = guess_kind(item)
            if item.kind and not drawing.is_ship:
                read[f"{item.layer} as {item.kind}"] += 1
            elif not item.kind and not item.text:
                left_out[f"{item.layer} (given no kind)"] += 1
            kept.append(item)
        drawing.items = kept
        file = f"{drawing.path.name}: " if len(drawings) > 1 else ""
        for what, count in read.items():
            report.say("Read", f"{file}Layer {what}: {count:,}")
        for what, count in left_out.items():
            report.say("Left out", f"{file}Layer {what}: {count:,}")
        report_unread(drawing, report, file)


def report_unread(drawing: Drawing, report: Report, prefix: str = "") -> None:
    """Say what the file's reader left out, or could not follow."""
    for heading, counts in (("Left out", drawing.unread), ("Doubtful", drawing.doubts)):
        for what, count in counts.items():
            report.say(cast(Heading, heading), f"{prefix}{what[0].upper()}{what[1:]}: {count:,}")


def deck_of(item: Item) -> int | None:
    """The deck that an item's layers name, or else its page."""
    return item.page if (deck := deck_in(*item.layers)) is None else deck


def assign_decks(drawings: list[Drawing], given: Sequence[int], report: Report) -> list[Item]:
    """Every item, on a deck. In a file of several decks, one that names none is on them all."""
    if given and len(given) != len(drawings):
        raise InputError(
            f"There are {len(drawings)} file(s) and {len(given)} --deck option(s). Give one for "
            "each file, in the same order."
        )
    in_names = [deck_in(drawing.path.stem) for drawing in drawings]
    numbers = given or (range(1, len(drawings) + 1) if None in in_names else in_names)
    items = []
    for drawing, number in zip(drawings, numbers, strict=True):
        own = {item.deck for item in drawing.items if item.kind} - {None}
        if given and len(own) > 1:
            raise InputError(f"{drawing.path} names its own {len(own)} decks. Leave out --deck.")
        if given or not own:
            items += [replace(item, deck=number) for item in drawing.items]
            if len(drawings) > 1:
                report.say("Read", f"{drawing.path.name} as deck {number}")
            continue
        for item in drawing.items:
            items += [replace(item, deck=deck) for deck in own if item.deck in (deck, None)]
            if item.kind and item.deck is None and len(own) > 1:
                report.say("Doubtful", f"Layer {item.layer} names no deck, so it is on every deck")
    return items


def _names(item: Item) -> tuple[str, ...]:
    paths = ("/".join(item.layers[:depth]) for depth in range(2, len(item.layers) + 1))
    return (*item.layers, *paths, *item.tags, item.handle)


def _require_matches(drawings: list[Drawing], rules: Sequence[Rule]) -> None:
    names = {name for drawing in drawings for item in drawing.items for name in _names(item)}
    for rule in rules:
        if not rule.matches(*names):
            layers = sorted({item.layer for drawing in drawings for item in drawing.items})
            raise InputError(f"{rule.source}: no layer has that name. {suggest(rule.what, layers)}")
