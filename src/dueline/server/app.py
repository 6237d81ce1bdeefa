"""The server's addresses."""

from collections.abc import Awaitable, Callable

import msgspec
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from dueline.files.cells.size_limits import MOST_FILE_BYTES
from dueline.model.errors import InputError, collect_notices
from dueline.server.assets import assets
from dueline.server.commands import Command
from dueline.server.display import Display
from dueline.server.downloads import download, report_policy
from dueline.server.edits import edited
from dueline.server.guard import Guard
from dueline.server.planner import Planner
from dueline.server.reading import problem_of
from dueline.server.rush import steps_of

# Files come in Base64.
MOST_BODY_BYTES = MOST_FILE_BYTES * 4 // 3 + (1 << 20)


def application(planner: Planner, key: str, port: int) -> ASGIApp:
    display, own_files, decoder = Display(planner), assets(), msgspec.json.Decoder(Command)

    def state(request: Request) -> Response:
        return Response(display.state(request.query_params), media_type="application/json")

    async def command(request: Request) -> Response:
        if (body := await _body(request)) is None:
            return PlainTextResponse(
                f"That is over the limit of {MOST_FILE_BYTES >> 20:,} MB. Bring a smaller file.", 413
            )
        await run_in_threadpool(lambda: planner.obey(decoder.decode(body)))
        return await run_in_threadpool(state, request)

    def steps(request: Request) -> Response:
        with collect_notices([]):
            found = steps_of(
                edited(problem_of(planner.work), planner.work.edits), request.query_params.get("order", "")
            )
        return Response(msgspec.json.encode(found), media_type="application/json")

    def file(request: Request) -> Response:
        name, content = download(*planner.snapshot()[1:], f".{request.path_params['suffix']}")
        disposition = {"Content-Disposition": f'attachment; filename="{name}"'}
        return Response(content, headers=disposition, media_type="application/octet-stream")

    def report(request: Request) -> Response:
        page = download(*planner.snapshot()[1:], ".html")[1]
        return Response(page, headers={"Content-Security-Policy": report_policy(page)}, media_type="text/html")

    async def asset(request: Request) -> Response:
        if (found := own_files.get(request.scope["path"])) is None:
            return PlainTextResponse("There is nothing at this address.", 404)
        return Response(found.content, media_type=found.media_type)

    routes = [
        Route("/api/state", state),
        Route("/api/command", command, methods=["POST"]),
        Route("/api/steps", steps),
        Route("/api/download/{suffix}", file),
        Route("/api/report", report),
        Route("/{path:path}", asset),
    ]
    handlers = {
        InputError: _answering(422, "{}"),
        msgspec.DecodeError: _answering(400, "The request cannot be used: {}."),
        UnicodeError: _answering(400, "The request cannot be used: {}."),
        RecursionError: _answering(400, "The request is nested too deeply."),
        ClientDisconnect: _answering(400, "The request was cut short."),
        MemoryError: _answering(507, "This computer has too little memory for that. Plan fewer jobs at a time."),
    }
    return Guard(Starlette(routes=routes, exception_handlers=handlers), key, port)


async def _body(request: Request) -> bytearray | None:
    """None as soon as it is known to be too large."""
    if int(request.headers.get("content-length", 0)) > MOST_BODY_BYTES:
        return None
    body = bytearray()
    async for piece in request.stream():
        body += piece
        if len(body) > MOST_BODY_BYTES:
            return None
    return body


def _answering(status: int, text: str) -> Callable[[Request, Exception], Awaitable[Response]]:
    async def answer(request: Request, error: Exception) -> Response:
        return PlainTextResponse(text.format(error).encode(errors="replace"), status)

    return answer
