"""Reads GraphML as two tables, of nodes and of edges, which know the line of every row."""

from collections.abc import Sequence
from pathlib import Path
from xml.parsers import expat

from shipsim._base.errors import InputError
from shipsim._disk.reading import read_bytes, read_text
from shipsim._tables.files.grid import tidy
from shipsim._tables.files.header import Column, identify
from shipsim._tables.table import Table, listed

_ATTRIBUTES = {"node": ("id",), "edge": ("source", "target")}


class _Elements(Table):
    """A row for each node, or each edge."""

    def where(self, index: int) -> str:
        return f"{self.source}, line {self.row_numbers[index]}"


def is_graphml(path: Path) -> bool:
    """By its name, or else by how it begins."""
    named = {".graphml", ".xml"} & {suffix.lower() for suffix in path.suffixes}
    return bool(named) or b"<graphml" in read_bytes(path)[:4096]


def read_graphml(path: Path, columns: Sequence[Column]) -> tuple[Table, Table]:
    """The nodes, with `id` and `role`, and the edges, with whichever of `columns` they have."""
    optional = [column for column in columns if not column.required]
    reader = _Reader(path, {"node": [Column("role")], "edge": optional})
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


class _Reader:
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
