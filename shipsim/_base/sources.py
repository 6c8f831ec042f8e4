"""Digests of the package's own code, which tell whether something that it made is still good."""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(rb"^ *from (shipsim\.[\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def code_digest(module: str) -> str:
    """Changes with a module's source, and with that of all that it imports from the package."""
    found, waiting = {module}, [module]
    while waiting:
        new = _imports(waiting.pop()) - found
        found |= new
        waiting += new
    return hashlib.sha256(b"".join(_source(name) for name in sorted(found))).hexdigest()[:12]


@cache
def _imports(module: str) -> frozenset[str]:
    names = set()
    for package, members in _IMPORT.findall(_source(module)):
        names |= {package, *(package + b"." + name for name in re.findall(rb"\w+", members))}
    return frozenset(name.decode() for name in names if _source(name.decode()))


@cache
def _source(module: str) -> bytes:
    """Empty for a name that is no module."""
    stem = _ROOT.joinpath(*module.split("."))
    for path in (stem.with_suffix(".py"), stem / "__init__.py"):
        if path.is_file():
            return path.read_bytes()
    return b""
