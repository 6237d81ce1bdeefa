"""How loops are compiled: Numba's options, and signatures read from type annotations.

Kernels allocate nothing. That lets Numba drop its reference counting, which would otherwise cost more
than most of the small functions here do.
"""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin, get_type_hints

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from dueline.solvers.core.cache import KernelCache, fingerprint
from dueline.solvers.core.compiler.pipeline import KernelPipeline
from dueline.solvers.core.compiler.routines import OPTIONS, declare_routine

Function = TypeVar("Function", bound=Callable[..., Any])

FloatTable = Annotated[NDArray[np.float64], 2]
IntTable = Annotated[NDArray[np.int64], 2]
Indices = NDArray[np.int32]

_loading = threading.Lock()


@contextmanager
def _jit_enabled() -> Iterator[None]:
    """`NUMBA_DISABLE_JIT` is for debugging a user's own code. Kernels cannot run as plain Python."""
    setting, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, 0
    try:
        yield
    finally:
        numba.config.DISABLE_JIT = setting


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. It releases the GIL, and must be passed to `load` first."""
    fingerprint()  # taken while the sources are still those that were imported
    with _jit_enabled():
        compiled = numba.njit(nogil=True, pipeline_class=KernelPipeline, **OPTIONS)(function)
    compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def routine(function: Function) -> Function:
    """A function that kernels call."""
    declare_routine(function, inlined=False)
    return function


def inline(function: Function) -> Function:
    """A routine in a hot loop, where a call would cost as much as the work."""
    declare_routine(function, inlined=True)
    return function


spliced = inline


def record(**fields: type) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


class _FirstCompile(event.Listener):  # type: ignore[misc]
    def __init__(self, announce: Callable[[], None]) -> None:
        self.announce, self.thread, self.seen = announce, threading.get_ident(), False

    def on_start(self, _: object) -> None:
        if not self.seen and threading.get_ident() == self.thread:
            self.seen = True
            self.announce()

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """The compiler makes millions of objects, and Python would keep stopping to look them over."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def load(*kernels: Any, announce: Callable[[], None] = lambda: None) -> bool:
    """Gets kernels ready, from the cache if it can. Says whether that meant compiling, or waiting for it."""
    waited = _loading.locked()
    listener = _FirstCompile(announce)
    with _loading, _jit_enabled(), _no_garbage_collection(), event.install_listener("numba:compile", listener):
        for compiled in kernels:
            if not compiled.signatures:
                hints = get_type_hints(compiled.py_func, include_extras=True)
                compiled.compile(tuple(_numba_type(hint) for name, hint in hints.items() if name != "return"))
                # A call with other types would compile again, on the clock.
                compiled.disable_compile()
    return listener.seen or waited


def _numba_type(hint: Any) -> Any:
    """An array's annotation may add its record type, its number of dimensions, or both."""
    if hint in (bool, int, float):
        return numba.typeof(hint())
    if get_origin(hint) is tuple:
        return numba.types.BaseTuple.from_types([_numba_type(item) for item in get_args(hint)])
    if isinstance(hint, type) and issubclass(hint, tuple):
        fields = get_type_hints(hint, include_extras=True).values()
        return numba.types.BaseTuple.from_types([_numba_type(field) for field in fields], hint)
    array, *notes = get_args(hint) if get_origin(hint) is Annotated else (hint,)
    item = get_args(array)[-1]
    dtype = next((note for note in notes if isinstance(note, np.dtype)), None) or (get_args(item) or (item,))[0]
    dimensions = next((note for note in notes if isinstance(note, int)), 1)
    return numba.types.Array(numba.from_dtype(np.dtype(dtype)), dimensions, "C")
