"""Two commands on one folder, and commands that are killed."""

import os
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from builders import ferry, write_ship

import shipsim
from shipsim._disk.writing import replacing
from shipsim._results.folder import occupying

pytestmark = pytest.mark.usefixtures("no_report")


def everything_in(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_busy_folder_is_refused_by_every_command_and_function(cli, tmp_path):
    out = tmp_path / "out"
    result = shipsim.run("seir", out=out)
    commands = ["run seir", "sweep seir --vary days=5,6", "compare seir seair", "fit seir"]
    calls = [
        lambda: shipsim.run("seir", out=out),
        lambda: shipsim.sweep("seir", {"days": [5, 6]}, out=out),
        lambda: shipsim.compare("seir", "seair", out=out),
        lambda: shipsim.fit("seir", out=out),
        lambda: result.save(out),
    ]
    with occupying(out):
        (out / ".shipsim" / "tmpstage").mkdir()
        before = everything_in(out)
        for words in [*(f"{command} --out out" for command in commands), "report out"]:
            code, _, err = cli(*words.split())
            assert (code, "Another shipsim command is writing in out" in err) == (2, True)
        for call in calls:
            with pytest.raises(shipsim.InputError, match="Another shipsim command"):
                call()
        assert everything_in(out) == before
    result.save(out)
    assert not (out / ".shipsim").exists()


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.skipif(os.name != "posix", reason="orphans are told by their parent's number")
def test_a_killed_command_leaves_no_process_lock_or_scratch(cli, tmp_path):
    ship, scratch = write_ship(tmp_path / "ferry.geojson", ferry()), tmp_path / "scratch"
    words = ["run", "basic", "--set", f"ship={ship}", "--out", "out"]
    scratch.mkdir()
    first = psutil.Popen(
        [sys.executable, "-m", "shipsim", *words, "--runs", "5000", "--jobs", "2"],
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(scratch), "JOBLIB_TEMP_FOLDER": str(scratch)},
        stderr=subprocess.DEVNULL,
    )
    try:
        while first.poll() is None and len(list(tmp_path.glob("out/.shipsim/runs-*"))) < 3:
            time.sleep(0.01)
        assert cli(*words)[0] == 2
        children = first.children(recursive=True)
    finally:
        first.kill()
        first.wait()
    for _ in range(600):
        time.sleep(0.1)
        if not (orphans := list(filter(is_running, children))):
            break
    for orphan in orphans:
        orphan.kill()
    assert len(children) >= 3
    assert orphans == []
    assert list(scratch.iterdir()) == []
    work = tmp_path / "out" / ".shipsim"
    (work / f".runs-0-1-1.{first.pid}.part.npz").touch()
    (work / "tmp12345678").mkdir()
    (work / "tmp12345678" / "daily.csv").touch()
    code, _, err = cli(*words, "--runs", 10, "--jobs", 1)
    assert (code, "Resuming" in err) == (0, True)
    assert not work.exists()


@pytest.mark.skipif(os.name != "posix", reason="asks whether a process lives")
def test_a_file_written_again_clears_only_a_dead_writers_part(tmp_path):
    with subprocess.Popen([sys.executable, "-c", ""]) as ended:
        pass
    stay = {f".tracks.{os.getppid()}.part.txt", f".other.{ended.pid}.part.txt"}
    for name in (*stay, f".tracks.{ended.pid}.part.txt"):
        Path(tmp_path, name).touch()
    with replacing(tmp_path / "tracks.txt") as scratch:
        scratch.touch()
    assert {path.name for path in tmp_path.iterdir()} == {*stay, "tracks.txt"}
