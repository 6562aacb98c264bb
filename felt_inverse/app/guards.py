"""Who may talk to the workbench: a browser on this machine that has been given its address.

The token is the first part of every path, and not a cookie, which a browser would hand to every
other server on this machine too.
"""

import hmac
from collections.abc import Callable, Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.wrappers import Response

from felt_inverse.locale import tr

LOOPBACK = "127.0.0.1"
MAX_UPLOAD_BYTES = 20_000_000
MAX_REQUEST_BYTES = MAX_UPLOAD_BYTES * 4 // 3 + 1_000_000
"""Files travel as base64, so that none is ever spooled to a folder outside the project."""

_POLICY = "default-src 'none'; base-uri 'none'; frame-ancestors 'none'; img-src data:; "
PAGE_POLICY = _POLICY + (
    "script-src 'self'; style-src 'self' 'unsafe-inline'; font-src 'self'; connect-src 'self'; "
    "form-action 'self'"
)
RESULT_POLICY = _POLICY + (
    "sandbox allow-scripts allow-downloads; script-src 'unsafe-inline'; "
    "style-src 'unsafe-inline'; font-src data:; form-action 'none'"
)
"""A report may have come with someone else's folder, so it is kept apart from the workbench."""
_HEADERS = {
    "Content-Security-Policy": PAGE_POLICY,
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def guarded(application: WSGIApplication, token: str) -> WSGIApplication:
    """An application that answers only below ``/TOKEN``, at its own host, to its own pages."""

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        def start(status: str, headers: list[tuple[str, str]], *rest: Any) -> Callable[..., Any]:
            given = {name.lower() for name, _ in headers}
            added = [pair for pair in _HEADERS.items() if pair[0].lower() not in given]
            return start_response(status, headers + added, *rest)

        first, slash, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        if not (_is_local(environ) and hmac.compare_digest(first.encode(), token.encode())):
            refusal = tr("Open the address that `felt-inverse app` printed. It is new each time.")
            return Response(f"{refusal}\n{refusal.ja}\n", 403)(environ, start)
        environ |= {"SCRIPT_NAME": f"/{token}", "PATH_INFO": slash + rest}
        return application(environ, start)

    return answer


def _is_local(environ: WSGIEnvironment) -> bool:
    """Another site's name may be made to point here, and another site's page may post here."""
    host, port = environ.get("HTTP_HOST", ""), environ["SERVER_PORT"]
    names = (LOOPBACK, "localhost")
    if host not in [f"{name}:{port}" for name in names] and not (port == "80" and host in names):
        return False
    is_reading = environ["REQUEST_METHOD"] in ("GET", "HEAD")
    origin = environ.get("HTTP_ORIGIN")
    return bool(origin == f"http://{host}" or (origin is None and is_reading))
