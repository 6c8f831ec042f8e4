import ast
import os
import subprocess
import sys
import tomllib
from functools import cache
from pathlib import Path

import networkx as nx
import pytest

import shipsim

ROOT = Path(__file__).parents[1]
LAYERS = [
    "_version _base",
    "_disk",
    "_tables _results",
    "_ship",
    "_making",
    "_params",
    "_interventions",
    "_scenario _importing",
    "_crowd _inference _runner",
    "_days",
    "_disease",
    "_modes",
    "_study",
    "_forecast",
    "_views",
    "_api _app",
    "_cli",
    "__init__ __main__",
]


@cache
def imports():
    """Each module's imports from the package, those in functions and for types included."""
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "shipsim").rglob("*.py")
    }
    graph = nx.DiGraph()
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("shipsim."):
                inner = [f"{node.module}.{name.name}" for name in node.names]
                graph.add_edges_from((module, m if m in paths else node.module) for m in inner)
    return graph


def test_imports_run_one_way():
    rank = {name: level for level, names in enumerate(LAYERS) for name in names.split()}
    backward = []
    for edge in imports().edges:
        own, other = (f"{module}.__init__".split(".")[1] for module in edge)
        if other != own and rank[other] >= rank[own]:
            backward.append(edge)
    assert backward == []


def test_no_imports_run_in_a_circle():
    assert list(nx.simple_cycles(imports())) == []


def test_only_modes_and_a_ships_view_are_imported_by_name():
    """The two tests above cannot see such imports."""
    package = ROOT / "shipsim"
    paths = [path for path in package.rglob("*.py") if "import_module(" in path.read_text("utf-8")]
    assert {path.relative_to(package).as_posix() for path in paths} == {
        *("__init__.py", "_modes/__init__.py", "_views/modes/__init__.py", "_ship/plan.py"),
        "_interventions/__init__.py",
        "_crowd/lean_mesa.py",  # It imports only Mesa's modules.
    }


def test_every_public_name_exists_and_is_documented():
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    for name in set(shipsim.__all__) - {"__version__"}:
        assert getattr(shipsim, name).__doc__
        assert f"`{name}" in manual


def test_the_command_line_starts_without_the_heavy_libraries():
    code = "import sys, shipsim._cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "numba", "mesa", "matplotlib", "pydantic"} & set(loaded)


def test_the_report_is_drawn_without_the_simulator():
    code = "import sys, shipsim._views.report, shipsim._views.charts.crowd; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numba", "mesa", "scipy"} & set(loaded)


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_clean_install_runs_outside_the_checkout(tmp_path, source):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    pip, target = [tmp_path / "env/bin/python", "-m", "pip", "-q"], f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "-w", tmp_path, ROOT], check=True)
        (target,) = tmp_path.glob("*.whl")
    subprocess.run([*pip, "install", "--no-compile", target], check=True)
    out = subprocess.check_output([tmp_path / "env/bin/shipsim", "run"], cwd=tmp_path, text=True)
    assert "of 354 people" in out


@pytest.mark.slow
def test_the_lowest_versions_work(tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = project["dependencies"] + project["optional-dependencies"]["cluster"]
    lowest = [requirement.split(",")[0].replace(">=", "==") for requirement in wanted]
    assert all("==" in requirement for requirement in lowest)
    if sys.version_info >= (3, 12):
        pytest.skip("the lowest versions are those for the lowest Python")
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    python = [tmp_path / "env/bin/python", "-m"]
    tools = ["httpx", "hypothesis", "openpyxl", "psutil", "pytest"]
    subprocess.run([*python, "pip", "-q", "install", "--no-compile", *lowest, *tools], check=True)
    env = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(tmp_path / "compiled")}
    for words in ("run --help", "run basic --runs 2", "compare seir seair network", "fit seir"):
        subprocess.run([*python, "shipsim", *words.split()], env=env, cwd=tmp_path, check=True)
    files = [
        *("tables/test_text.py", "tables/test_cases.py", "importing/test_formats.py"),
        *("importing/test_brochures.py", "importing/test_shown.py"),
        *("animation/test_films.py", "study/test_lock.py", "app/test_guard.py"),
        *("notebook/test_voyage_model.py", "test_startup.py"),
        "study/test_cluster.py::test_outbreaks_on_shared_walks_give_the_same_rows_and_leave_no_copies",
    ]
    tests = [*python, "pytest", "-q", "-p", "no:cacheprovider", *files]
    subprocess.run(tests, env=env, cwd=ROOT / "tests", check=True)
