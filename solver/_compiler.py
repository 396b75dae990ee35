"""numba's compiler, less the work that kernels do not need. That halves the time to compile them.

It builds on numba's internals, which is why its version is pinned.
"""

from typing import Any

from llvmlite import binding
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.datamodel.models import TupleModel
from numba.extending import register_model


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """Only tidy them, since they are optimised once they are inlined."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes = binding.create_new_function_pass_manager()
                passes.add_sroa_pass()
                passes.add_instruction_combine_pass()
                passes.add_simplify_cfg_pass()
                passes.run(function, self._codegen._pass_builder())

    def _optimize_final_module(self) -> None:
        """Once. numba's earlier round is for the sake of reference counts, which kernels do without."""
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _StepLibrary(_KernelLibrary):
    """numba would optimise every step with all the steps that it calls, and make machine code that nothing runs."""

    def _optimize_final_module(self) -> None:
        """That is left to the kernel."""

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()
        # Callers link the copy that was just made. LLVM emits no code for what is marked like this.
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"
        super()._finalize_final_module()


class KernelCompiler(Compiler):  # type: ignore[misc]
    library = _KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class StepCompiler(KernelCompiler):
    library = _StepLibrary


class _WholeTupleModel(TupleModel):  # type: ignore[misc]
    """Passes a named tuple as one value. Taken apart, a few of the solver's make hundreds of arguments to each step."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, _: Any, value: Any) -> Any:
        return value

    def from_argument(self, _: Any, value: Any) -> Any:
        return value


@register_model(types.NamedTuple)  # type: ignore[untyped-decorator]
def _model_of(manager: Any, of: Any) -> Any:
    """Other packages' tuples stay as they are, since code that numba has cached for them depends on it."""
    is_own = of.instance_class.__module__.startswith(f"{__package__}._")
    return (_WholeTupleModel if is_own else TupleModel)(manager, of)
