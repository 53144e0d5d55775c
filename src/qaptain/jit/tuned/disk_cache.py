"""Saving a kernel's machine code, and loading it quickly."""

import contextlib
import hashlib
import pickle
import uuid
from collections.abc import Callable
from typing import Any

from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from qaptain.jit.cache_paths import cache_path, report_miss


class DiskCache(NullCache):
    """One self-checking file for each kernel, signature and CPU.

    Numba's own cache misses a change in a callee from another file, and its
    shared index lets two processes that compile at once overwrite each other.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, sig: object, target_context: Any) -> Any:
        """Return the stored kernel, or None if it is missing or damaged."""
        # All that loading needs. A full refresh would import every implementation in Numba.
        rtsys.initialize(target_context)
        cpu = target_context.codegen().magic_tuple()
        with contextlib.suppress(OSError):
            stored = cache_path(self._function, sig, cpu).read_bytes()
            if hashlib.sha256(stored[32:]).digest() == stored[:32]:
                return CompileResult._rebuild(target_context, *pickle.loads(stored[32:]))
        report_miss(self._function)
        return None

    def save_overload(self, sig: object, data: Any) -> None:
        """Store a kernel after its checksum, in one atomic step."""
        path = cache_path(self._function, sig, data.codegen.magic_tuple())
        draft = path.with_name(uuid.uuid4().hex)
        code = dumps(data._reduce())
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(code).digest() + code)
            draft.replace(path)
        except OSError:  # with no writable cache, each process compiles for itself
            with contextlib.suppress(OSError):
                draft.unlink()
