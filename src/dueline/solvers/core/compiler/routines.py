"""Compiles a routine once for all its callers.

Numba would compile it again for each constant that it is given, each width of integer and each caller's options.
"""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

from numba.core import compiler, types
from numba.core.registry import cpu_target

from dueline.solvers.core.compiler.builtins import declare
from dueline.solvers.core.compiler.contexts import get_contexts
from dueline.solvers.core.compiler.pipeline import RoutinePipeline

OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def declare_routine(function: Callable[..., Any], *, inlined: bool) -> None:
    """Let kernels call a function. It is compiled when one first does, once for each set of argument types."""

    @cache
    def compiled(given: tuple[Any, ...]) -> Any:
        flags = compiler.Flags()
        cpu_target.options.parse_as_flags(flags, OPTIONS | {"nopython": True, "forceinline": inlined})
        flags.no_compile = flags.no_cpython_wrapper = True
        return compiler.compile_extra(*get_contexts(), function, given, None, flags, {}, pipeline_class=RoutinePipeline)

    def typed(_: Any, /, *arguments: Any, **keywords: Any) -> Any:
        declared = inspect.signature(function)
        bound = declared.bind(*arguments, **keywords).arguments
        given = tuple(_widen_type(bound.get(name), each) for name, each in declared.parameters.items())
        return compiled(given).signature.replace(pysig=declared)

    def lowered(context: Any, builder: Any, call: Any, values: Any) -> Any:
        callee = compiled(call.args)
        context.add_linking_libs([callee.library])
        return context.call_internal(builder, callee.fndesc, call, values)

    declare(function, typed, lowered)


def _widen_type(given: Any, parameter: inspect.Parameter) -> Any:
    if given is None:
        given = cpu_target.typing_context.resolve_value_type(parameter.default)
    given = types.unliteral(given)
    if isinstance(given, types.Integer) and parameter.annotation is float:
        return types.float64
    return types.int64 if isinstance(given, types.Integer) and given.signed else given
