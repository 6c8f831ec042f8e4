"""A read-only install and home, and compiled code after an upgrade."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from drawings import small_deck, write_dxf

import shipsim

ROOT = Path(shipsim.__file__).parents[1]
KERNEL = """
from shipsim._base.jit import kernel
from shipsim.middle import (
    answer,
)

@kernel
def ask():
    return answer()
"""
MIDDLE = """
from shipsim._base.jit import part
from shipsim.inner import NUMBER

@part
def answer():
    return NUMBER
"""
ASK = "from shipsim.outer import ask; print(ask(), len(ask.stats.cache_hits))"

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sets the modes of folders")


@pytest.fixture
def install(tmp_path):
    """A copy of the package, with a home and a temporary folder of its own."""
    for name in ("shipsim", "decks", "diseases", "scenarios"):
        skipped = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / name, tmp_path / "install" / name, ignore=skipped)
    for name in ("home", "temporary", "work"):
        (tmp_path / name).mkdir()
    yield tmp_path / "install"
    subprocess.run(["chmod", "-R", "u+w", tmp_path], check=True)


def python(install, *words, read_only, **variables):
    """Root ignores modes, unless it gives up the right to."""
    top, line = install.parent, [sys.executable, "-B", *words]
    if read_only and os.getuid() == 0:
        if not shutil.which("setpriv"):
            pytest.skip("root needs setpriv to be bound by modes")
        line = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override", *line]
    ours = ("XDG_", "NUMBA_", "MPL", "SHIPSIM_")
    env = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    env |= {"HOME": top / "home", "TMPDIR": top / "temporary", "PYTHONPATH": install, **variables}
    folders = [install, top / "home"]
    subprocess.run(["chmod", "-R", "a-w" if read_only else "u+w", *folders], check=True)
    done = subprocess.run(line, env=env, cwd=top / "work", capture_output=True, text=True)
    subprocess.run(["chmod", "-R", "u+w", *folders], check=True)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize(
    "kept_in",
    [
        pytest.param("install", marks=pytest.mark.slow),
        "numba",
        pytest.param("temporary", marks=pytest.mark.slow),
    ],
)
def test_compiled_code_is_kept_and_is_never_stale(install, kept_in):
    for name, text in (("outer", KERNEL), ("middle", MIDDLE), ("inner", "NUMBER = 1")):
        (install / "shipsim" / f"{name}.py").write_text(text)
    options = {"read_only": kept_in == "temporary"}
    options |= {"NUMBA_CACHE_DIR": install.parent / "numba"} if kept_in == "numba" else {}
    assert python(install, "-c", ASK, **options).stdout == "1 0\n"
    assert python(install, "-c", ASK, **options).stdout == "1 1\n"
    (install / "shipsim" / "outer.py").write_text(f"# A comment moves the kernel.\n{KERNEL}")
    assert python(install, "-c", ASK, **options).stdout == "1 1\n"
    (install / "shipsim" / "inner.py").write_text("NUMBER = 2")
    assert python(install, "-c", ASK, **options).stdout == "2 0\n"
    (index,) = install.parent.rglob("*.nbi")
    assert index.is_relative_to(install.parent / kept_in)


@pytest.mark.slow
def test_the_commands_run_quietly_from_a_read_only_install_and_home(install):
    write_dxf(install.parent / "work" / "deck.dxf", small_deck())
    for words in ("run seir", "deck import deck.dxf"):
        said = python(install, "-m", "shipsim", *words.split(), read_only=True).stderr
        assert not any(word in said.lower() for word in ("matplotlib", "cache", "warning"))
    source = "from shipsim._disk import cache; print(cache.writable())"
    assert python(install, "-c", source, read_only=True).stdout == "True\n"
    assert list((install.parent / "home").iterdir()) == []
    assert [p.name for p in (install.parent / "temporary").iterdir()] == [f"shipsim-{os.getuid()}"]
