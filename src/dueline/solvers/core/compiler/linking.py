"""Optimises a kernel and all that it calls as one piece of code, once.

Numba would optimise each routine and make machine code of it, and do both again for each caller above it.
"""

from itertools import islice
from typing import Any

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary

# A call costs nothing beside so many instructions, and LLVM would optimise them again inside the caller.
_TOO_LARGE_TO_INLINE = 300


class RoutineCode(JITCodeLibrary):  # type: ignore[misc]
    """Never runs by itself. It waits to be linked into kernels."""

    def _optimize_functions(self, module: Any) -> None:
        """Only enough to shrink what each kernel has to copy."""
        module.data_layout = self._codegen._data_layout
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self._codegen._pass_builder())

    def finalize(self) -> None:
        for function in self._final_module.functions:
            if _is_large(function) and not any(b"alwaysinline" in each for each in function.attributes):
                function.add_function_attribute("noinline")
        self._finalized = True


class KernelCode(RoutineCode):
    def finalize(self) -> None:
        self._codegen._check_llvm_bugs()
        module = self._final_module
        entries = {function.name for function in module.functions if not function.is_declaration}
        for library in _all_below(self):
            module.link_in(library._get_module_for_linking(), preserve=True)
        # A routine that nothing else can call may lose its unused arguments, or go into its only caller.
        for function in module.functions:
            if not function.is_declaration and function.name not in entries:
                function.linkage = "internal"
        builder = self._codegen._pass_builder()
        builder.getModulePassManager().run(module, builder)
        self._finalize_final_module()


def _is_large(function: Any) -> bool:
    instructions = (each for block in function.blocks for each in block.instructions)
    return next(islice(instructions, _TOO_LARGE_TO_INLINE, None), None) is not None


def _all_below(top: Any) -> list[Any]:
    """Callers come first, since the linker takes only what is already asked for."""
    found: dict[Any, None] = {}

    def visit(library: Any) -> None:
        for callee in library._linking_libraries if isinstance(library, RoutineCode) else ():
            if callee not in found:
                visit(callee)
                found[callee] = None

    visit(top)
    return list(reversed(found))
