"""Getting kernels ready in this process: one thread at a time, from the cache if it has them."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numba

from dueline.solvers.core.compiler.signatures import signature_of

_lock = threading.Lock()
_switch = threading.Lock()
_settings: list[int] = []


@contextmanager
def jit_enabled() -> Iterator[None]:
    """`NUMBA_DISABLE_JIT` is for debugging a user's own code. Kernels cannot run as plain Python."""
    with _switch:
        _settings.append(numba.config.DISABLE_JIT)
        numba.config.DISABLE_JIT = 0
    try:
        yield
    finally:
        # Whichever thread leaves last puts back what the first one found.
        with _switch:
            numba.config.DISABLE_JIT = _settings.pop()


@contextmanager
def session() -> Iterator[None]:
    """The compiler makes millions of objects, and Python's garbage collector would keep stopping to look them over."""
    with _lock, jit_enabled():
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            if was_collecting:
                gc.enable()


def make_ready(kernel: Any) -> None:
    """Within a `session`."""
    if not kernel.signatures:
        kernel.compile(signature_of(kernel))
        # A call with other types would compile again, on the clock.
        kernel.disable_compile()
