"""The server's addresses, and what each answers."""

import base64
import hashlib
import json
from collections.abc import Awaitable, Callable
from typing import Any

import msgspec
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from dueline.app.values import MOST_FILE_BYTES, InputError
from dueline.app.work.commands import Command
from dueline.app.work.downloads import make_download
from dueline.app.work.planner import Planner
from dueline.app.work.rush_orders import copy_steps
from dueline.server.assets import load_assets
from dueline.server.guard import Guard
from dueline.server.state_view import StateView

# Files come in Base64.
MOST_BODY_BYTES = MOST_FILE_BYTES * 4 // 3 + (1 << 20)
_NO_MEMORY = "This computer has too little memory for that. Plan fewer jobs at a time."


def create_application(planner: Planner, key: str, port: int) -> ASGIApp:
    """Create the web application for a planner. It answers only requests to this `port` that have this `key`."""
    view, assets, decoder = StateView(planner), load_assets(), msgspec.json.Decoder(Command)

    def send_state(request: Request) -> Response:
        return Response(view.encode(request.query_params), media_type="application/json")

    async def run_command(request: Request) -> Response:
        body = await _read_body(request)
        await run_in_threadpool(lambda: planner.execute(decoder.decode(body), request.query_params.get("token", "")))
        return await run_in_threadpool(send_state, request)

    def send_steps(request: Request) -> Response:
        found = copy_steps(planner.work, request.query_params.get("order", ""))
        return Response(msgspec.json.encode(found), media_type="application/json")

    def send_download(request: Request) -> Response:
        name, content = make_download(*planner.take_snapshot()[1:], f".{request.path_params['suffix']}")
        disposition = {"Content-Disposition": f'attachment; filename="{name}"'}
        return Response(content, headers=disposition, media_type="application/octet-stream")

    def send_report(request: Request) -> Response:
        page = make_download(*planner.take_snapshot()[1:], ".html")[1]
        return Response(page, headers={"Content-Security-Policy": _make_report_policy(page)}, media_type="text/html")

    async def send_asset(request: Request) -> Response:
        if (found := assets.get(request.scope["path"])) is None:
            return PlainTextResponse("There is nothing at this address.", 404)
        return Response(found.content, media_type=found.media_type)

    routes = [
        Route("/api/state", send_state),
        Route("/api/command", run_command, methods=["POST"]),
        Route("/api/steps", send_steps),
        Route("/api/download/{suffix}", send_download),
        Route("/api/report", send_report),
        Route("/{path:path}", send_asset),
    ]
    handlers = {
        InputError: _send_refusal,
        msgspec.DecodeError: _make_error_handler(400, "The request cannot be used: {}."),
        UnicodeError: _make_error_handler(400, "The request cannot be used: {}."),
        RecursionError: _make_error_handler(400, "The request is nested too deeply."),
        ClientDisconnect: _make_error_handler(400, "The request was cut short."),
        MemoryError: _make_error_handler(507, _NO_MEMORY),
    }
    return Guard(Starlette(routes=routes, exception_handlers=handlers), key, port)


async def _read_body(request: Request) -> bytearray:
    """Read a request's body, and refuse it as soon as it is known to be too large."""
    body, pieces = bytearray(), request.stream()
    while max(len(body), int(request.headers.get("content-length", 0))) <= MOST_BODY_BYTES:
        if (piece := await anext(pieces, None)) is None:
            return body
        body += piece
    raise HTTPException(413, f"That is over the limit of {MOST_FILE_BYTES >> 20:,} MB. Bring a smaller file.")


async def _send_refusal(request: Request, error: Any) -> Response:
    # Unlike msgspec, this escapes the broken characters that a file may hold.
    return Response(json.dumps(error.notice.to_dict()), 422, media_type="application/json")


def _make_error_handler(status: int, text: str) -> Callable[[Request, Exception], Awaitable[Response]]:
    async def answer(request: Request, error: Exception) -> Response:
        return PlainTextResponse(text.format(error).encode(errors="replace"), status)

    return answer


def _make_report_policy(page: bytes) -> str:
    """Let a report run its own script and no other, in a frame of the page."""
    script = page.rpartition(b"</script>")[0].rpartition(b"<script")[2].partition(b">")[2]
    digest = base64.b64encode(hashlib.sha256(script).digest()).decode()
    allowed = f"script-src 'sha256-{digest}'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'"
    return f"default-src 'none'; {allowed}"
