import ast
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import shipsim

ROOT = Path(__file__).parents[1]
LAYERS = [
    "_version _base",
    "_disk",
    "_tables",
    "_ship",
    "_making",
    "_scenario _importing",
    "_crowd _inference",
    "_days",
    "_disease",
    "_modes",
    "_study",
    "_views",
    "_api",
    "_cli",
    "__init__ __main__",
]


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


def test_every_public_name_exists_and_is_documented():
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    for name in set(shipsim.__all__) - {"__version__"}:
        assert getattr(shipsim, name).__doc__
        assert f"`{name}" in manual


def test_the_command_line_starts_without_the_heavy_libraries():
    code = "import sys, shipsim._cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "numba", "mesa", "matplotlib", "pydantic"} & set(loaded)


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_clean_install_runs_outside_the_checkout(tmp_path, source):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    pip, target = [tmp_path / "env/bin/python", "-m", "pip", "-q"], f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "-w", tmp_path, ROOT], check=True)
        (target,) = tmp_path.glob("*.whl")
    subprocess.run([*pip, "install", target], check=True)
    out = subprocess.check_output([tmp_path / "env/bin/shipsim", "run"], cwd=tmp_path, text=True)
    assert "of 354 people" in out
