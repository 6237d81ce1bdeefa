"""Optimises a kernel and all that it calls as one piece of code, once.

Numba would optimise each routine and make machine code of it, and do both again for each caller above it.
"""

from typing import Any

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary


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
        """Mark the code as complete, without making machine code of it."""
        self._finalized = True


class KernelCode(RoutineCode):
    """A kernel's code, which takes in that of every routine that it calls."""

    def finalize(self) -> None:
        """Link the routines in, optimise the whole, and make machine code."""
        self._codegen._check_llvm_bugs()
        module = self._final_module
        entries = {function.name for function in module.functions if not function.is_declaration}
        for library in _list_callees(self):
            module.link_in(library._get_module_for_linking(), preserve=True)
        # A routine that nothing else can call may lose its unused arguments, or go into its only caller.
        for function in module.functions:
            if not function.is_declaration and function.name not in entries:
                function.linkage = "internal"
        builder = self._codegen._pass_builder()
        builder.getModulePassManager().run(module, builder)
        self._finalize_final_module()


def _list_callees(top: Any) -> list[Any]:
    """Callers come first, since the linker takes only what is already asked for."""
    found: dict[Any, None] = {}

    def visit(library: Any) -> None:
        for callee in library._linking_libraries if isinstance(library, RoutineCode) else ():
            if callee not in found:
                visit(callee)
                found[callee] = None

    visit(top)
    return list(reversed(found))
