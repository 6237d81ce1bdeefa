"""Short code for what kernels do most: reading a field, and reading or writing one item of an array."""

from typing import Any

from numba.core import cgutils, lowering, types

from dueline.solvers.core.compiler.shared import Shared, count_bytes, read_field

# A call costs nothing beside more than this, and LLVM would optimise it all again inside the caller.
_MOST_STATEMENTS_TO_INLINE = 80


class Lower(lowering.Lower):  # type: ignore[misc]
    """Numba's translation to LLVM, with short cuts for `Shared` tuples and for items of C-ordered arrays."""

    def extract_function_arguments(self) -> Any:
        """Tell LLVM that nothing else writes to a `Shared` argument."""
        arguments = super().extract_function_arguments()
        for argument, kind in zip(arguments, self.fndesc.argtypes, strict=True):
            if isinstance(kind, Shared):
                # These let LLVM read a field once, ahead of a loop.
                argument.add_attribute("noalias")
                argument.attributes.dereferenceable = count_bytes(kind)
                argument.attributes.align = 8
        return arguments

    def pre_lower(self) -> None:
        """Keep kernels and large routines from being inlined."""
        super().pre_lower()
        is_large = sum(len(block.body) for block in self.blocks.values()) > _MOST_STATEMENTS_TO_INLINE
        # A kernel stays out of its wrapper, which writes the fields that the kernel takes as fixed.
        if not self.flags.no_compile or (is_large and not self.flags.forceinline):
            self.function.attributes.add("noinline")

    def lower_expr(self, result: Any, expression: Any) -> Any:
        """Read a `Shared` field or an item at a constant index directly, and leave the rest to Numba."""
        if expression.op in ("getattr", "static_getitem"):
            name = expression.value.name
            if isinstance(kind := self.typeof(name), Shared):
                index = kind.fields.index(expression.attr) if expression.op == "getattr" else expression.index
                field = read_field(self.context, self.builder, kind, self.loadvar(name), index)
                return self.context.cast(self.builder, field, kind[index], result)
            if (
                expression.op == "static_getitem"
                and expression.index_var
                and self._is_item(expression.value, expression.index_var)
            ):
                return self.lower_getitem(result, expression, expression.value, expression.index_var, None)
        return super().lower_expr(result, expression)

    def lower_getitem(self, result: Any, expression: Any, array: Any, index: Any, call: Any) -> Any:
        """Read one item of an array directly, and leave slices to Numba."""
        if not self._is_item(array, index):
            return super().lower_getitem(result, expression, array, index, call)
        kind = self.typeof(array.name).dtype
        item = self.context.unpack_value(
            self.builder, kind, self._locate_item(array, index), self._get_alignment(array)
        )
        return self.context.cast(self.builder, item, kind, result)

    def lower_setitem(self, array: Any, index: Any, value: Any, call: Any) -> Any:
        """Write one item of an array directly, and leave slices to Numba."""
        if not self._is_item(array, index):
            return super().lower_setitem(array, index, value, call)
        kind = self.typeof(array.name).dtype
        item = self._cast_var(value, kind)
        return self.context.pack_value(
            self.builder, kind, item, self._locate_item(array, index), self._get_alignment(array)
        )

    def _list_index_types(self, index: Any) -> list[Any]:
        kind = self.typeof(index.name)
        return list(kind) if isinstance(kind, types.BaseAnonymousTuple) else [kind]

    def _is_item(self, array: Any, index: Any) -> bool:
        kind, parts = self.typeof(array.name), self._list_index_types(index)
        if self.context.enable_boundscheck or not isinstance(kind, types.Array):
            return False
        return kind.layout == "C" and kind.ndim == len(parts) and all(isinstance(part, types.Integer) for part in parts)

    def _get_alignment(self, array: Any) -> int | None:
        return None if self.typeof(array.name).aligned else 1

    def _locate_item(self, array: Any, index: Any) -> Any:
        builder, whole, given = self.builder, self.loadvar(array.name), self.loadvar(index.name)
        is_tuple = isinstance(self.typeof(index.name), types.BaseTuple)
        parts = cgutils.unpack_tuple(builder, given) if is_tuple else [given]
        position, offset = self.context.data_model_manager[self.typeof(array.name)].get_field_position, None
        for axis, (part, kind) in enumerate(zip(parts, self._list_index_types(index), strict=True)):
            at = self.context.cast(builder, part, kind, types.intp)
            size = builder.extract_value(whole, [position("shape"), axis])
            if kind.signed:
                at = builder.select(builder.icmp_signed("<", at, at.type(0)), builder.add(at, size), at)
            offset = at if offset is None else builder.add(builder.mul(offset, size), at)
        return builder.gep(builder.extract_value(whole, position("data")), [offset])
