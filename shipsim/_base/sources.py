"""Digests of the package's own code, which tell whether something that it made is still good.

`code_digest` covers whole files, and says which code produced a result. `definition_digest` covers
only the code that one function or class reaches, and names compiled kernels and cached arrays.
Both read the source and import nothing, so a full cache spares the import of what filled it.
"""

import ast
import hashlib
import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from shipsim._base.fallback_cache import can_write_in, fallback_folder

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^ *from (shipsim\.[\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_DOTTED_NAME = re.compile(r"[\w.]+")
_SENTENCE = re.compile(r"[A-Z{]\S* \S+ .*\S[.?]( |$)")


@cache
def code_digest(module: str) -> str:
    """Changes with a module's source, and with that of all that it imports from the package."""
    sources, found, waiting = _sources(), {module}, [module]
    while waiting:
        source, names = sources[importer := waiting.pop()], set()
        for package, members in _IMPORT.findall(source):
            names |= {package.decode()}
            names |= {(package + b"." + name).decode() for name in re.findall(rb"\w+", members)}
        if b"pkgutil.iter_modules(__path__" in source:  # A registry imports its whole folder.
            names |= {name for name in sources if name.startswith(f"{importer}.")}
        waiting += names & sources.keys() - found
        found.update(waiting)
    return _hashed(b"".join(sources[name] for name in sorted(found)))


@cache
def definition_digest(module: str, name: str) -> str:
    """Changes with a top-level function or class, and with all the code that it reaches.

    Comments, docstrings, layout and the wording of messages are no part of it. If that code has
    been edited since this process first read it, then the process may have imported either
    version, so the digest is that of neither.
    """
    digest = _remembered_digest(module, name)
    if any(_modified_at(path) != then for path, then in _first_seen().items()):
        latest = _Search(f"{module}.{name}", _read_sources()).digest()
        return digest if latest == digest else _hashed(f"{digest} {latest}".encode())
    return digest


def _remembered_digest(module: str, name: str) -> str:
    """A search parses dozens of files, so its answer is kept until any in the package changes."""
    folder = _PACKAGE / "_base" / "__pycache__"
    usable = folder if can_write_in(folder) else fallback_folder("digests")
    memo = usable and usable / f"{module}.{name}.{sys.implementation.cache_tag}.digest"
    with suppress(OSError, ValueError):
        digest, package = memo.read_text("ascii").split() if memo else ("", "")
        if package == _package_digest():
            return digest
    digest = _Search(f"{module}.{name}", _sources()).digest()
    if memo:
        with suppress(OSError):
            memo.parent.mkdir(exist_ok=True)
            memo.write_text(f"{digest} {_package_digest()}", "ascii")
    return digest


class _Search:
    """Finds the code that a definition reaches, by following each name to the statement behind it.

    A function, class or constant that is used by name is reached as a whole. A class that is only
    named in an annotation describes an object that is handed in. Of such a class, the search takes
    the special methods, such as `__init__`, and the members whose names the reached code uses as
    attributes (as in rapid type analysis). So a walk reaches `Scenario.lifts`, but no other table
    that it does not read. The values in such objects are for the caller to put in its cache key.
    """

    def __init__(self, root: str, sources: dict[str, bytes]) -> None:
        self._sources = sources
        self.reached: set[tuple[str, str]] = set()
        """Each statement's place, and its syntax tree as text."""
        self._names = {(root, True)}
        """Dotted names, each with whether it is used as a value and not only in an annotation."""
        self._attributes: set[str] = set()
        self._members: dict[str, list[tuple[str, str, ast.stmt]]] = defaultdict(list)
        """By name, the members of annotated classes that are not yet reached."""
        followed: set[tuple[str, bool]] = set()
        while new := self._names - followed:
            followed |= new
            for name, as_value in new:
                self._follow(name.split("."), as_value)
            while used := [n for n in self._members if n in self._attributes or n[:2] == "__"]:
                for member in [member for name in used for member in self._members.pop(name)]:
                    self._take(*member)
        if not self.reached:
            raise LookupError(f"The package's source does not define {root}.")

    def digest(self) -> str:
        """Equal for equal code."""
        return _hashed(repr(sorted(self.reached)).encode())

    def _follow(self, parts: list[str], as_value: bool) -> None:
        if (whole := ".".join(parts)) in self._sources:  # A module itself is passed around.
            self._names |= {
                (f"{whole}.{name}", as_value) for name in _bindings(self._sources[whole])
            }
        for split in range(1, len(parts)):
            module, name = ".".join(parts[:split]), parts[split]
            for order, node in enumerate(_bindings(self._sources.get(module, b"")).get(name, ())):
                place = f"{module}.{name} {order}"
                if isinstance(node, str):
                    self._names.add((".".join([node, *parts[split + 1 :]]), as_value))
                    self.reached |= {(place, node)} if as_value else set()
                elif as_value or _is_named_tuple(node):
                    self._take(module, place, node)
                else:
                    self._note_type(module, place, node)

    def _take(self, module: str, place: str, statement: ast.stmt) -> None:
        self.reached.add((place, ast.dump(statement)))
        self._note_uses(module, statement, set())

    def _note_uses(self, module: str, node: ast.AST, parameters: set[str]) -> None:
        """A parameter hides whatever the module calls by the same name."""
        match node:
            case ast.Attribute(attr=attribute):
                self._attributes.add(attribute)
            case ast.Call(ast.Name("getattr"), [_, ast.Constant(str(attribute)), *_]):
                self._attributes.add(attribute)
        if name := _dotted_name(node):
            first, *attributes = name.split(".")
            self._attributes.update(attributes)
            if first not in parameters:
                self._names.add((f"{module}.{name}", True))
            return
        if annotation := getattr(node, "annotation", None) or getattr(node, "returns", None):
            self._note_annotation(module, annotation)
        own = {a.arg for a in node.args.args} if isinstance(node, ast.FunctionDef) else set()
        for child in ast.iter_child_nodes(node):
            if child is not annotation:
                in_body = isinstance(child, ast.stmt)
                self._note_uses(module, child, parameters | own if in_body else parameters)

    def _note_type(self, module: str, place: str, node: ast.stmt) -> None:
        if isinstance(node, ast.ClassDef):
            for base in node.bases:
                self._note_annotation(module, base)
            for order, member in enumerate(node.body):
                names = _bound_names(member)
                earlier = sum(bool(names & _bound_names(other)) for other in node.body[:order])
                for name in names:
                    self._members[name].append((module, f"{place} {earlier}", member))
        elif isinstance(
            alias := getattr(node, "value", None), ast.Name | ast.Subscript | ast.BinOp
        ):
            self._note_annotation(module, alias)

    def _note_annotation(self, module: str, annotation: ast.expr) -> None:
        names = _DOTTED_NAME.findall(ast.unparse(annotation))  # It may be in quotes.
        self._names |= {(f"{module}.{name}", False) for name in names}


class _WithoutProse(ast.NodeTransformer):
    """Removes docstrings, and blanks messages: any text in a `raise`, and any whole sentence."""

    _raising = False

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_Raise(self, node: ast.Raise) -> ast.AST:
        self._raising = True
        self.generic_visit(node)
        self._raising = False
        return node

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        return self._unless_message(node, node.value) if isinstance(node.value, str) else node

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.AST:
        pieces = (str(v.value) if isinstance(v, ast.Constant) else "{}" for v in node.values)
        return self._unless_message(node, "".join(pieces))

    def _unless_message(self, node: ast.expr, text: str) -> ast.AST:
        return ast.Constant("a message") if self._raising or _SENTENCE.match(text) else node


@cache
def _bindings(source: bytes) -> dict[str, list[ast.stmt | str]]:
    """For each of a module's names, the statements that set it and the dotted names it imports."""
    tree = _WithoutProse().visit(ast.parse(source))
    found: dict[str, list[ast.stmt | str]] = defaultdict(list)
    for statement in tree.body:
        for name in _bound_names(statement):
            found[name].append(statement)
    for name, target in sorted(set(_imports(tree))):
        found[name].append(target)
    return dict(found)


def _imports(tree: ast.AST) -> Iterator[tuple[str, str]]:
    """Each imported name and what it stands for, those inside functions included."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            if node.level or node.names[0].name == "*":
                raise ImportError("A digest cannot follow a relative import, or one of *.")
            yield from ((a.asname or a.name, f"{node.module}.{a.name}") for a in node.names)
        elif isinstance(node, ast.Import):
            for alias in node.names:
                package = alias.name.partition(".")[0]
                yield (alias.asname, alias.name) if alias.asname else (package, package)


def _bound_names(statement: ast.stmt) -> set[str]:
    """The names that a statement defines. A loop, a call or the like may alter any it mentions."""
    match statement:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return {name}
        case ast.Assign(targets=[ast.Name(name)]) | ast.AnnAssign(target=ast.Name(name)):
            return {name}
    mentions = (node for node in ast.walk(statement) if not isinstance(node, ast.alias))
    return {getattr(node, field, "") for node in mentions for field in ("id", "name")} - {"", None}


def _dotted_name(node: ast.AST) -> str | None:
    if isinstance(node, ast.Attribute) and (owner := _dotted_name(node.value)):
        return f"{owner}.{node.attr}"
    return node.id if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) else None


def _is_named_tuple(node: ast.stmt) -> bool:
    """Compiled code finds a named tuple's fields by position, so all of them matter to it."""
    return any("NamedTuple" in ast.unparse(base) for base in getattr(node, "bases", ()))


def _paths() -> Iterator[tuple[str, str]]:
    """The dotted name and the file of every module of the package."""
    for folder, inner, files in os.walk(_PACKAGE):
        inner[:] = sorted(set(inner) - {"__pycache__"})
        package = ".".join(Path(folder).relative_to(_PACKAGE.parent).parts)
        for file in sorted(files):
            if file.endswith(".py") and (stem := file.removesuffix(".py")).isidentifier():
                yield package if stem == "__init__" else f"{package}.{stem}", f"{folder}/{file}"


def _read_sources() -> dict[str, bytes]:
    return {module: Path(path).read_bytes() for module, path in _paths()}


@cache
def _sources() -> dict[str, bytes]:
    """Each module's source as this process first read it."""
    _first_seen()
    return _read_sources()


@cache
def _first_seen() -> dict[str, int]:
    return {path: _modified_at(path) for _, path in _paths()}


def _modified_at(path: str) -> int:
    with suppress(OSError):
        return os.stat(path).st_mtime_ns  # noqa: PTH116  A Path would take several times as long.
    return 0


@cache
def _package_digest() -> str:
    return _hashed(b"\0".join([*map(str.encode, _sources()), *_sources().values()]))


def _hashed(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
