"""Compiling a kernel and all its helpers as one unit.

Left to itself, Numba optimises each helper and makes machine code for it, and then does
both again inside every caller. Here a helper stops at LLVM's first form, and the kernel
that Python calls is optimised once, with all of them linked in.
"""

from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from qaptain.jit.tuned.references import mark_references


class _Unoptimised(JITCodeLibrary):
    context: Any

    def add_ir_module(self, module: Any) -> None:
        mark_references(module, self.context)
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _NoEngine:
    """Stands in for the code generator, which has no machine code of a helper to point to."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, *_: Any) -> None:
        pass


class _HelperLibrary(_Unoptimised):
    @property
    def codegen(self) -> Any:
        return _NoEngine(self._codegen)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    def _get_module_for_linking(self) -> Any:
        return self._final_module


class _KernelLibrary(_Unoptimised):
    def finalize(self) -> None:
        self._entry_points = {f.name for f in self._final_module.functions if not f.is_declaration}
        libraries: list[Any] = self._linking_libraries
        for library in libraries:  # the list grows, until it has the helpers of every helper
            if isinstance(library, _HelperLibrary):
                libraries += [
                    other for other in library._linking_libraries if other not in libraries
                ]
        # Numba's own functions are linked only where something already calls them.
        libraries.sort(key=lambda library: not isinstance(library, _HelperLibrary))
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not function.is_declaration and function.name not in self._entry_points:
                function.linkage = binding.Linkage.internal
        # The loops that matter are vectors already, and unrolling the others only takes time.
        options = binding.create_pipeline_tuning_options(speed_level=2)
        options.loop_vectorization = options.loop_unrolling = options.loop_interleaving = False
        builder = binding.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class _Pipeline(Compiler):
    library_type: type

    def compile_extra(self, function: Any) -> Any:
        library = self.library_type(self.state.targetctx.codegen(), function.__qualname__)
        library.context = self.state.targetctx
        library.enable_object_caching()
        self.state.library = library
        return super().compile_extra(function)


class HelperPipeline(_Pipeline):
    """Compiles a function that only other compiled functions call."""

    library_type = _HelperLibrary


class KernelPipeline(_Pipeline):
    """Compiles a function that Python calls."""

    library_type = _KernelLibrary
