"""What this folder expects of Numba's private API, checked without compiling anything."""

import inspect
from pkgutil import resolve_name

# What we call or override, with its parameters.
_PARAMETERS = {
    "llvmlite.binding:create_pass_builder": "tm pto",
    "llvmlite.binding:PassBuilder.getModulePassManager": "self",
    "llvmlite.binding:ModulePassManager.run": "self IR pb",
    "numba.core.base:BaseContext.get_abi_sizeof": "self ty",
    "numba.core.caching:NullCache.load_overload": "self sig target_context",
    "numba.core.caching:NullCache.save_overload": "self sig cres",
    "numba.core.cgutils:alloca_once": "builder ty size name zfill",
    "numba.core.cgutils:gep_inbounds": "builder ptr inds kws",
    "numba.core.codegen:JITCPUCodegen.magic_tuple": "self",
    "numba.core.codegen:JITCPUCodegen.set_env": "self env_name env",
    "numba.core.codegen:JITCodeLibrary.__init__": "self codegen name",
    "numba.core.codegen:JITCodeLibrary._get_module_for_linking": "self",
    "numba.core.codegen:JITCodeLibrary._optimize_final_module": "self",
    "numba.core.codegen:JITCodeLibrary._optimize_functions": "self ll_module",
    "numba.core.codegen:JITCodeLibrary.add_ir_module": "self ir_module",
    "numba.core.codegen:JITCodeLibrary.enable_object_caching": "self",
    "numba.core.codegen:JITCodeLibrary.finalize": "self",
    "numba.core.codegen:JITCodeLibrary.get_pointer_to_function": "self name",
    "numba.core.compiler:CompileResult._rebuild": (
        "target_context libdata fndesc env signature objectmode lifted typeann reload_init"
        " referenced_envs"
    ),
    "numba.core.compiler:CompileResult._reduce": "self",
    "numba.core.compiler:Compiler.compile_extra": "self func",
    "numba.core.cpu:CPUContext.codegen": "self",
    "numba.core.dispatcher:Dispatcher.compile": "self sig",
    "numba.core.dispatcher:Dispatcher.get_call_template": "self args kws",
    "numba.core.dispatcher:Dispatcher.get_overload": "self sig",
    "numba.core.imputils:lower_getattr_generic": "ty",
    "numba.core.runtime:rtsys.initialize": "ctx",
    "numba.core.serialize:dumps": "obj",
    "numba.core.types:BaseTuple.from_types": "tys pyclass",
}

# Numba's functions, with the names that each must use: our overrides, which would otherwise
# be skipped in silence, and the attributes of instances that we read or set.
_NAMES_USED = {
    "numba.core.codegen:CPUCodegen._init": "_data_layout _tm",
    "numba.core.codegen:JITCodeLibrary._ensure_finalized": "_finalized finalize",
    "numba.core.codegen:JITCodeLibrary.add_llvm_module": "_optimize_functions",
    "numba.core.codegen:JITCodeLibrary.finalize": (
        "_codegen _final_module _get_module_for_linking _linking_libraries _optimize_final_module"
    ),
    "numba.core.compiler:Compiler.__init__": "library state targetctx",
    "numba.core.compiler:compile_extra": "compile_extra",
    "numba.core.cpu:CPUContext.get_executable": "codegen get_pointer_to_function set_env",
    "numba.core.dispatcher:Dispatcher._compile_for_args": "compile",
    "numba.core.dispatcher:Dispatcher.compile": "_cache load_overload save_overload",
    "numba.core.lowering:BaseLower.lower": "add_ir_module",
    "numba.core.types:Dispatcher.get_call_type": "get_call_template",
    "numba.core.types:Dispatcher.get_overload": "get_overload",
    "numba.core.types:NamedTuple.__init__": "fields instance_class",
    "numba.core.typing.templates:AttributeTemplate._resolve": "generic_resolve",
}

# Options and properties that we use.
_ATTRIBUTES = {
    "llvmlite.binding:PipelineTuningOptions": (
        "loop_interleaving loop_unrolling loop_vectorization speed_level"
    ),
    "llvmlite.ir:ArgumentAttributes": "align dereferenceable",
    "numba.core.compiler:CompileResult": "codegen",
    "numba.core.cpu:CPUTargetOptions": "_nrt no_cfunc_wrapper no_cpython_wrapper no_rewrites",
}


def check_numba() -> None:
    """Raise an error that names the first thing that is missing or has changed."""
    for name, expected in _PARAMETERS.items():
        if list(inspect.signature(resolve_name(name)).parameters) != expected.split():
            raise TypeError(f"{name} has other parameters")
    for name, expected in _NAMES_USED.items():
        used = inspect.unwrap(resolve_name(name)).__code__.co_names
        if unused := set(expected.split()).difference(used):
            raise AttributeError(f"{name} does not use {min(unused)}")
    for name, expected in _ATTRIBUTES.items():
        for attribute in expected.split():
            resolve_name(f"{name}.{attribute}")
