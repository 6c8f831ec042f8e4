"""Listening on this machine alone, until Ctrl-C."""

import os
import secrets
import socket
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

import uvicorn

from shipsim._app.guard import Guard
from shipsim._app.shelf import Shelf
from shipsim._app.site import Site
from shipsim._app.work import Workshop
from shipsim._base.cores import worker_count
from shipsim._base.errors import InputError
from shipsim._disk.writing import require_writable
from shipsim._results.findings import SUMMARY

_LOOPBACK, _USUAL_PORT = "127.0.0.1", 8765


class Served(NamedTuple):
    """The socket listens already, so the address may be opened before `run` is called."""

    address: str
    server: uvicorn.Server
    listener: socket.socket

    def run(self) -> None:
        """Answer until a signal comes, or the server is told to exit."""
        self.server.run([self.listener])


@contextmanager
def serving(port: int | None, results: Path, jobs: int | None) -> Iterator[Served]:
    """Work that is under way as the block ends is stopped."""
    worker_count(jobs)
    require_writable(results / "forecast" / SUMMARY)
    with _listener(port) as listener, closing(Workshop(jobs)) as workshop:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        config = uvicorn.Config(
            Guard(Site(Shelf(results), workshop).app, port, token),
            log_level="warning",
            access_log=False,
            server_header=False,
            proxy_headers=False,
            lifespan="off",
            ws="none",
            timeout_graceful_shutdown=2,
        )
        yield Served(f"http://{_LOOPBACK}:{port}/{token}/", uvicorn.Server(config), listener)


def _listener(port: int | None) -> socket.socket:
    if port is not None and not 0 <= port <= 65_535:
        raise InputError(f"--port is {port}. Give 1024 to 65535, or leave it out.")
    try:
        return socket.create_server((_LOOPBACK, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listener(0)
        raise InputError(
            f"Port {port} cannot be used: {os.strerror(error.errno or 0).lower()}. Choose another, "
            "or leave --port out."
        ) from None
