"""Open the port, and run the server on it."""

import errno
import secrets
import socket
from contextlib import suppress

import uvicorn

from dueline.app.values import InputError, Remedy
from dueline.app.work.planner import Planner
from dueline.server.routes import create_application

USUAL_PORT = 8742
_LOOPBACK = "127.0.0.1"


def open_port(port: int | None) -> socket.socket:
    """Listen on a port of this computer alone. With no `port`, take the usual one, or else any that is free."""
    if port is None:
        with suppress(InputError):
            return open_port(USUAL_PORT)
        return open_port(0)
    if not 0 <= port <= 65535:
        text = f": {port} is out of range. Give 1024 to 65535, or 0 for any that is free."
        raise InputError(Remedy("port"), text, code="bad-option")
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        why = "is in use by another program" if error.errno == errno.EADDRINUSE else "cannot be opened"
        text = f": {port} {why}. Give another, or leave "
        raise InputError(Remedy("port"), text, Remedy("port"), " out.", code="port-unavailable") from None


class Server(uvicorn.Server):
    """Serves a planner's page on an open port.

    Attributes:
        address: What to open in a browser. It holds a key that is new on each start.
    """

    def __init__(self, planner: Planner, listening: socket.socket) -> None:
        key, port = secrets.token_urlsafe(24), listening.getsockname()[1]
        self.address = f"http://{_LOOPBACK}:{port}/?key={key}"
        quiet = {"log_level": "error", "access_log": False, "server_header": False, "proxy_headers": False}
        app = create_application(planner, key, port)
        super().__init__(uvicorn.Config(app, ws="none", lifespan="off", timeout_graceful_shutdown=2, **quiet))  # type: ignore[arg-type]
