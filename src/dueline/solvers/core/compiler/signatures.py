"""A kernel's signature, read from its type annotations."""

from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numba
import numpy as np


def signature_of(kernel: Any) -> tuple[Any, ...]:
    hints = get_type_hints(kernel.py_func, include_extras=True)
    return tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")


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
