"""Shortcuts through other libraries belong to the command line and its workers alone."""

import subprocess
import sys

import pytest

USE_FROM_PYTHON = """
import inspect, sys
import numba

def members():
    from numba.core import caching, dispatcher
    owners = (inspect, numba.config, caching.Cache, dispatcher.Dispatcher)
    return [dict(vars(owner)) for owner in owners]

numba.njit(lambda: 0)()
before = members()
import shipsim
shipsim.Person
shipsim.Voyage(shipsim.load_scenario("basic", {"days": 1})).step()
import mesa
from shipsim._crowd.walking.day import walk

for old, new in zip(before, members()):
    assert all(new[name] is old[name] for name in old if name.upper() != name), "replaced"
assert numba.config.CACHE_DIR == before[1]["CACHE_DIR"]
assert not any(file.startswith("<frozen importlib") for file in inspect.modulesbyfile)
assert "__getattr__" not in vars(mesa) and "__getattr__" not in vars(mesa.experimental)
assert vars(mesa)["discrete_space"] is sys.modules["mesa.discrete_space"]
assert "load_overload" not in vars(walk._cache)
"""
WITH_SHORTCUTS = "from shipsim._base.startup import allow_shortcuts; allow_shortcuts()\n"
LOAD_A_KERNEL = """
import sys, shipsim
from shipsim._ship.floor.grid import cut_lines
from shipsim._ship.layout import Layout
Layout(shipsim.load_ship("river-cruiser"))
print(len(cut_lines.stats.cache_hits), "numba.np.linalg" in sys.modules)
"""
ASK_THE_WORKERS = """
from shipsim._base.cores import on_cores
from shipsim._base.startup import shortcuts_allowed
print(*on_cores([shortcuts_allowed] * 2, 2, in_order=True))
"""


def python(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True).strip()


def test_using_shipsim_from_python_changes_no_other_library():
    python(USE_FROM_PYTHON)


def test_the_command_line_allows_shortcuts_and_its_workers_inherit_that():
    command = "import contextlib, sys, shipsim._cli; sys.argv[1:] = ['--version']\n"
    command += "with contextlib.suppress(SystemExit): shipsim._cli.main()\n"
    assert python(command + ASK_THE_WORKERS).endswith("\nTrue True")
    assert python(ASK_THE_WORKERS) == "False False"


def test_mesas_spaces_load_when_asked_for():
    python(
        WITH_SHORTCUTS + "import sys; from shipsim._crowd.lean_mesa import mesa; "
        "assert 'mesa.space' not in sys.modules or not mesa.__version__.startswith('3.3'); "
        "from mesa.discrete_space import Cell; assert mesa.discrete_space.Cell is Cell; "
        "mesa.space.MultiGrid, mesa.experimental.continuous_space.ContinuousSpace"
    )


def test_mesa_loads_without_the_private_tables_of_inspect():
    gone = "import inspect; del inspect.modulesbyfile, inspect._filesbymodname\n"
    gone += "inspect.getmodule = lambda *_: inspect\n"
    python(WITH_SHORTCUTS + gone + "import shipsim; shipsim.Person")


@pytest.mark.parametrize("name_is_gone", [False, True])
def test_a_kernel_loads_without_the_compiler_or_else_in_the_usual_way(name_is_gone, monkeypatch):
    monkeypatch.setenv("SHIPSIM_CACHE", "")
    exec(LOAD_A_KERNEL, {})  # The kernel is then on disk.
    gone = "import numba.core.registry, numba.core.runtime as r; del r.rtsys\n" * name_is_gone
    assert python(WITH_SHORTCUTS + gone + LOAD_A_KERNEL) == f"1 {name_is_gone}"
