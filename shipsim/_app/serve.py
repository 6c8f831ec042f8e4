"""The page's server, which listens on this machine alone, and what each address answers."""

import json
import os
import secrets
import socket
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import Annotated, Any, NamedTuple
from urllib.parse import quote

import uvicorn
from fastapi import Body, FastAPI, Request
from fastapi.responses import FileResponse, HTMLResponse, Response, StreamingResponse
from fastapi.staticfiles import StaticFiles
from starlette.background import BackgroundTask
from starlette.exceptions import HTTPException

from shipsim._app.form import MOST_FILE_BYTES, Form, MistakesError
from shipsim._app.forms import FORMS
from shipsim._app.guard import Guard
from shipsim._app.result_store import ANIMATION, REPORT, ResultStore, StoredResult
from shipsim._app.work import WorkQueue
from shipsim._base.cores import worker_count
from shipsim._base.errors import InputError
from shipsim._disk.writing import require_writable
from shipsim._results.findings import SUMMARY
from shipsim._version import __version__
from shipsim._views.pages import templates_of

_LOOPBACK, _USUAL_PORT = "127.0.0.1", 8765

_TEMPLATES = templates_of("shipsim._app")
_INLINE = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'self'"
_SANDBOXES = {
    REPORT: f"{_INLINE}; sandbox allow-same-origin allow-modals",
    ANIMATION: f"{_INLINE}; script-src 'unsafe-inline'; sandbox allow-scripts",
}
"""Anyone may have put a folder among the results, so no page there gets scripts and our origin."""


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
    with _listener(port) as listener, closing(WorkQueue(jobs)) as queue:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        config = uvicorn.Config(
            Guard(Site(ResultStore(results), queue).app, port, token),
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


class Site:
    """Each method answers one address."""

    def __init__(self, store: ResultStore, queue: WorkQueue) -> None:
        self._store, self._queue, self._checking = store, queue, threading.Lock()
        self.app = app = FastAPI(openapi_url=None)
        app.exception_handler(HTTPException)(self._error_page)
        app.mount("/static", StaticFiles(packages=[("shipsim._app", "static")]))
        app.get("/")(self.home)
        app.get("/results/{name}")(self.result)
        app.get("/results/{name}/progress")(self.progress)
        app.get("/results/{name}/download")(self.download)
        app.get("/results/{name}/{page}")(self.page_of_result)
        app.post("/results/{name}/cancel")(self.cancel)
        app.post("/results/{name}/resume")(self.resume)
        app.post("/results/{name}/discard")(self.discard)
        app.get("/{job}")(self.form)
        app.post("/{job}")(self.submit)

    def home(self, request: Request) -> Response:
        """The three jobs, and the results so far."""
        entries = [(entry, self._state(entry)) for entry in self._store.entries()]
        return _page(request, "home.html", entries=entries, folder=self._store.folder)

    def form(self, request: Request, job: str, like: str = "") -> Response:
        """A form, with its example or else the answers behind an earlier result."""
        form = _form(job)
        example = {name: asked.example for name, asked in form.fields.items()}
        earlier = self._entry(like).answers() if like else None
        data = {"example": example, "earlier": earlier, "mostBytes": MOST_FILE_BYTES}
        return _page(request, "form.html", form=form, data=data)

    def submit(
        self, request: Request, job: str, given: Annotated[dict[str, Any], Body()]
    ) -> Response:
        """Begin the work, or say what is wrong beside which field."""
        try:
            folder = self._begin(_form(job), given, None)
        except MistakesError as mistakes:
            return _json({"mistakes": mistakes.by_field}, 422)
        except (InputError, OSError) as error:
            return _json({"mistakes": {"": str(error)}}, 422)
        return _json({"next": f"{_root(request)}results/{folder.name}"})

    def result(self, request: Request, name: str) -> Response:
        """Its progress, or the result, or why there is none."""
        # Asked before the record is read, since the work may end in between.
        working = self._queue.get(self._store.folder / name)
        entry = self._entry(name)
        form = FORMS.get(entry.record.job) if entry.record else None
        error = entry.record.error.replace(f"{entry.folder}/", "") if entry.record else ""
        return _page(
            request,
            "result.html",
            entry=entry,
            form=form,
            state="working" if working else entry.ending,
            pages=[page for page in _SANDBOXES if entry.file(page)],
            error=form.in_its_words(error) if form else error,
        )

    def progress(self, name: str) -> Response:
        """What the page asks for twice a second."""
        if (work := self._queue.get(self._store.folder / name)) is None:
            return _json({"working": False})
        shown = ("stage", "share", "seconds_left", "notes")
        status = {key: getattr(work.status, key) for key in shown}
        return _json({"working": True, "seconds": work.seconds, **status})

    def page_of_result(self, name: str, page: str) -> Response:
        """The report or the animation. No other file is served by itself."""
        if page not in _SANDBOXES or (path := self._entry(name).file(page)) is None:
            raise HTTPException(404)
        headers = {"Content-Security-Policy": _SANDBOXES[page]}
        return FileResponse(path, headers=headers | {"Cross-Origin-Opener-Policy": "unsafe-none"})

    def download(self, name: str) -> Response:
        """The folder as a zip file."""
        entry, file = self._entry(name), TemporaryFile()  # noqa: SIM115  Closed once it is sent.
        entry.pack(file)
        headers = {"Content-Length": str(file.tell())}
        headers["Content-Disposition"] = f"attachment; filename*=UTF-8''{quote(name)}.zip"
        file.seek(0)
        chunks = iter(lambda: file.read(2**20), b"")
        afterwards = BackgroundTask(file.close)
        return StreamingResponse(chunks, 200, headers, "application/zip", afterwards)

    def cancel(self, name: str) -> Response:
        """Stop its work."""
        self._queue.halt(self._entry(name).folder)
        return _json({})

    def resume(self, request: Request, name: str) -> Response:
        """Take up work that did not finish. A record's commands are never run, only its answers."""
        entry = self._unfinished(name)
        form = _form(entry.record.job if entry.record else "")
        try:
            self._begin(form, entry.answers(), entry.folder)
        except MistakesError:
            return _json({"next": f"{_root(request)}{form.name}?like={quote(name)}"})
        return _json({})

    def discard(self, request: Request, name: str) -> Response:
        """Forget work that did not finish."""
        if not (entry := self._unfinished(name)).summary:
            entry.discard()
        return _json({"next": _root(request)})

    def _begin(self, form: Form, given: dict[str, Any], at: Path | None) -> Path:
        with self._checking:
            folder, record = self._store.add(form, given, at)
            self._queue.start(folder, record)
        return folder

    def _entry(self, name: str) -> StoredResult:
        if (entry := self._store.entry(name)) is None:
            raise HTTPException(404)
        return entry

    def _unfinished(self, name: str) -> StoredResult:
        if self._state(entry := self._entry(name)) in ("waiting", "working", "done"):
            raise HTTPException(409, "This work is under way or finished. Reload the page.")
        return entry

    def _state(self, entry: StoredResult) -> str:
        if (work := self._queue.get(entry.folder)) is None:
            return entry.ending
        return "waiting" if work.began is None else "working"

    def _error_page(self, request: Request, error: HTTPException) -> Response:
        if request.method != "GET":
            return Response(error.detail, error.status_code, media_type="text/plain")
        return _page(request, "missing.html", error.status_code)


def _form(job: str) -> Form:
    if job not in FORMS:
        raise HTTPException(404)
    return FORMS[job]


def _root(request: Request) -> str:
    return f"/{request.url.path.split('/')[1]}/"


def _page(request: Request, template: str, status: int = 200, **values: Any) -> Response:
    shared = {"root": _root(request), "forms": FORMS.values(), "version": __version__}
    text = _TEMPLATES.get_template(template).render({"form": None} | shared | values)
    return HTMLResponse(text.encode("utf-8", "replace"), status)


def _json(content: Any, status: int = 200) -> Response:
    """In ASCII, since a file's name need not be valid Unicode."""
    return Response(json.dumps(content), status, media_type="application/json")
