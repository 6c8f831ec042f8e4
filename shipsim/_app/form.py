"""A form: its questions, and how their answers become files and commands or else mistakes."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from shipsim._app.fields import Field
from shipsim._base.errors import InputError
from shipsim._scenario.load import load_scenario
from shipsim._scenario.schema import SCENARIO_FORMAT, Scenario
from shipsim._study.fitted_file import toml_of

INPUT = "input"
"""The folder, within a result's, of the files that its commands read."""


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
