"""The decorators that have a loop compiled, and `load`, which does it.

Kernels allocate nothing. That lets Numba drop its reference counting, which would otherwise cost more
than most of the small functions here do.
"""

import importlib
import pkgutil
from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from dueline import solvers
from dueline.solvers.core.cache import KernelCache, fingerprint
from dueline.solvers.core.compiler.loading import load as load
from dueline.solvers.core.compiler.pipeline import KernelPipeline
from dueline.solvers.core.compiler.routines import OPTIONS, declare_routine
from dueline.solvers.core.compiler.session import jit_enabled

Function = TypeVar("Function", bound=Callable[..., Any])

FloatTable = Annotated[NDArray[np.float64], 2]
IntTable = Annotated[NDArray[np.int64], 2]
Indices = NDArray[np.int32]

_kernels: list[Any] = []


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. It releases the GIL, and must be passed to `load` first."""
    fingerprint()  # taken while the sources are still those that were imported
    with jit_enabled():
        compiled = numba.njit(nogil=True, pipeline_class=KernelPipeline, **OPTIONS)(function)
    compiled._cache = KernelCache(function)
    _kernels.append(compiled)
    return cast(Function, compiled)


def routine(function: Function) -> Function:
    """A function that kernels call."""
    declare_routine(function, inlined=False)
    return function


def inline(function: Function) -> Function:
    """A routine in a hot loop, where a call would cost as much as the work."""
    declare_routine(function, inlined=True)
    return function


def record(**fields: type) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


def all_kernels() -> list[Any]:
    prefix = f"{solvers.__name__}."
    for module in pkgutil.walk_packages(solvers.__path__, prefix):
        importlib.import_module(module.name)
    return [each for each in _kernels if each.__module__.startswith(prefix)]
