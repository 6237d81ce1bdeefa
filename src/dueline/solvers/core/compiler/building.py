"""The way into the kernel compiler: from a function to Numba's dispatcher, and to the code that the cache keeps."""

import pickle
from collections.abc import Callable
from typing import Any

import numba
from numba.core import caching, compiler, serialize

from dueline.solvers.core.compiler.pipeline import KernelPipeline
from dueline.solvers.core.compiler.routines import OPTIONS, declare_routine
from dueline.solvers.core.jit.signatures import ROUTINES, read_signature


def build(function: Callable[..., Any], saved: bytes | None) -> tuple[Any, bytes | None]:
    """Compile a kernel, or restore it from `saved`. Return its dispatcher, and the code to save if that is new."""
    for routine, inlined in list(ROUTINES.items()) if saved is None else ():
        declare_routine(routine, inlined=inlined)
    compiled = numba.njit(nogil=True, pipeline_class=KernelPipeline, **OPTIONS)(function)
    compiled._cache = memory = _MemoryCache(saved)
    compiled.compile(read_signature(function))
    return compiled, memory.new_code


class _MemoryCache(caching.NullCache):  # type: ignore[misc]
    """Stands in for Numba's cache, to hand it saved code and to catch what it compiles."""

    def __init__(self, saved: bytes | None) -> None:
        self._saved = saved
        self.new_code: bytes | None = None

    def load_overload(self, _: object, context: Any) -> Any:
        return None if self._saved is None else compiler.CompileResult._rebuild(context, *pickle.loads(self._saved))

    def save_overload(self, _: object, compiled: Any) -> None:
        self.new_code = serialize.dumps(compiled._reduce())
