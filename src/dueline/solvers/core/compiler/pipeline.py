"""The passes from a Python function to its code: Numba's own, less those for features that kernels do without."""

from typing import Any

from numba.core import compiler, ir, typed_passes, untyped_passes
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass

from dueline.solvers.core.compiler.builtins import DIRECT
from dueline.solvers.core.compiler.contexts import get_contexts, refresh
from dueline.solvers.core.compiler.linking import KernelCode, RoutineCode
from dueline.solvers.core.compiler.lowering import Lower
from dueline.solvers.core.compiler.shared import share_type


@register_pass(mutates_CFG=False, analysis_only=False)
class _UseDirectBuiltins(FunctionPass):  # type: ignore[misc]
    _name = "dueline_direct_builtins"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for statement in block.find_insts(ir.Assign):
                found = statement.value
                if isinstance(found, ir.Global) and callable(found.value):
                    found.value = DIRECT.get(found.value, found.value)
        return True


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):  # type: ignore[misc]
    _name = "dueline_lowering"
    lowering_class = Lower


class RoutinePipeline(compiler.CompilerBase):  # type: ignore[misc]
    """Compiles a routine to code that waits to be linked into kernels."""

    code = RoutineCode

    def define_pipelines(self) -> list[Any]:
        """List the passes to run."""
        state = self.state
        state.library = self.code(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        has_closures = any(hasattr(constant, "co_code") for constant in state.func_id.code.co_consts)
        passes = PassManager("dueline")
        for each in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            *[untyped_passes.InlineClosureLikes] * has_closures,
            untyped_passes.GenericRewrites,
            _UseDirectBuiltins,
            untyped_passes.ReconstructSSA,
            typed_passes.NopythonTypeInference,
            typed_passes.PreLowerStripPhis,
            typed_passes.InlineOverloads,
            _Lowering,
            typed_passes.NoPythonBackend,
        ):
            passes.add_pass(each)
        passes.finalize()
        return [passes]


class KernelPipeline(RoutinePipeline):
    """Compiles a kernel to machine code, with its named tuples passed as pointers."""

    code = KernelCode

    def __init__(self, _: Any, __: Any, library: Any, arguments: Any, *others: Any) -> None:
        refresh()
        super().__init__(*get_contexts(), library, tuple(map(share_type, arguments)), *others)
        self._arguments = arguments

    def compile_extra(self, function: Any) -> Any:
        """Compile a kernel, but tell the dispatcher the types that its arguments have in Python."""
        compiled = super().compile_extra(function)
        return compiled._replace(signature=compiled.signature.replace(args=tuple(self._arguments)))
