"""The app answers only its own page, and gives out only its results."""

import http.client
import io
import json
import shutil
import socket
import zipfile
from pathlib import Path

import psutil
import pytest
from apps import answers, running

from shipsim._app.guard import MOST_REQUEST_BYTES

STORED = Path(__file__).parents[1] / "stored" / "format-1" / "compare"
SECRET = "not a result"
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    shutil.copytree(STORED, home / "outside")
    (home / "secret.txt").write_text(SECRET)
    (home / "outside" / "report.html").write_text(SECRET)
    results = home / "results"
    (shutil.copytree(STORED, results / "mine #1") / "report.html").write_text("A report")
    (results / "mine #1" / "notes.txt").write_text(SECRET)
    (results / "linked").symlink_to(home / "outside")

    crafted = shutil.copytree(STORED, results / "crafted")
    (crafted / "report.html").unlink(missing_ok=True)
    (crafted / "report.html").symlink_to(home / "secret.txt")
    (crafted / "input").symlink_to(home)
    summary = json.loads((crafted / "summary.json").read_text())
    summary["files"] |= {"../../secret.txt": "", str(home / "secret.txt"): "", "report.html": ""}
    (crafted / "summary.json").write_text(json.dumps(summary))
    files = {"uploaded": {"name": "x", "file": "../../secret.txt"}, "column": f"</script>{MARKUP}"}
    record = {"job": "forecast", "title": MARKUP, "answers": files, "error": MARKUP}
    record |= {"commands": [["new", "basic", str(home / "ran"), MARKUP]], "ending": "failed"}
    (crafted / "request.json").write_text(json.dumps(record))

    (results / "damaged").mkdir()
    (results / "damaged" / "summary.json").write_text('{"product": "shipsim"}')
    return results


@pytest.fixture(scope="module")
def client(results):
    with running(results) as client:
        yield client


def raw(client, method, path, **headers):
    """A request whose path is sent as it is written."""
    connection = http.client.HTTPConnection("127.0.0.1", client.base_url.port)
    connection.request(method, path, headers={k.replace("_", "-"): v for k, v in headers.items()})
    response = connection.getresponse()
    return response.status, response.read().decode()


def test_it_listens_on_loopback_alone(client):
    ours = [c for c in psutil.Process().net_connections() if c.laddr.port == client.base_url.port]
    assert [c.laddr.ip for c in ours if c.status == "LISTEN"] == ["127.0.0.1"]


@pytest.mark.parametrize(
    "path", ["/", "/forecast", "/static/app.css", "{0}x/", "/x{0}/", "/%C3%A9/"]
)
def test_nothing_is_answered_without_the_token(client, path):
    token = client.base_url.path.rstrip("/")
    status, text = raw(client, "GET", path.format(token))
    assert status == 403 and token not in text


def test_the_address_works_without_its_last_slash(client):
    address = str(client.base_url).rstrip("/")
    assert "What would you like" in client.get(address, follow_redirects=True).text


def test_another_host_or_origin_is_refused_even_with_the_token(client, results):
    port, before = client.base_url.port, set(results.iterdir())
    assert client.get(
        "", headers={"Host": f"localhost:{port}", "Origin": f"http://localhost:{port}"}
    ).is_success
    for host in (f"elsewhere.test:{port}", "127.0.0.1:1", f"127.0.0.1.elsewhere.test:{port}"):
        assert client.get("", headers={"Host": host, "Origin": f"http://{host}"}).status_code == 403
    for origin in ("http://elsewhere.test", "null", "http://127.0.0.1:1"):
        assert client.get("", headers={"Origin": origin}).status_code == 403
        sent = client.post("forecast", json=answers("forecast"), headers={"Origin": origin})
        assert sent.status_code == 403
    assert raw(client, "POST", f"{client.base_url.path}results/crafted/cancel")[0] == 403
    assert set(results.iterdir()) == before


def test_a_large_or_endless_upload_is_refused_before_it_is_read(client):
    address, origin = f"{client.base_url.path}forecast", client.headers["Origin"]
    too_long = str(MOST_REQUEST_BYTES + 1)
    assert raw(client, "POST", address, Origin=origin, Content_Length=too_long)[0] == 413
    assert raw(client, "POST", address, Origin=origin, Transfer_Encoding="chunked")[0] == 411
    assert client.post("forecast", json=[]).status_code == 422


@pytest.mark.parametrize(
    "path",
    [
        *("results/../secret.txt", "results/%2e%2e/secret.txt", "results/..%2Foutside/report.html"),
        *("results/linked", "results/linked/report.html", "results/linked/download"),
        *("results/crafted/report.html", "results/mine%20%231/notes.txt", "results/../download"),
        *("static/../site.py", "static/%2e%2e/site.py", "forecast?like=../outside", "results/%00"),
        *("docs", "openapi.json"),
    ],
)
def test_no_file_but_a_results_own_is_served(client, path):
    status, text = raw(client, "GET", client.base_url.path + path)
    assert status == 404 and SECRET not in text


@pytest.mark.parametrize("name", ["mine%20%231", "crafted"])
def test_a_download_holds_the_result_and_nothing_else(client, name):
    with zipfile.ZipFile(io.BytesIO(client.get(f"results/{name}/download").content)) as archive:
        files = {Path(n).name: archive.read(n) for n in archive.namelist()}
    assert files["runs.csv"] == (STORED / "runs.csv").read_bytes()
    assert SECRET.encode() not in files.values()


def test_results_from_the_command_line_are_listed_and_shown_in_a_sandbox(client):
    home = client.get("")
    assert 'results/mine%20%231">' in home.text and " against " in home.text
    assert ">damaged<" in home.text and "linked" not in home.text
    assert "script-src 'self'" in home.headers["Content-Security-Policy"]
    report = client.get("results/mine%20%231/report.html")
    policy = report.headers["Content-Security-Policy"]
    assert report.text == "A report" and "sandbox" in policy and "script" not in policy


@pytest.mark.parametrize("path", ["", "results/crafted", "forecast?like=crafted"])
def test_users_text_stays_text(client, path):
    text = client.get(path).text
    assert "onerror=alert(1)" in text and MARKUP not in text
    assert "bm90IGEgcmVzdWx0" not in text  # The secret, in base 64.


def test_the_commands_in_a_folders_record_are_never_run(client, results):
    assert client.post("results/crafted/resume").json()["next"].endswith("?like=crafted")
    assert client.get("results/crafted/progress").json() == {"working": False}
    assert not (results.parent / "ran").exists()


def test_a_finished_result_cannot_be_discarded(client, results):
    assert client.post("results/mine%20%231/discard").status_code == 409
    client.post("results/crafted/discard")
    assert (results / "crafted" / "request.json").exists()


def test_a_port_that_is_taken_is_a_mistake_with_a_remedy(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, errors = cli("app", "--no-browser", "--port", taken.getsockname()[1])
    assert code == 2 and "already in use. Choose another" in errors
    assert cli("app", "--port", 70_000)[0] == 2
