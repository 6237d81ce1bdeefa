"""What both compilers read from a kernel's source: its signature, and the routines that it calls."""

from collections.abc import Callable
from types import CodeType, FunctionType
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numba
import numpy as np

# Every function that kernels may call, and whether it is inlined.
ROUTINES: dict[Callable[..., Any], bool] = {}


def find_callees(function: Callable[..., Any]) -> dict[str, Callable[..., Any]]:
    """Return the routines that a function names, by those names."""
    codes = [function.__code__]
    for code in codes:
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    named = {name: function.__globals__.get(name) for code in codes for name in code.co_names}
    return {name: value for name, value in named.items() if isinstance(value, FunctionType) and value in ROUTINES}


def read_signature(function: Callable[..., Any]) -> tuple[Any, ...]:
    """Return the Numba types of a kernel's arguments, from its annotations."""
    hints = get_type_hints(function, include_extras=True)
    return tuple(_to_numba_type(hint) for name, hint in hints.items() if name != "return")


def _to_numba_type(hint: Any) -> Any:
    """An array's annotation may add its record type, its number of dimensions, or both."""
    if hint in (bool, int, float):
        return numba.typeof(hint())
    if get_origin(hint) is tuple:
        return numba.types.BaseTuple.from_types([_to_numba_type(item) for item in get_args(hint)])
    if isinstance(hint, type) and issubclass(hint, tuple):
        fields = get_type_hints(hint, include_extras=True).values()
        return numba.types.BaseTuple.from_types([_to_numba_type(field) for field in fields], hint)
    array, *notes = get_args(hint) if get_origin(hint) is Annotated else (hint,)
    item = get_args(array)[-1]
    dtype = next((note for note in notes if isinstance(note, np.dtype)), None) or (get_args(item) or (item,))[0]
    dimensions = next((note for note in notes if isinstance(note, int)), 1)
    return numba.types.Array(numba.from_dtype(np.dtype(dtype)), dimensions, "C")
