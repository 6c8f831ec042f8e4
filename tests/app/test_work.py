"""Long work is queued, cancelled and taken up again, and ends with the app."""

import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import httpx
import psutil
import pytest
from apps import begin, running, upload, wait_until
from builders import ferry, write_ship

from shipsim._app.relay import CommandStatus


@pytest.fixture
def endless(tmp_path):
    """Far more than will be waited for."""
    content = Path(write_ship(tmp_path / "ferry.geojson", ferry())).read_bytes()
    ship = {"ship": "own", "ship_file": upload("ferry.geojson", content)}
    return ship | {"disease": "risk", "days": "120", "runs": "20000", "ratios": "50"}


def ending(folder):
    return json.loads((folder / "request.json").read_text())["ending"]


def commands(process):
    return [child for child in process.children(recursive=True) if "compare" in child.cmdline()]


def test_work_waits_its_turn_and_can_be_cancelled_resumed_and_discarded(tmp_path, endless):
    with running(tmp_path / "results") as client:
        first, second = (begin(client, "compare", **endless) for _ in range(2))
        assert wait_until(client, second, bool)["stage"] == "Waiting for earlier work"
        assert client.post(f"{second}/discard").status_code == 409
        client.post(f"{second}/cancel")
        assert "You cancelled this" in client.get(second).text
        client.post(f"{second}/discard")
        assert not (tmp_path / second).exists()

        assert commands(psutil.Process())
        client.post(f"{first}/cancel")
        assert ending(tmp_path / first) == "cancelled" and not commands(psutil.Process())
        client.post(f"{first}/resume")
        assert client.get(f"{first}/progress").json()["working"]
    assert ending(tmp_path / first) == "stopped" and not commands(psutil.Process())
    with running(tmp_path / "results") as client:
        assert "Not finished" in client.get("").text
        assert "Go on with it" in client.get(first).text


def test_a_command_that_fails_says_why_and_keeps_the_answers(tmp_path, endless):
    with running(tmp_path / "results") as client:
        result = begin(client, "compare", **endless)
        wait_until(client, result, lambda _: commands(psutil.Process()))
        commands(psutil.Process())[0].kill()
        wait_until(client, result)
        assert "perhaps for want of memory" in client.get(result).text
        form = client.get(f"compare?like={result.partition('/')[2]}").text
    assert '"runs": "20000"' in form and endless["ship_file"]["base64"] in form


@pytest.mark.parametrize(
    ("lines", "error"),
    [
        (['{"note": "a"}', "Warning: b", "Error: one", "two"], "one\ntwo"),
        (["Traceback (most recent call last):", "  12", "MemoryError"], "MemoryError"),
    ],
)
def test_the_reason_for_a_failure_is_picked_from_what_was_said(lines, error):
    status = CommandStatus()
    for line in lines:
        status.read_line(f"{line}\n")
    assert status.error() == error


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_the_command_serves_shows_progress_and_takes_its_work_with_it(tmp_path, endless, how):
    words = [sys.executable, "-m", "shipsim", "app", "--no-browser", "--port", "0"]
    with subprocess.Popen(words, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as app:
        try:
            address = re.search(r"(http://[\d.:]+)/\S+", app.stdout.readline())
            options = {"headers": {"Origin": address[1]}, "trust_env": False, "timeout": 300}
            with httpx.Client(base_url=address[0], **options) as client:
                result = begin(client, "compare", **endless)
                news = wait_until(client, result, lambda news: news.get("share"))
                assert 0 < news["share"] < 1 and "This may take about" in " ".join(news["notes"])
            family = psutil.Process(app.pid).children(recursive=True)
        finally:
            app.send_signal(how)
        assert app.wait(30) == (0 if how == signal.SIGINT else -how)
    _, alive = psutil.wait_procs(family, timeout=10)
    assert family and all(process.status() == psutil.STATUS_ZOMBIE for process in alive)
    assert ending(tmp_path / result) == "stopped"


def test_the_time_left_follows_the_stages_own_pace():
    status = CommandStatus()
    status.read_line('{"stage": "Walking"}')
    status.read_line('{"share": 0.25}')
    assert status.seconds_left is None
    status.stage_began -= 1000
    assert status.seconds_left == pytest.approx(3000, abs=30)
