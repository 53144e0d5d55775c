"""Numba's dispatchers, altered to use our pipelines, our cache and our clock."""

from collections.abc import Callable
from typing import Any

import numba

from qaptain.jit.jit_switch import jit_enabled
from qaptain.jit.stopwatch import compiling
from qaptain.jit.tuned.disk_cache import DiskCache
from qaptain.jit.tuned.linking import HelperPipeline, KernelPipeline
from qaptain.jit.tuned.progress import following_compilation
from qaptain.jit.tuned.references import register_record

__all__ = ["following_compilation", "helper", "kernel", "register_record"]

# Kernels never allocate, so Numba's reference counting is left out: its atomic
# operations on shared arrays would make the threads queue.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "no_rewrites": True,
}


def _dispatcher(function: Callable[..., Any], **options: Any) -> Any:
    with jit_enabled():
        return numba.njit(**_OPTIONS, **options)(function)


def helper(function: Callable[..., Any], **options: Any) -> Any:
    """Make a helper that compiles once for all the integers a kernel may pass it."""
    dispatcher = _dispatcher(
        function, **options, no_cpython_wrapper=True, pipeline_class=HelperPipeline
    )
    template = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        kind = numba.types.unliteral(kind)
        return numba.int64 if isinstance(kind, numba.types.Integer) else kind

    dispatcher.get_call_template = lambda args, kws: template([widened(a) for a in args], kws)
    return dispatcher


def kernel(function: Callable[..., Any]) -> Any:
    """Make a kernel, which is a helper to the other kernels that call it."""
    dispatcher = _dispatcher(function, nogil=True, pipeline_class=KernelPipeline)
    twin = helper(function)
    dispatcher.get_call_template = twin.get_call_template
    dispatcher.get_overload = twin.get_overload
    dispatcher._cache = DiskCache(function)
    compile_signature = dispatcher.compile

    def compile_off_the_clock(signature: object) -> Any:
        try:
            with compiling, jit_enabled():
                return compile_signature(signature)
        except Exception as error:
            error.add_note("If a new Numba is the cause, set QAPTAIN_STOCK_NUMBA=1.")
            raise

    dispatcher.compile = compile_off_the_clock
    return dispatcher
