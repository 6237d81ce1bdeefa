"""A named tuple of arrays that Python hands to a kernel goes from routine to routine as one pointer.

Numba would pass seven words for each array, and most of the code that it had to optimise would only be moving them.
"""

from functools import cache
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.registry import cpu_target
from numba.extending import NativeValue, models, register_model, unbox

_WORD = 8


class Shared(types.NamedTuple):  # type: ignore[misc]
    """Its fields lie one after another on the stack of the kernel's wrapper, and never change."""

    def __init__(self, fields: Any, kind: type) -> None:
        super().__init__(fields, kind)
        # This goes into the name of every routine that takes it.
        self.name = f"{kind.__module__}.{kind.__name__}"


register_model(Shared)(models.OpaqueModel)


def share_type(given: Any) -> Any:
    """Return the type that a kernel's argument has inside it."""
    if isinstance(given, types.BaseNamedTuple):
        fields = [share_type(field) for field in given]
        if any(isinstance(field, types.Array | Shared) for field in fields):
            return Shared(fields, given.instance_class)
    return given


@cache
def count_bytes(kind: Any) -> int:
    """Return the size of a type's value, rounded up to whole words."""
    if isinstance(kind, Shared):
        return sum(count_bytes(field) for field in kind)
    context = cpu_target.target_context
    size: int = context.get_abi_sizeof(context.get_value_type(kind))
    return -(-size // _WORD) * _WORD


def _locate_field(context: Any, builder: Any, kind: Shared, base: Any, index: int) -> Any:
    offset = sum(count_bytes(field) for field in kind.types[:index])
    place = builder.gep(base, [cgutils.intp_t(offset)], inbounds=True)
    is_nested = isinstance(kind[index], Shared)
    return place if is_nested else builder.bitcast(place, context.get_value_type(kind[index]).as_pointer())


def read_field(context: Any, builder: Any, kind: Shared, base: Any, index: int) -> Any:
    """Write the code that reads a field of the `Shared` tuple at `base`."""
    place = _locate_field(context, builder, kind, base, index)
    if isinstance(kind[index], Shared):
        return place
    field = builder.load(place)
    field.set_metadata("invariant.load", builder.module.add_metadata([]))
    return field


@unbox(Shared)  # type: ignore[untyped-decorator]
def _unbox(kind: Shared, given: Any, using: Any) -> Any:
    """The dispatcher has checked every type, so nothing here can fail."""
    context, builder, python = using.context, using.builder, using.pyapi

    def fill(kind: Shared, base: Any, given: Any) -> None:
        for index, field in enumerate(kind):
            place, item = _locate_field(context, builder, kind, base, index), python.tuple_getitem(given, index)
            if isinstance(field, Shared):
                fill(field, place, item)
            elif isinstance(field, types.Array):
                python.numba_array_adaptor(item, builder.bitcast(place, cgutils.voidptr_t))
            else:
                builder.store(using.unbox(field, item).value, place)

    words = cgutils.alloca_once(builder, ir.ArrayType(ir.IntType(64), count_bytes(kind) // _WORD))
    base = builder.bitcast(words, cgutils.voidptr_t)
    fill(kind, base, given)
    return NativeValue(base)
