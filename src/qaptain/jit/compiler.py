"""The decorators of compiled functions, and the choice of the compiler behind them."""

import logging
import os
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeVar, cast

import numba

from qaptain.jit import stock
from qaptain.jit.cache_paths import before_compiling
from qaptain.jit.stopwatch import compiling
from qaptain.jit.tuned.expectations import check_numba

__all__ = ["backend", "before_compiling", "clock", "helper", "inline", "is_compiling", "kernel"]

Function = TypeVar("Function", bound=Callable[..., Any])
log = logging.getLogger("qaptain")


def _choose_backend() -> ModuleType:
    """Return the tuned compiler, unless the user or this Numba rules it out."""
    if os.environ.get("QAPTAIN_STOCK_NUMBA", "") not in ("", "0"):
        return stock
    try:
        check_numba()
        from qaptain.jit.tuned import dispatchers
    except Exception as error:  # a changed Numba may raise anything
        log.warning(
            "Numba %s is not as qaptain expects (%s). The search will give the same answers, "
            "but compile and run more slowly. Upgrade qaptain or install an older Numba, "
            "or set QAPTAIN_STOCK_NUMBA=1 to go on without this warning.",
            numba.__version__,
            error,
        )
        return stock
    return dispatchers


backend = _choose_backend()
clock, is_compiling = compiling.clock, compiling.is_running


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    return cast(Function, backend.kernel(function))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, backend.helper(function))


def inline(function: Function) -> Function:
    """Compile a helper into each of its callers."""
    return cast(Function, backend.helper(function, forceinline=True))
