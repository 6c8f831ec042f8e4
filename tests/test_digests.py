"""Kernels, floors and walked days lapse with the code that makes them, and with nothing else."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from builders import crewed_ferry, scenario_on, write_ship

import shipsim
from shipsim._base import sources
from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import Setup
from shipsim._days.library import DayWalker

ROOT = Path(shipsim.__file__).parents[1]
NAMES = """
import importlib, json, pathlib, re
import shipsim
from shipsim._base.sources import code_digest
from shipsim._crowd.orders import Orders
from shipsim._crowd.setup import Setup
from shipsim._days.library import Library

assert pathlib.Path(shipsim.__file__).parents[1] == pathlib.Path.cwd()
setup = Setup(shipsim.load_scenario("basic", {"ship": "ferry.geojson"}))
names = {"floor": setup.layout.digest, "day": Library(setup).name(1, 1, Orders.none(1, 1))}
for path in pathlib.Path("shipsim").rglob("*.py"):
    for name in re.findall(r"^@(?:lean_)?kernel\\ndef (\\w+)", path.read_text("utf-8"), re.M):
        module = importlib.import_module(".".join(path.with_suffix("").parts))
        names[name] = getattr(module, name).__qualname__
print(json.dumps(names | {"provenance": code_digest("shipsim._modes.crowd")}))
"""


def copy_into(folder):
    for name in ("shipsim", "decks", "diseases", "scenarios"):
        skipped = shutil.ignore_patterns("*.nb[ic]")
        shutil.copytree(ROOT / name, folder / name, ignore=skipped)
    write_ship(folder / "ferry.geojson", crewed_ferry())
    return folder


def names_in(copy):
    """The names under which a copy of the package keeps each kernel, a floor and a day."""
    line, env = [sys.executable, "-B", "-c", NAMES], os.environ | {"NUMBA_DISABLE_JIT": "1"}
    return json.loads(subprocess.check_output(line, cwd=copy, env=env))


def edit(copy, pattern, replacement, where=""):
    """Replace a pattern in all the files that have it, and that match `where` too."""
    count = 0
    for path in (copy / "shipsim").rglob("*.py"):
        text = path.read_text("utf-8")
        if re.search(where, text) and (edited := re.sub(pattern, replacement, text)) != text:
            path.write_text(edited, "utf-8")
            count += 1
    assert count, f"Nothing in the package matches {pattern!r}."


@pytest.fixture(scope="module")
def before(tmp_path_factory):
    return names_in(copy_into(tmp_path_factory.mktemp("unedited")))


def changed(before, copy):
    return {name for name, digest in names_in(copy).items() if digest != before[name]}


def test_prices_messages_comments_and_interventions_are_no_part_of_a_digest(before, tmp_path):
    copy = copy_into(tmp_path)
    edit(copy, r"\b800\b", "801", where="served_buffet_day")
    edit(copy, "Count seconds from that day's midnight", "Count from midnight on day {self.day}")
    edit(copy, '"lost_day", 0, "Cruise days lost"', '"lost_day", 40, "Days lost"')
    edit(copy, "changes nothing, since this disease", "does nothing, since this disease")
    edit(copy, "Did you mean", "Perhaps you meant")
    edit(copy, "Nobody follows routines", "No one follows routines")
    edit(copy, "has no way out", "has no exit")
    edit(copy, r'\A"""', '# A comment, which moves every line.\n"""Reworded. ')
    edit(copy, r'(\n    """)(?=[A-Z])', r"\1Reworded. ")
    intervention = r"\nclass (HandWashing|Quarantine|Closures)\b"
    edit(copy, r"(?<![\w.])0\.75\b", "0.7", where=intervention)
    edit(copy, r"\Z", "\n\ndef walk(day):\n    return day\n", where=intervention)
    assert {"spread", "walk", "floor", "day"} <= before.keys()
    assert changed(before, copy) == {"provenance"}


@pytest.mark.parametrize(
    ("pattern", "replacement", "lapsed", "kept"),
    [
        (r"\nMOST_HITS = ", r"\g<0>1 + ", "spread", "walk day floor"),
        (r"\n_LEAST_SLOPE = ", r"\g<0>0.01 + ", "walk day", "spread floor"),
        (r"\nCELL_M = ", r"\g<0>0 + ", "walk day floor", "spread"),
        (r"int\(seconds / 60 /", "int(seconds / 61 /", "day", "spread walk floor"),
        (
            r"(    stays: Records\n)(    first_stay: .*\n)",
            r"\2\1",
            "spread day",
            "walk floor",
        ),
    ],
    ids=["outbreak", "step", "grid", "a method of the scenario", "the order of fields"],
)
def test_what_is_used_is_part_of_a_digest(before, tmp_path, pattern, replacement, lapsed, kept):
    copy = copy_into(tmp_path)
    edit(copy, pattern, replacement)
    found = changed(before, copy)
    assert found >= set(lapsed.split())
    assert not found & set(kept.split())


@pytest.mark.parametrize("schedule", [None, [(1, "08:00", "Mess", 1), (2, "12:00", "Saloon")]])
def test_every_function_that_runs_in_a_walk_is_in_its_digest(tmp_path, schedule):
    setup = Setup(scenario_on(tmp_path, crewed_ferry(), schedule=schedule, days=2))
    orders = Orders.none(len(setup.roster), len(setup.layout.ship.rooms))
    orders.in_quarantine[:], orders.open_share[::2] = True, 0.5
    DayWalker(Setup(setup.scenario))._arrays(1, 1, orders)  # This imports and compiles.
    ran = set()

    def note(frame, event, _):
        module = frame.f_globals.get("__name__", "")
        if event == "call" and module.startswith("shipsim.") and frame.f_code.co_filename[0] != "<":
            ran.add((module, frame.f_code.co_qualname.split(".<")[0]))

    sys.setprofile(note)
    try:
        DayWalker(setup)._arrays(1, 2, orders)
    finally:
        sys.setprofile(None)
    reached = sources._Search("shipsim._days.library.DayWalker", sources._sources()).reached
    assert len(ran) > 40
    for module, function in ran:
        place, name = f"{module}.{function.split('.')[0]} ", function.split(".")[-1]
        assert any(at.startswith(place) and f"name='{name}'" in code for at, code in reached), name


TOY = {
    "shipsim.top": """
import shipsim.whole as whole
from math import floor as rounded
from shipsim import parts
from shipsim.parts import Given, UNUSED

def top(given: "Given", UNUSED, default=parts.DEFAULT):
    from shipsim.again import late
    return rounded(parts.TABLE[0]) + late(UNUSED) + given.inner.size() + getattr(whole, "a" + "b")
""",
    "shipsim.parts": """
TABLE = [1]
TABLE.append(2)
UNUSED = 3
DEFAULT = 11

class Base:
    def size(self): return self.scale * 4

class Inner(Base):
    def __init__(self): self.scale = 5
    def unused(self): return 6

class Other:
    def size(self): return 7

Alias = Inner | None

class Given:
    inner: Alias
    other: Other
""",
    "shipsim.again": "from shipsim.last import late",
    "shipsim.last": "def late():\n    if 'a key': raise ValueError('bad', 8)",
    "shipsim.whole": "ab = 9",
}


@pytest.mark.parametrize(
    ("old", "new", "matters"),
    [
        *((digit, "10", digit not in "367") for digit in "123456789"),
        ("11", "12", True),
        ("floor", "ceil", True),
        ("a key", "another key", True),
        ("ValueError", "KeyError", True),
        ("bad", "worse", False),
    ],
)
def test_names_are_followed_however_they_are_imported(old, new, matters):
    def reached(replacement):
        toy = {name: text.replace(old, replacement).encode() for name, text in TOY.items()}
        return sources._Search("shipsim.top.top", toy).reached

    assert (reached(old) != reached(new)) == matters


def test_code_that_is_edited_under_a_running_process_has_the_digest_of_neither_version(tmp_path):
    toy = copy_into(tmp_path) / "shipsim" / "toy.py"
    toy.write_text("EDITED = 1\nSAME = 2\n")

    def digests(meanwhile=""):
        code = "from shipsim._base.sources import *; code_digest('shipsim.toy')\n" + meanwhile
        code += "\nprint(*(definition_digest('shipsim.toy', name) for name in ('EDITED', 'SAME')))"
        return subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path).split()

    rewrite = "Path('shipsim/toy.py').write_text('EDITED = 3\\nSAME = 2')"
    edited, same = zip(digests(), digests(rewrite), digests(), strict=True)
    assert (len(set(edited)), len(set(same))) == (3, 1)


def test_a_misspelt_definition_has_no_digest():
    with pytest.raises(LookupError):
        sources.definition_digest("shipsim._days.library", "Nothing")
