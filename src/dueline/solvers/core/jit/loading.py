"""Gets kernels ready in the background, so that the caller's thread can show the seconds and answer Ctrl-C."""

import atexit
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from numba.core import event

from dueline.solvers.core.cache import can_save
from dueline.solvers.core.jit.children import Child, can_start_children
from dueline.solvers.core.jit.session import make_ready, open_session
from dueline.solvers.core.jit.signatures import find_callees
from dueline.solvers.core.limits import count_cores

_REPORT_SECONDS = 0.25
# Each process types the routines that it meets for itself, so more of them would gain little.
_MOST_PROCESSES = 4
# Bytes of bytecode that compile in the time that a child takes to start.
_WORTH_A_CHILD = 4000

_compiling = threading.Event()
_unfinished: set["_Loader"] = set()


def load(
    *kernels: Any,
    threads: int = 1,
    announce: Callable[[float], object] = lambda _: None,
    on_ctrl_c: Callable[[], object] | None = None,
) -> bool:
    """Get kernels ready to be called, from the cache where it has them.

    Args:
        kernels: Functions that are decorated with `kernel`.
        threads: The most processes that may compile at once.
        announce: Is given the seconds so far, several times a second, while anything is being compiled.
        on_ctrl_c: Is called on Ctrl-C, and the work goes on unless it raises. Without it, Ctrl-C ends the work.

    Returns:
        Whether that meant compiling, or waiting for another thread that was.
    """
    wanted = [kernel for kernel in dict.fromkeys(kernels) if kernel.compiled is None]
    if not wanted:
        return False
    began, has_announced = time.perf_counter(), False
    loader = _Loader(wanted, min(threads, count_cores(), _MOST_PROCESSES))
    try:
        loader.thread.start()
        due = 0.0
        while not loader.done.is_set():
            try:
                seconds = time.perf_counter() - began
                if _compiling.is_set() and seconds >= due:
                    has_announced, due = True, seconds + _REPORT_SECONDS
                    announce(seconds)
                loader.done.wait(0.02)
            except KeyboardInterrupt:
                if on_ctrl_c is None:
                    raise
                on_ctrl_c()
    finally:
        loader.stop()
    if loader.failure is not None:
        raise loader.failure
    if loader.has_compiled and not has_announced:
        announce(time.perf_counter() - began)
    return loader.has_compiled or has_announced


class _Stopped(BaseException):
    """Numba would take an `Exception` for a fault in the kernel."""


class _Loader(event.Listener):  # type: ignore[misc]
    def __init__(self, kernels: Sequence[Any], processes: int) -> None:
        self.thread = threading.Thread(target=self._run, args=(kernels, processes), name="dueline-load", daemon=True)
        self.done, self.has_compiled = threading.Event(), False
        self.failure: BaseException | None = None
        self._children: list[Child] = []
        self._is_stopped, self._starting = False, threading.Lock()

    def stop(self) -> None:
        """The children end now, and the thread after the compiler's pass that it is in."""
        with self._starting:
            self._is_stopped = True
        for child in self._children:
            child.end()

    def on_start(self, _: object) -> None:
        if self._is_stopped and threading.current_thread() is self.thread:
            raise _Stopped

    def on_end(self, _: object) -> None:
        pass

    def _run(self, kernels: Sequence[Any], processes: int) -> None:
        _unfinished.add(self)
        try:
            with open_session(), event.install_listener("numba:run_pass", self):
                try:
                    if missing := [each for each in kernels if each.compiled is None and not each.is_saved()]:
                        self.has_compiled = True
                        _compiling.set()
                        self._share(missing, processes)
                    # This reads what the children made, and compiles what they failed to.
                    for kernel in kernels:
                        make_ready(kernel)
                finally:
                    _compiling.clear()
        except BaseException as error:
            self.failure = error
        finally:
            _unfinished.discard(self)
            self.done.set()

    def _share(self, kernels: list[Any], processes: int) -> None:
        """Largest first, each to the process that is free first."""
        reached = {kernel: _find_reached(kernel.py_func) for kernel in kernels}
        waiting = deque(sorted(kernels, key=lambda kernel: -_count_bytes(reached[kernel])))

        def take() -> Any:
            with suppress(IndexError):
                return waiting.popleft()

        own = take()
        others = _count_bytes({function for kernel in waiting for function in reached[kernel]})
        count = min(processes - 1, len(waiting), others // _WORTH_A_CHILD)
        if count and can_start_children() and can_save():
            with self._starting, suppress(OSError):
                self._children.extend(Child(take) for _ in range(count) if not self._is_stopped)
        while own is not None:
            make_ready(own)
            own = take()
        for child in self._children:
            child.finish()


def _find_reached(function: Callable[..., Any]) -> set[Callable[..., Any]]:
    """Return it and the routines that it calls, however deep."""
    found = [function]
    for caller in found:
        found += [callee for callee in find_callees(caller).values() if callee not in found]
    return set(found)


def _count_bytes(functions: set[Callable[..., Any]]) -> int:
    return sum(len(function.__code__.co_code) for function in functions)


@atexit.register
def _wait_for_compiler() -> None:
    """LLVM may crash if the process ends under it."""
    with suppress(KeyboardInterrupt):
        for loader in list(_unfinished):
            loader.stop()
            loader.done.wait()
