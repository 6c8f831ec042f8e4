"""Answering nobody but the app's own page.

Any site that the user visits can send requests to this machine, and so can any other user of it.
The token keeps both out. It leads each path and is no cookie, since browsers would hand a cookie to
every other port too. The host is checked against a name that is rebound to this machine, and the
origin against a page that has somehow learnt the token.
"""

from secrets import compare_digest

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from shipsim._app.form import MOST_FILE_BYTES

MOST_REQUEST_BYTES = 3 * MOST_FILE_BYTES
"""Room for a ship and a table, in base 64."""

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        "connect-src 'self'; frame-src 'self'; form-action 'none'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_NOT_OURS = "shipsim answers only its own page. Open the address that `shipsim app` printed."


class Guard:
    """Wraps the app, which it mounts under the token."""

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._root = app, f"/{token}"
        names = ("127.0.0.1", "localhost")
        self._hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        answer = self._refusal(scope) or self._app
        await answer({**scope, "root_path": self._root}, receive, send_guarded)

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers, reads = Headers(scope=scope), scope["method"] in ("GET", "HEAD")
        host, root = headers.get("host", ""), "/".join(scope["path"].split("/")[:2])
        origins = (f"http://{host}", None) if reads else (f"http://{host}",)
        if (
            host not in self._hosts
            or headers.get("origin") not in origins
            or not compare_digest(root.encode("utf-8", "replace"), self._root.encode())
        ):
            return PlainTextResponse(_NOT_OURS, 403)
        if "transfer-encoding" in headers:
            return PlainTextResponse("State the length of what is sent.", 411)
        if int(headers.get("content-length", 0)) > MOST_REQUEST_BYTES:
            limit = f"The page takes files of up to {MOST_FILE_BYTES >> 20} MB."
            return PlainTextResponse(limit, 413)
        return None
