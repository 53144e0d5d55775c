"""Where a kernel's machine code is kept, and what is done when it is not there."""

import hashlib
import logging
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba

from qaptain.core.system.cache_folder import cache_folder

log = logging.getLogger("qaptain")

before_compiling: dict[str, Callable[[], None]] = {}
"""By a kernel's name, what to call once if that kernel is not in the cache."""


@cache
def _toolchain() -> bytes:
    """Return a hash of the versions that compile, and of all the source in this folder."""
    digest = hashlib.sha256(f"{sys.version}{numba.__version__}{llvmlite.__version__}".encode())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.digest()


@cache
def _release_folder(module: str) -> Path:
    """Name a folder after everything that a module's machine code depends on, but the CPU.

    That includes the source of each of our modules that it imports from, directly or not.
    """
    digest = hashlib.sha256(_toolchain())
    modules = [module]
    for name in modules:  # the list grows
        source = Path(sys.modules[name].__file__ or "").read_text("utf-8")
        digest.update(source.encode())
        imported = re.findall(r"^from (qaptain\.(?!jit\b)[\w.]+) import", source, re.MULTILINE)
        modules += [other for other in imported if other not in modules]
    return cache_folder() / "kernels" / digest.hexdigest()[:16]


def cache_path(function: Callable[..., Any], signature: object, cpu: object) -> Path:
    """Return a path that no other kernel, source, signature or CPU has."""
    key = hashlib.sha256(f"{signature}{cpu}".encode()).hexdigest()
    return _release_folder(function.__module__) / f"{function.__qualname__}-{key[:16]}"


@cache
def _announce() -> None:
    log.info("Compiling the search for this CPU. This happens once, and is not counted as search.")


def report_miss(function: Callable[..., Any]) -> None:
    """Tell the user, and whoever asked to know, that a kernel is about to be compiled."""
    _announce()
    before_compiling.pop(function.__name__, lambda: None)()
