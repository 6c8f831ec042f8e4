import ast
import subprocess
import sys
from pathlib import Path

import pytest

import shipsim

ROOT = Path(__file__).parents[1]
LAYERS = [
    "_version _errors _random _jit",
    "_bundled _text _files _cores",
    "_tables _checkpoints",
    "_ship",
    "_scenario _importing",
    "_crowd _compartments _network _inference",
    "_infection",
    "_policies",
    "_modes",
    "_study",
    "_views",
    "_result",
    "_api",
    "_cli",
    "__init__ __main__",
]


def test_imports_run_one_way():
    rank = {name: level for level, names in enumerate(LAYERS) for name in names.split()}
    backward = []
    for path in (ROOT / "shipsim").rglob("*.py"):
        own = Path(path.relative_to(ROOT).parts[1]).stem
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("shipsim."):
                other = node.module.split(".")[1]
                if other != own and rank[other] >= rank[own]:
                    backward.append(f"{path.relative_to(ROOT)} imports {node.module}")
    assert backward == []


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
