"""Gets kernels ready in this process, one thread at a time, and chooses which compiler does it."""

import gc
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

import numba

from dueline.solvers.core.cache import is_plain_forced

# Saved code begins with one of these, for the compiler that can restore it.
_OWN, _PLAIN = b"o", b"p"

_lock = threading.Lock()


@contextmanager
def open_session() -> Iterator[None]:
    """Hold the compiler for this thread, and set aside two things that would hinder it.

    `NUMBA_DISABLE_JIT` is for debugging a user's own code, and kernels cannot run as plain Python. And the garbage
    collector would keep stopping to look over the millions of objects that compiling makes.
    """
    with _lock:
        was_disabled, was_collecting = numba.config.DISABLE_JIT, gc.isenabled()
        numba.config.DISABLE_JIT = 0
        gc.disable()
        try:
            yield
        finally:
            numba.config.DISABLE_JIT = was_disabled
            if was_collecting:
                gc.enable()


def make_ready(kernel: Any) -> None:
    """Restore a kernel from the cache, or compile and save it. The caller must hold a session.

    The kernel compiler is tried first. It builds on Numba's internals, so plain Numba takes over if it fails.
    """
    if kernel.compiled is not None:
        return
    saved = kernel._cache.read() or b""
    maker, built = saved[:1], None
    if maker != _PLAIN and not is_plain_forced() and (compiler := _import_compiler()):
        try:
            maker, built = _OWN, compiler.build(kernel.py_func, saved[1:] or None)
        except Exception:
            logging.getLogger("dueline").info("The kernel compiler failed on %s.", kernel.__name__, exc_info=True)
    if built is None:
        from dueline.solvers.core.jit import plain

        maker, built = _PLAIN, plain.build(kernel.py_func, saved[1:] if maker == _PLAIN else None)
    compiled, new_code = built
    # A call with other types would compile again, on the clock.
    compiled.disable_compile()
    if new_code is not None:
        kernel._cache.write(maker + new_code)
    kernel.compiled = compiled


@cache
def _import_compiler() -> ModuleType | None:
    try:
        return import_module("dueline.solvers.core.compiler.building")
    except Exception:
        logging.getLogger("dueline").info("The kernel compiler does not load with this Numba.", exc_info=True)
        return None
