"""Opens the port, and runs the server on it."""

import errno
import secrets
import socket
from contextlib import suppress

import uvicorn

from dueline.model.errors import InputError
from dueline.server.app import application
from dueline.server.planner import Planner

USUAL_PORT = 8742
_LOOPBACK = "127.0.0.1"


def listener(port: int | None) -> socket.socket:
    """With no `port`, the usual one, or any that is free."""
    if port is None:
        with suppress(InputError):
            return listener(USUAL_PORT)
        return listener(0)
    if not 0 <= port <= 65535:
        raise InputError(f"--port: {port} is out of range. Give 1024 to 65535, or 0 for any that is free.")
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        why = "is in use by another program" if error.errno == errno.EADDRINUSE else "cannot be opened"
        raise InputError(f"--port: {port} {why}. Give another, or leave --port out.") from None


class Server(uvicorn.Server):
    """`address` holds a key that is new on each start."""

    def __init__(self, planner: Planner, listening: socket.socket) -> None:
        key, port = secrets.token_urlsafe(24), listening.getsockname()[1]
        self.address = f"http://{_LOOPBACK}:{port}/?key={key}"
        quiet = {"log_level": "error", "access_log": False, "server_header": False, "proxy_headers": False}
        app = application(planner, key, port)
        super().__init__(uvicorn.Config(app, ws="none", lifespan="off", timeout_graceful_shutdown=2, **quiet))  # type: ignore[arg-type]
