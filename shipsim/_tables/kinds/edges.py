"""Reads an edge list, from a table or from GraphML: who met whom, and for how long.

GraphML is read as two tables, of nodes and of edges, which know the line of every row.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from xml.parsers import expat

from shipsim._base.errors import InputError
from shipsim._disk.reading import read_bytes, read_text
from shipsim._tables.files.grid import tidy
from shipsim._tables.files.reader import Column, identify, read_table
from shipsim._tables.table import Table, listed
from shipsim._tables.values.numbers import read_numbers
from shipsim._tables.values.roles import read_role

MAX_EDGES = 5_000_000
_LONGEST_DURATION = 1e12
_TIME_OF_DAY = re.compile(r"[ T]\d\d?:\d\d.*")

_ATTRIBUTES = {"node": ("id",), "edge": ("source", "target")}


def _end(name: str, letter: str, number: int, *others: str) -> tuple[Column, Column]:
    """The columns for one end of an edge: the person, and their role."""
    nouns = ("person", "node", "id")
    names = (name, letter, *others, *(f"{n} {tag}" for n in nouns for tag in (letter, number)))
    roles = (*(f"{n} role" for n in names), *(f"role {n}" for n in (*names, number)))
    return Column(name, names, required=True), Column(f"role_{letter}", roles)


def _timed(*spellings: str) -> Column:
    forms = ["{}", "duration {}", "duration in {}", "contact {}", "total {}", "{} per day"]
    forms += ["mean {} per day", "mean {} per contact day"]
    names = (form.format(unit) for form in forms for unit in spellings)
    return Column(spellings[0], tuple(name for name in names if len(name) > 1))


_UNIT_MINUTES = {"seconds": 1 / 60, "minutes": 1.0, "hours": 60.0, "duration": None}
_COLUMNS = (
    *_end("source", "a", 1, "i", "u", "from"),
    *_end("target", "b", 2, "j", "v", "to"),
    _timed("seconds", "secs", "sec", "s"),
    _timed("minutes", "mins", "min"),
    _timed("hours", "hrs", "h"),
    Column("duration", ("contact duration", "weight")),
    Column("date", ("day",)),
)


@dataclass(frozen=True)
class EdgeList:
    """The contacts as the file lists them, repeats and all."""

    crew: dict[str, bool]
    """Everyone, and whether they are crew."""
    a: list[str]
    b: list[str]
    durations: list[float | None]
    unit_minutes: float | None
    """None if the durations have no unit."""
    days: int
    """The number of days over which the durations add up."""
    notes: list[str]


def read_edge_list(path: Path) -> EdgeList:
    """Read a table with a row for each contact, or GraphML."""
    roles: dict[str, str | None] = {}
    if _is_graphml(path):
        nodes, table = _read_graphml(path)
        _add_roles(roles, nodes, nodes.texts("id"), "role")
        a, b = table.texts("source"), table.texts("target")
    else:
        table = read_table(path, _COLUMNS)
        a, b = table.names("source"), table.names("target")
    if len(table) > MAX_EDGES:
        raise InputError(
            f"{path} lists {len(table):,} contacts, past the limit of {MAX_EDGES:,}. "
            "Give each pair one row, or leave out the briefest contacts."
        )
    _add_roles(roles, table, a, "role_a")
    _add_roles(roles, table, b, "role_b")
    unit, *others = [name for name in _UNIT_MINUTES if name in table.positions] or ["duration"]
    if others:
        table.note(f"took the durations from {table.heading(unit)!r} alone")
    return EdgeList(
        crew={person: role == "crew" for person, role in roles.items()},
        a=a,
        b=b,
        durations=read_numbers(table, unit, low=0, high=_LONGEST_DURATION),
        unit_minutes=_UNIT_MINUTES[unit],
        days=_count_days(table),
        notes=table.notes,
    )


def _add_roles(roles: dict[str, str | None], table: Table, persons: list[str], column: str) -> None:
    stated = table.values(column, read_role)
    for index, (person, role) in enumerate(zip(persons, stated, strict=True)):
        known = roles[person] = roles.get(person) or role
        if role and role != known:
            raise InputError(
                f"{table.where(index)}: {person!r} has the role {role} here, but {known} "
                "elsewhere. Give each person one role."
            )


def _count_days(table: Table) -> int:
    """The different days named, where a time of day may follow each."""
    days = table.parse("date", lambda text: _TIME_OF_DAY.sub("", text))
    return max(1, len(set(days.values())))


class _Elements(Table):
    """A row for each node, or each edge."""

    def where(self, index: int) -> str:
        return f"{self.source}, line {self.row_numbers[index]}"


def _is_graphml(path: Path) -> bool:
    """By its name, or else by how it begins."""
    named = {".graphml", ".xml"} & {suffix.lower() for suffix in path.suffixes}
    return bool(named) or b"<graphml" in read_bytes(path)[:4096]


def _read_graphml(path: Path) -> tuple[Table, Table]:
    """The nodes, with `id` and `role`, and the edges, with whichever of `_COLUMNS` they have."""
    optional = [column for column in _COLUMNS if not column.required]
    reader = _GraphmlReader(path, {"node": [Column("role")], "edge": optional})
    try:
        reader.parser.Parse(read_text(path).lstrip(" \t"), True)
    except expat.ExpatError as error:
        raise InputError(
            f"{path}, line {error.lineno}: this is not sound XML "
            f"({expat.ErrorString(error.code)}). Correct it, or export the graph again."
        ) from None
    nodes, edges = reader.tables["node"], reader.tables["edge"]
    known = set(nodes.texts("id"))
    for end in _ATTRIBUTES["edge"]:
        if stranger := next((name for name in edges.texts(end) if name not in known), None):
            raise edges.error(end, stranger, "is not the id of a node. Correct it, or add one.")
    edges.note("read as GraphML, with every edge going both ways")
    if reader.ignored:
        edges.note(f"ignored the attribute {listed(map(repr, reader.ignored))}")
    return nodes, edges


class _GraphmlReader:
    """Expat opens no other file or address unless it is given a handler to, and it is not."""

    def __init__(self, path: Path, wanted: dict[str, list[Column]]) -> None:
        self.tables = {
            tag: _Elements(str(path), list(names), {n: i for i, n in enumerate(names)}, [], [], ",")
            for tag, names in _ATTRIBUTES.items()
        }
        self.ignored: list[str] = []
        self._path, self._wanted, self._graphs = path, wanted, 0
        self._defaults = {tag: [""] * len(names) for tag, names in _ATTRIBUTES.items()}
        self._positions: dict[tuple[str, str], int] = {}
        self._open: list[tuple[str, dict[str, str]]] = []
        self._text: list[str] = []
        self.parser = parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    def _fault(self, text: str) -> InputError:
        return InputError(f"{self._path}, line {self.parser.CurrentLineNumber}: {text}")

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self._fault(f"the entity {name!r} is not read, nor is any other. Write it out.")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, parent = name.rpartition(" ")[2], self._open[-1][0] if self._open else None
        self._open.append((tag, attributes))
        self._text.clear()
        self._graphs += tag == "graph"
        if parent is None and tag != "graphml":
            raise self._fault(f"the file holds <{tag}>, not <graphml>. Export it as GraphML.")
        if self._graphs > 1 or tag == "hyperedge":
            raise self._fault("only one flat graph of pairs can be read. Export it as that.")
        if tag == "key" and parent == "graphml":
            self._declare(attributes)
        elif tag in _ATTRIBUTES and parent == "graph":
            cells = self._defaults[tag].copy()
            for position, attribute in enumerate(_ATTRIBUTES[tag]):
                cells[position] = tidy(attributes.get(attribute, ""))
                if not cells[position]:
                    raise self._fault(f"this {tag} has no {attribute}. Give it one.")
            self.tables[tag].cells.append(cells)
            self.tables[tag].row_numbers.append(self.parser.CurrentLineNumber)
        elif tag in _ATTRIBUTES:
            raise self._fault(f"this {tag} is not directly within <graph>. Move it there.")

    def _declare(self, key: dict[str, str]) -> None:
        """Give a wanted attribute its column. Keys of one name and several types share it."""
        if self._graphs:
            raise self._fault("this key comes after the graph. Move it above <graph>.")
        name = key.get("attr.name", key.get("id", ""))
        found = {tag: identify(name, columns) for tag, columns in self._wanted.items()}
        used = {t: c for t, c in found.items() if c and key.get("for", "all") in (t, "all")}
        for tag, column in used.items():
            table = self.tables[tag]
            if column.name not in table.positions:
                table.positions[column.name] = len(table.headings)
                table.headings.append(name)
                self._defaults[tag].append("")
            position = table.positions[column.name]
            if table.headings[position] != name:
                raise self._fault(
                    f"both {table.headings[position]!r} and {name!r} could be the "
                    f"{column.name}. Rename one of them."
                )
            self._positions[tag, key.get("id", "")] = position
        if not used:
            self.ignored.append(name)

    def _end(self, _: str) -> None:
        tag, attributes = self._open.pop()
        parent, above = self._open[-1] if self._open else ("", {})
        if tag == "data" and (at := self._positions.get((parent, attributes.get("key", "")))):
            self.tables[parent].cells[-1][at] = tidy("".join(self._text))
        elif tag == "default" and parent == "key":
            for kind, defaults in self._defaults.items():
                if at := self._positions.get((kind, above.get("id", ""))):
                    defaults[at] = tidy("".join(self._text))
