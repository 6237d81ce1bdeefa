"""Refuse every request that does not come from the user's own tabs."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; frame-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """Wraps the application, checks each request's host, origin and key, and adds strict headers to each answer.

    All under /api needs the key. It is no cookie, which a browser would also send to other ports.
    """

    def __init__(self, app: ASGIApp, key: str, port: int) -> None:
        self._app, self._key = app, key.encode()
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Pass a request on, or answer it with 403."""

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        refusal = self._find_refusal(Request(scope))
        await (self._app if refusal is None else PlainTextResponse(refusal, 403))(scope, receive, send_guarded)

    def _find_refusal(self, request: Request) -> str | None:
        host, origin = request.headers.get("host", "").lower(), request.headers.get("origin")
        # A site whose name has been pointed at this machine still sends that name.
        if host not in self._hosts:
            return "This server answers only to the address that dueline serve printed."
        if origin not in (None, f"http://{host}"):
            return "This server answers only to its own page."
        key = request.headers.get("x-dueline-key") or request.query_params.get("key", "")
        if request.scope["path"].startswith("/api") and not secrets.compare_digest(key.encode(), self._key):
            return "The key is missing or out of date. Open the address that dueline serve printed."
        return None
