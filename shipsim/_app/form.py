"""A form: its questions, and how what was typed becomes files and commands, or else mistakes."""

import base64
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple
from unicodedata import normalize

from shipsim._base.errors import InputError
from shipsim._params.values import calendar_date, clock_seconds, clock_text
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import SCENARIO_FORMAT, Scenario
from shipsim._study.fitted_file import toml_of

MOST_FILE_BYTES = 16 * 2**20

Kind = Literal[
    "whole", "shares", "date", "time", "menu", "choice", "tick", "text", "lines", "file", "days"
]

_WHOLE = re.compile(r"\d{1,9}|[1-9]\d{0,2}(?:[,.' ]\d{3}){1,2}", re.ASCII)
_SHARE = re.compile(r"(\d{1,3}(?:\.\d{1,2})?)%?", re.ASCII)
_MOST_LETTERS = 200
_EMPTY = {
    "whole": "Give a number.",
    "date": "Give a whole date: day, month and year.",
    "time": "Give a time of day, such as 07:30.",
    "lines": "Paste or type the table here, with its row of headings.",
    "file": "Choose a file.",
}
INPUT = "input"
"""The folder, within a result's, of the files that its commands read."""


class Upload(NamedTuple):
    """A file from the user's disk. Its name is only ever shown."""

    name: str
    content: bytes


@dataclass(frozen=True)
class Field:
    """One question. `example` is its answer in the worked example, as the page would send it."""

    name: str
    label: str
    kind: Kind
    example: Any = ""
    hint: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    least: int = 0
    most: int = 100_000
    optional: bool = False
    only_if: tuple[str, Collection[str | bool]] | None = None
    """It is asked only while an earlier field is, and has one of these answers."""
    called: tuple[str, ...] = ()
    """Its names in the commands' messages."""

    def read(self, given: Any) -> Any:
        """The answer as a value, or None if it is left empty. A ValueError says what is wrong."""
        if self.kind == "tick":
            return given is True
        if self.kind == "days":
            return given if isinstance(given, list) else []
        if self.kind == "file" and given:
            return _upload(given)
        text = given if isinstance(given, str) else ""
        if not text.strip():
            if self.optional:
                return None
            raise ValueError(_EMPTY.get(self.kind, "Answer this."))
        if self.kind == "lines":
            return _limited(text.encode("utf-8", "replace"))
        return self._read_line(text.strip())

    def _read_line(self, text: str) -> Any:
        if len(text) > _MOST_LETTERS or re.search(r"[\x00-\x1f\ud800-\udfff]", text):
            raise ValueError(f"Give one line of at most {_MOST_LETTERS} letters.")
        if self.kind == "whole":
            return whole(text, self.least, self.most)
        if self.kind == "shares":
            return _shares(text, self.most)
        try:
            if self.kind == "date":
                return calendar_date(text)
            if self.kind == "time":
                return clock_text(clock_seconds(text))
        except ValueError:
            raise ValueError(_EMPTY[self.kind]) from None
        if self.choices and text not in self.choices:
            raise ValueError("Choose one of these.")
        return text


def whole(text: str, least: int, most: int) -> int:
    """A count, with or without a mark between the thousands."""
    text = normalize("NFKC", text).strip()
    if not (_WHOLE.fullmatch(text) and least <= (number := int(re.sub(r"\D", "", text))) <= most):
        raise ValueError(f"Give a whole number from {least:,} to {most:,}.")
    return number


def _shares(text: str, most: int) -> list[float]:
    words = re.sub(r"\s+%", "%", normalize("NFKC", text)).replace(";", " ")
    found = [_SHARE.fullmatch(word) for word in words.replace(",", " ").split()]
    percents = [float(each[1]) for each in found if each]
    if not 0 < len(percents) == len(found) <= most or max(percents) > 100:
        many = f"up to {most} percentages from 0 to 100, such as 50, 90"
        raise ValueError(f"Give {many if most > 1 else 'a percentage from 0 to 100'}.")
    if small := [p for p in percents if 0 < p < 1]:
        raise ValueError(f"These are percentages. For {small[0]:.0%}, give {100 * small[0]:g}.")
    return sorted({round(percent / 100, 4) for percent in percents if percent})


def _upload(given: Any) -> Upload:
    try:
        name, content = str(given["name"]), base64.b64decode(given["base64"], validate=True)
    except (ValueError, TypeError, KeyError):
        raise ValueError("The file did not arrive whole. Choose it again.") from None
    return Upload(name[:_MOST_LETTERS], _limited(content))


def _limited(content: bytes) -> bytes:
    if len(content) > MOST_FILE_BYTES:
        raise ValueError(
            f"This is over {MOST_FILE_BYTES >> 20} MB, the most that the page takes. Remove the "
            "sheets and columns that are not needed, or use the command line."
        )
    return content


class MistakesError(Exception):
    """What is wrong with the answers, by the name of the field."""

    def __init__(self, by_field: Mapping[str, str]) -> None:
        super().__init__(by_field)
        self.by_field = by_field


class Plan(NamedTuple):
    """Each command is its words after `shipsim`, with paths from the result's folder."""

    title: str
    commands: list[list[str]]


class Group(NamedTuple):
    """Fields under one heading. A `folded` group is closed until it is needed."""

    title: str
    fields: Sequence[Field]
    hint: str = ""
    folded: bool = False


@dataclass(frozen=True)
class Form:
    """One of the page's jobs."""

    name: str
    title: str
    purpose: str
    example: str
    button: str
    groups: Sequence[Group]
    plan: Callable[["Answers"], Plan]

    @property
    def fields(self) -> dict[str, Field]:
        """All its fields, in order."""
        return {each.name: each for group in self.groups for each in group.fields}

    def answers(self, given: Mapping[str, Any], folder: Path) -> "Answers":
        """Read the fields that were asked. Files will go into `folder`."""
        values: dict[str, Any] = {}
        mistakes = {}
        for name, asked in self.fields.items():
            if asked.only_if and values.get(asked.only_if[0]) not in asked.only_if[1]:
                continue
            try:
                values[name] = asked.read(given.get(name))
            except ValueError as fault:
                mistakes[name] = str(fault)
        if mistakes:
            raise MistakesError(mistakes)
        return Answers(self, values, folder)

    def in_its_words(self, message: str) -> str:
        """A command's message, with the fields' labels in place of options and keys."""
        for asked in self.fields.values():
            for word in asked.called:
                message = re.sub(_mention(word), f"“{asked.label}”", message)
        return message


@dataclass(frozen=True)
class Answers:
    """The values of the fields that were asked, and a folder for the commands' files."""

    form: Form
    values: Mapping[str, Any]
    folder: Path
    uploads: dict[str, dict[str, str]] = field(default_factory=dict)
    _shown_as: dict[str, str] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Any:
        return self.values.get(name)

    def options(self, *names: str) -> list[str]:
        """These answers as a command's options. One word each, so that none can be another."""
        given = [name for name in names if self[name] is not None]
        return [f"--{name.replace('_', '-')}={self[name]}" for name in given]

    def write(self, name: str, content: bytes, shown_as: str = "") -> str:
        """Add a file, and return its path from the result's folder."""
        path = self.folder / INPUT / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
        self._shown_as[str(path)] = shown_as
        return f"{INPUT}/{name}"

    def keep(self, asked: str, name: str) -> str:
        """Add the file that was uploaded to a field."""
        word = self.write(name, self[asked].content, self[asked].name)
        self.uploads[asked] = {"name": self[asked].name, "file": word}
        return word

    def scenario(self, name: str, keys: Mapping[str, Any]) -> tuple[str, Scenario]:
        """Add a scenario file, and load it."""
        text = toml_of({"format": SCENARIO_FORMAT, **keys}, "# Written by shipsim app.")
        word = self.write(f"{name}.toml", text.encode())
        return word, load_scenario(self.folder / word)

    @contextmanager
    def beside(self, name: str, *others: str) -> Iterator[None]:
        """Put the block's complaint beside a field, or beside another of these that it names."""
        try:
            yield
        except InputError as error:
            message = str(error)
            for path, shown in self._shown_as.items():
                place = re.escape(path) + ("" if shown else r"(, [^:\n]*)?: ")
                message = re.sub(place, shown.replace("\\", r"\\"), message)
            named = [
                (found.start(), other)
                for other in others
                for word in self.form.fields[other].called
                if other in self.values and (found := re.search(_mention(word), message))
            ]
            where = min(named)[1] if named else name
            raise MistakesError({where: self.form.in_its_words(message)}) from None


def _mention(word: str) -> str:
    return rf"(?<![\w-]){re.escape(word)}(?![\w-])"
