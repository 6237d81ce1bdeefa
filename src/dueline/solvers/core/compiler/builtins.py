"""`min`, `max` and `int` as a few instructions. Numba would compile a function for each mix of types."""

import operator
from collections.abc import Callable
from typing import Any

from numba.core import types
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin


def declare(function: Callable[..., Any], typed: Callable[..., Any], lowered: Callable[..., Any]) -> None:
    """Let kernels call a function. `typed` gives a call's signature, and `lowered` writes its code."""

    class Template(AbstractTemplate):  # type: ignore[misc]
        key = staticmethod(function)
        prefer_literal = False

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return typed(self.context, *arguments, **keywords)

    infer_global(function, types.Function(Template))
    lower_builtin(function, types.VarArg(types.Any))(lowered)


def _are_numbers(given: tuple[Any, ...]) -> bool:
    return all(isinstance(each, types.Integer | types.Float | types.Boolean) for each in given)


def _declare_extreme(beats: Callable[[Any, Any], bool]) -> Callable[..., Any]:
    def extreme(*_: Any) -> None: ...

    def typed(context: Any, *given: Any) -> Any:
        if len(given) < 2 or not _are_numbers(given):
            return None
        common = types.unliteral(context.unify_types(*given))
        return signature(common, *[common] * len(given))

    def lowered(context: Any, builder: Any, call: Any, values: Any) -> Any:
        compare = context.get_function(beats, signature(types.boolean, *call.args[:2]))
        best = values[0]
        for value in values[1:]:
            best = builder.select(compare(builder, (value, best)), value, best)
        return best

    declare(extreme, typed, lowered)
    return extreme


def _declare_int() -> Callable[..., Any]:
    def whole(_: Any) -> None: ...

    def typed(_: Any, given: Any) -> Any:
        result = given if isinstance(given, types.Integer) else types.int64
        return signature(result, given) if _are_numbers((given,)) else None

    declare(
        whole,
        typed,
        lambda context, builder, call, values: context.cast(builder, *values, *call.args, call.return_type),
    )
    return whole


DIRECT: dict[Any, Any] = {min: _declare_extreme(operator.lt), max: _declare_extreme(operator.gt), int: _declare_int()}
