"""Other processes that compile kernels into the cache. One that fails in any way costs time, and nothing else.

They are plain Pythons: `multiprocessing` would run the user's script again, or fork a process that has threads.
"""

import importlib
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

from dueline.solvers.core.jit.session import make_ready, open_session

# A terminal sends Ctrl-C to the children too, but whether they go on is for the parent to say.
_PROGRAM = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.path[:] = sys.argv[1:]
from {__name__} import serve_parent
serve_parent()
"""
_IDLE = b"dueline is idle\n"


def can_start_children() -> bool:
    """Tell whether `sys.executable` is Python. In a frozen or embedded one, it is the user's application."""
    return not getattr(sys, "frozen", False) and Path(sys.executable or "").name.lower().startswith("python")


class Child:
    """Compiles what `take` gives it, until that is None. Raises `OSError` if it cannot start."""

    def __init__(self, take: Callable[[], Any]) -> None:
        settings = {"NUMBA_CACHE_DIR": os.fspath(numba.config.CACHE_DIR), "OPENBLAS_NUM_THREADS": "1"}
        self._process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | settings,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._has_begun = False
        self._feeder = threading.Thread(target=self._feed, args=(take,), name="dueline-child", daemon=True)
        self._feeder.start()

    def _feed(self, take: Callable[[], Any]) -> None:
        process, kernel = self._process, None
        assert process.stdin is not None
        assert process.stdout is not None
        with suppress(OSError), process:
            # Anything else that it prints comes from the user's own start-up files.
            for _ in (line for line in process.stdout if line.endswith(_IDLE)):
                self._has_begun = True
                if (kernel is not None and not kernel.is_saved()) or (kernel := take()) is None:
                    break
                process.stdin.write(f"{kernel.__module__} {kernel.__name__}\n".encode())
            process.kill()

    def finish(self) -> None:
        """Wait for the kernel that it is working on."""
        if self._has_begun:
            self._feeder.join()

    def end(self) -> None:
        """Stop the process at once."""
        self._process.kill()
        self._process.wait()


def serve_parent() -> None:
    """Compile each kernel that the parent names on standard input. This runs in the child."""
    orders: queue.SimpleQueue[str] = queue.SimpleQueue()

    def listen() -> None:
        for line in sys.stdin:
            orders.put(line)
        os._exit(0)  # the parent is gone, however it ended

    with open_session():
        # Ahead of the thread: on Windows, loading a library can hang while another thread reads a pipe.
        with suppress(AttributeError):
            numba.core.registry.cpu_target.target_context.refresh()
        threading.Thread(target=listen, daemon=True).start()
        while True:
            sys.stdout.buffer.write(_IDLE)
            sys.stdout.buffer.flush()
            module, name = orders.get().split()
            make_ready(getattr(importlib.import_module(module), name))
