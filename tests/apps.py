"""The app on a port of its own, and answers for its forms."""

import base64
import threading
import time
from contextlib import contextmanager

import httpx

from shipsim._app.forms import FORMS
from shipsim._app.serve import serving


@contextmanager
def running(results):
    """Yield a client that is as the app's own page."""
    with serving(0, results, jobs=1) as served:
        thread = threading.Thread(target=served.run)
        thread.start()
        origin = {"Origin": "/".join(served.address.split("/")[:3])}
        try:
            with httpx.Client(
                base_url=served.address, headers=origin, trust_env=False, timeout=300
            ) as client:
                yield client
        finally:
            served.server.should_exit = True
            thread.join()


def answers(job, **changes):
    """The worked example, with changes."""
    return {name: asked.example for name, asked in FORMS[job].fields.items()} | changes


def upload(name, content):
    return {"name": name, "base64": base64.b64encode(content).decode()}


def begin(client, job, **changes):
    """Submit a form, and return the address of its result."""
    reply = client.post(job, json=answers(job, **changes)).json()
    return f"results/{reply['next'].rpartition('/')[2]}"


def wait_until(client, result, wanted=lambda news: not news["working"]):
    deadline = time.monotonic() + 300
    while not wanted(news := client.get(f"{result}/progress").json()):
        assert news["working"] and time.monotonic() < deadline, client.get(result).text
        time.sleep(0.05)
    return news
