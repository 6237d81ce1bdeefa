"""Compiles kernels with Numba as it comes, where `core/compiler` does not work. That takes about three times as long.

Numba's own cache would miss a change to a routine in another file. So it only ever sees a scratch folder, whose
files are kept in our cache.
"""

import pickle
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba

from dueline.solvers.core.cache import redirect_numba_cache
from dueline.solvers.core.jit.signatures import ROUTINES, find_callees, read_signature


def build(function: Callable[..., Any], saved: bytes | None) -> tuple[Any, bytes | None]:
    """Compile a kernel, or restore it from `saved`. Return its dispatcher, and the code to save if that is new."""
    signature, compiled = read_signature(function), None
    # Without a scratch folder that can be written, the kernel is compiled but not saved.
    with suppress(OSError, RuntimeError), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        with redirect_numba_cache(scratch):
            compiled = _jit(function, nogil=True, cache=True)
        if (folder := Path(compiled.stats.cache_path)).is_relative_to(scratch):
            for name, content in (pickle.loads(saved) if saved else {}).items():
                (folder / name).write_bytes(content)
            compiled.compile(signature)
            files = {path.name: path.read_bytes() for path in folder.iterdir()}
            return compiled, pickle.dumps(files) if compiled.stats.cache_misses else None
    if compiled is None or not compiled.signatures:
        compiled = _jit(function, nogil=True)
        compiled.compile(signature)
    return compiled, None


def _jit(function: Callable[..., Any], **options: bool) -> Any:
    """Hand Numba a copy of the function in which the name of each routine means its compiled form."""
    names = function.__globals__ | {name: _jit_routine(callee) for name, callee in find_callees(function).items()}
    copy = FunctionType(function.__code__, names, function.__name__, function.__defaults__)
    return numba.njit(error_model="numpy", **_choose_options(), **options)(copy)


@cache
def _jit_routine(function: Callable[..., Any]) -> Any:
    return _jit(function, forceinline=ROUTINES[function], no_cpython_wrapper=True)


def _choose_options() -> dict[str, bool]:
    """These save time, but Numba does not document them, so each is given only where it is known."""
    known = getattr(getattr(numba.core, "cpu", None), "CPUTargetOptions", None)
    return {name: value for name, value in (("_nrt", False), ("no_cfunc_wrapper", True)) if hasattr(known, name)}
