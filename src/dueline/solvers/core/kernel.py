"""The decorators that have a loop compiled by Numba, and `load`, which compiles it.

Kernels allocate nothing. That lets Numba drop its reference counting, which would otherwise cost more
than most of the small functions here do.
"""

import importlib
import pkgutil
from collections.abc import Callable
from functools import update_wrapper
from typing import Annotated, Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from dueline import solvers
from dueline.solvers.core.cache import KernelCache, hash_sources
from dueline.solvers.core.jit.loading import load as load
from dueline.solvers.core.jit.signatures import ROUTINES

Function = TypeVar("Function", bound=Callable[..., Any])

FloatTable = Annotated[NDArray[np.float64], 2]
IntTable = Annotated[NDArray[np.int64], 2]
Indices = NDArray[np.int32]

_kernels: list["Kernel"] = []


class Kernel:
    """A function that runs as machine code. It is compiled by `load`, or else by its first call.

    Attributes:
        py_func: The function as it was written.
        compiled: Numba's dispatcher for it, or None until it is loaded.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.py_func, self._cache = function, KernelCache(function)
        self.compiled: Any = None

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        """Run the machine code, after loading it if need be."""
        if self.compiled is None:
            load(self)
        return self.compiled(*arguments, **keywords)

    def is_saved(self) -> bool:
        """Tell whether the cache on disk has its compiled code."""
        return self._cache.is_saved()


def kernel(function: Function) -> Function:
    """Declare a compiled function that Python calls. It releases the GIL, and its annotations are its signature."""
    hash_sources()  # taken while the sources are still those that were imported
    _kernels.append(Kernel(function))
    return cast(Function, _kernels[-1])


def routine(function: Function) -> Function:
    """Declare a function that kernels call. They must call it by its bare name, not through its module."""
    ROUTINES[function] = False
    return function


def inline(function: Function) -> Function:
    """Declare a routine that is copied into its callers, for a hot loop where a call would cost as much as the work."""
    ROUTINES[function] = True
    return function


def record(**fields: type) -> np.dtype[np.void]:
    """Make the type of an array of records, whose fields a kernel reads as attributes."""
    return np.dtype(list(fields.items()), align=True)


def list_kernels() -> list[Kernel]:
    """Import every solver, and return the kernels that they declare."""
    prefix = f"{solvers.__name__}."
    for module in pkgutil.walk_packages(solvers.__path__, prefix):
        # These declare none, and may not import with this Numba or this OR-Tools.
        if not module.name.startswith((f"{prefix}core.compiler.", f"{prefix}workshop.exact.")):
            importlib.import_module(module.name)
    return [each for each in _kernels if each.__module__.startswith(prefix)]
