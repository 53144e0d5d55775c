"""How kernels are compiled, cached on disk, and kept off the search's clock."""

import contextlib
import gc
import hashlib
import logging
import os
import pickle
import re
import sys
import threading
import time
import uuid
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from qaptain.core.system.cache_folder import cache_folder
from qaptain.jit.linking import HelperPipeline, KernelPipeline

Function = TypeVar("Function", bound=Callable[..., Any])
log = logging.getLogger("qaptain")

# Kernels never allocate, so Numba's reference counting is left out: its atomic
# operations on shared arrays would make the threads queue.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "no_rewrites": True,
}


class _Stopwatch:
    """Adds up the time in which at least one thread compiles or loads a kernel.

    The garbage collector rests meanwhile, as it would take a tenth of that time.
    """

    def __init__(self) -> None:
        self._depth, self._collecting = 0, False
        self.reset()

    def reset(self) -> None:
        if self._depth and self._collecting:  # forked while another thread compiled
            gc.enable()
        self._lock = threading.Lock()
        self._depth = 0
        self._since = 0.0
        self._total = 0.0

    def __enter__(self) -> None:
        with self._lock:
            if self._depth == 0:
                self._since, self._collecting = time.perf_counter(), gc.isenabled()
                gc.disable()
            self._depth += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._total += time.perf_counter() - self._since
                if self._collecting:
                    gc.enable()

    def is_running(self) -> bool:
        """Tell whether any thread is compiling."""
        return self._depth > 0

    def clock(self) -> float:
        """Return seconds on a clock that stands still during compilation."""
        with self._lock:
            return (self._since if self._depth else time.perf_counter()) - self._total


_compiling = _Stopwatch()
clock, is_compiling = _compiling.clock, _compiling.is_running
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_compiling.reset)


@cache
def _release_folder(module: str) -> Path:
    """Name a folder after everything that a module's machine code depends on, but the CPU.

    That includes the source of each of our modules that it imports from, directly or not.
    """
    digest = hashlib.sha256(f"{sys.version}{numba.__version__}{llvmlite.__version__}".encode())
    modules = [module]
    for name in modules:  # the list grows
        source = Path(sys.modules[name].__file__ or "").read_text("utf-8")
        digest.update(source.encode())
        imported = re.findall(r"^from (qaptain[\w.]+) import", source, re.MULTILINE)
        modules += [other for other in imported if other not in modules]
    return cache_folder() / "kernels" / digest.hexdigest()[:16]


before_compiling: dict[str, Callable[[], None]] = {}
"""By a kernel's name, what to call once if that kernel is not in the cache."""


@cache
def _announce() -> None:
    log.info("Compiling the search for this CPU. This happens once, and is not counted as search.")


class _DiskCache(NullCache):
    """One self-checking file for each kernel, signature and CPU.

    Numba's own cache misses a change in a callee from another file, and its
    shared index lets two processes that compile at once overwrite each other.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._module = function.__module__

    def _path(self, signature: object, codegen: Any) -> Path:
        key = hashlib.sha256(f"{signature}{codegen.magic_tuple()}".encode()).hexdigest()
        return _release_folder(self._module) / f"{self._name}-{key[:16]}"

    def load_overload(self, sig: object, target_context: Any) -> Any:
        # All that loading needs. A full refresh would import every implementation in Numba.
        rtsys.initialize(target_context)
        with contextlib.suppress(OSError):
            stored = self._path(sig, target_context.codegen()).read_bytes()
            if hashlib.sha256(stored[32:]).digest() == stored[:32]:
                return CompileResult._rebuild(target_context, *pickle.loads(stored[32:]))
        _announce()
        before_compiling.pop(self._name.rpartition(".")[2], lambda: None)()
        return None

    def save_overload(self, sig: object, data: Any) -> None:
        path = self._path(sig, data.codegen)
        draft = path.with_name(uuid.uuid4().hex)
        code = dumps(data._reduce())
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(code).digest() + code)
            draft.replace(path)
        except OSError:  # with no writable cache, each process compiles for itself
            with contextlib.suppress(OSError):
                draft.unlink()


def _dispatcher(function: Callable[..., Any], **options: Any) -> Any:
    """Make a helper that compiles once for all the integers a kernel may pass it."""
    dispatcher: Any = numba.njit(
        **_OPTIONS, **options, no_cpython_wrapper=True, pipeline_class=HelperPipeline
    )(function)
    template = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        kind = numba.types.unliteral(kind)
        return numba.int64 if isinstance(kind, numba.types.Integer) else kind

    dispatcher.get_call_template = lambda args, kws: template([widened(a) for a in args], kws)
    return dispatcher


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    dispatcher: Any = numba.njit(**_OPTIONS, nogil=True, pipeline_class=KernelPipeline)(function)
    twin: Any = helper(function)  # what other kernels call
    dispatcher.get_call_template, dispatcher.get_overload = (
        twin.get_call_template,
        twin.get_overload,
    )
    dispatcher._cache = _DiskCache(function)
    compile_signature = dispatcher.compile

    def compile_off_the_clock(signature: object) -> Any:
        with _compiling:
            return compile_signature(signature)

    dispatcher.compile = compile_off_the_clock
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, _dispatcher(function))


def inline(function: Function) -> Function:
    """Compile a helper into each of its callers."""
    return cast(Function, _dispatcher(function, forceinline=True))
