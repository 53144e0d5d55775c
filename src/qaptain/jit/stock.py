"""The fallback compiler: Numba as it comes, with documented options only."""

import contextlib
import functools
import gc
import inspect
import os
import shutil
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import binding
from numba.extending import overload, register_jitable

from qaptain.jit.cache_paths import cache_path, report_miss
from qaptain.jit.jit_switch import jit_enabled
from qaptain.jit.stopwatch import compiling

_OPTIONS: dict[str, Any] = {"error_model": "numpy"}
_setting_folder = threading.Lock()


def _fingerprint(value: Any) -> object:
    """Tell apart the types of arrays, scalars and tuples, far faster than ``numba.typeof``."""
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.num
    return (type(value), *map(_fingerprint, value)) if isinstance(value, tuple) else type(value)


def _cpu() -> list[str | None]:
    """Describe the processor that Numba compiles for."""
    facts = [os.environ.get(f"NUMBA_{name}") for name in ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX")]
    facts += [binding.get_process_triple(), binding.get_host_cpu_name()]
    with contextlib.suppress(RuntimeError):  # LLVM does not know them on every system
        facts.append(binding.get_host_cpu_features().flatten())
    return facts


def _caching_in(folder: Path, function: Callable[..., Any]) -> Any:
    """Return a dispatcher that caches in ``folder``, or raise ``OSError``."""
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()  # or Numba would turn to the install folder
    with _setting_folder:
        before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            dispatcher = numba.njit(**_OPTIONS, nogil=True, cache=True)(function)
        finally:
            numba.config.CACHE_DIR = before
    if not Path(dispatcher.stats.cache_path).is_relative_to(folder):
        raise OSError(f"Numba does not cache in {folder}")
    return dispatcher


@functools.cache
def _compile(function: Callable[..., Any], signature: tuple[Any, ...]) -> Any:
    """Return a dispatcher for one signature.

    Numba's cache misses a change in a callee, and mixes up the signatures of two processes
    that compile at once. Neither can happen in a folder for one source and one signature.
    """
    folder = cache_path(function, ("stock", signature), _cpu())
    if not any(folder.glob("*/*")):
        report_miss(function)
    with contextlib.suppress(Exception):  # a fault of the kernel itself is raised again below
        dispatcher = _caching_in(folder, function)
        dispatcher.compile(signature)
        return dispatcher
    shutil.rmtree(folder, ignore_errors=True)  # it may be damaged, and the next run fills it anew
    report_miss(function)
    return numba.njit([signature], **_OPTIONS, nogil=True)(function)


def kernel(function: Callable[..., Any]) -> Any:
    """Wrap a function, so that it is compiled for each new combination of types."""
    dispatchers: dict[object, Any] = {}
    declared = inspect.signature(function)

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        if keywords or len(arguments) != len(declared.parameters):
            bound = declared.bind(*arguments, **keywords)
            bound.apply_defaults()
            arguments = bound.args
        key = _fingerprint(arguments)
        if key not in dispatchers:
            with compiling, jit_enabled():
                dispatchers[key] = _compile(function, tuple(map(numba.typeof, arguments)))
                gc.collect(1)  # or the compiler's garbage would be collected on the clock
        return dispatchers[key](*arguments)

    # To the other kernels that call it, it is a helper.
    overload(call, jit_options=_OPTIONS, strict=False)(lambda *_, **__: function)
    return call


def helper(function: Callable[..., Any], **options: Any) -> Any:
    """Let compiled functions call a function."""
    return register_jitable(**_OPTIONS, **options)(function)


def register_record(record: type) -> None:
    """Leave a named tuple to Numba, which passes it by value."""


def following_compilation(report: Callable[[int, float], None]) -> Any:
    """Report nothing, as only Numba's internals could tell."""
    return contextlib.nullcontext()
