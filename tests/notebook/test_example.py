"""The example notebook and the manual's snippets, run as a user would."""

import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "masks-to-policy.ipynb"


def executed(notebook, folder):
    """Each cell's source and outputs, from a fresh kernel."""
    client = NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}})
    client.execute(env=os.environ | {"PYTHONPATH": str(ROOT)})
    return [(cell.source, cell.outputs) for cell in notebook.cells if cell.cell_type == "code"]


def count(kind, outputs):
    return sum(kind in output.get("data", ()) for output in outputs)


def test_the_example_is_kept_without_its_outputs():
    assert not any(cell.get("outputs") for cell in nbformat.read(EXAMPLE, 4).cells)


@pytest.mark.slow
def test_the_example_runs_and_shows_each_picture_once(tmp_path):
    cells = executed(nbformat.read(EXAMPLE, 4), tmp_path)
    for source, outputs in cells:
        assert count("image/png", outputs) == (".plot(" in source)
    shown = [o.data.get("text/html", "") for _, outputs in cells for o in outputs if "data" in o]
    assert re.findall(r">shipsim (\w+)<", "".join(shown)) == ["ship", "sweep", "compare"]


@pytest.mark.slow
def test_a_figure_shows_once_before_and_after_pyplot_is_used(tmp_path):
    plot = "import shipsim; shipsim.run('seir').plot()"
    sources = [plot, "import matplotlib.pyplot as plt; plt.plot([1]);", plot]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    assert [count("image/png", outputs) for _, outputs in executed(notebook, tmp_path)] == [1] * 3


@pytest.mark.slow
@pytest.mark.parametrize("page", ["python.md", "notebook.md"])
def test_the_manuals_snippets_run(tmp_path, page):
    snippets = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    subprocess.run([sys.executable, "-c", "\n".join(snippets)], cwd=tmp_path, env=env, check=True)
    assert list(tmp_path.glob("*.png"))
