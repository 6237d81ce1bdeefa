"""Views of Numba's two contexts that do not work out the same thing twice. Other users of Numba never see them."""

import copy
from functools import cache
from typing import Any

from numba.core import cpu, typing
from numba.core.registry import cpu_target
from numba.core.types import Type


class _Typing(typing.Context):  # type: ignore[misc]
    known: dict[Any, Any]

    def refresh(self) -> None:
        """Do nothing: the module's `refresh` does it once for each kernel."""

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        """Numba tries dozens of templates for each `+`, and for each `[]`."""
        if keywords or not all(isinstance(each, Type) for each in arguments):
            return super().resolve_function_type(function, arguments, keywords)
        call = (function, *arguments)
        if call not in self.known:
            self.known[call] = super().resolve_function_type(function, arguments, keywords)
        return self.known[call]


class _Target(cpu.CPUContext):  # type: ignore[misc]
    def refresh(self) -> None:
        """An intrinsic declares its code only once it is called."""
        for registry in list(self._registries):
            self.install_registry(registry)


def refresh() -> None:
    """Take in the routines that have been imported since. The views share their tables with Numba's own."""
    cpu_target.target_context.refresh()


@cache
def get_contexts() -> tuple[Any, Any]:
    """Return the typing context and the target context in which kernels are compiled."""
    types, target = copy.copy(cpu_target.typing_context), copy.copy(cpu_target.target_context)
    types.__class__, types.known = _Typing, {}
    target.__class__, target.typing_context = _Target, types
    return types, target
