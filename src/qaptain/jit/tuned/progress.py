"""Following a compilation, which takes long enough for a person to wonder."""

import contextlib
import inspect
from collections.abc import Callable, Iterator
from typing import Any

from numba.core import event

_LINKING = 0.3  # about the share of a kernel's time that comes after its last helper


def _helpers(kernel: Any) -> dict[Any, int]:
    """Return the length of the code of each function that a kernel calls, directly or not."""
    functions = [kernel]
    for function in functions:  # the list grows
        for name in function.__code__.co_names:
            called = inspect.unwrap(function.__globals__.get(name))
            ours = inspect.isfunction(called) and called.__module__.startswith("qaptain.")
            functions += [called] * (ours and called not in functions)
    return {function: len(function.__code__.co_code) for function in functions[1:]}


class _Follower(event.Listener):
    """Numba compiles one kernel at a time, and its helpers inside that."""

    def __init__(self, report: Callable[[int, float], None]) -> None:
        self._report, self._kernels, self._depth = report, 0, 0
        self._compiled: set[Any] = set()

    def on_start(self, started: Any) -> None:
        self._depth += 1
        if self._depth == 1:
            helpers = _helpers(started.data["dispatcher"].py_func)
            self._left = {x: size for x, size in helpers.items() if x not in self._compiled}
            self._kernels, self._whole = self._kernels + 1, sum(self._left.values()) or 1
            self._report(self._kernels, 0)

    def on_end(self, ended: Any) -> None:
        if not self._depth:  # it began during an earlier search, which was stopped
            return
        self._depth -= 1
        self._compiled.add(function := ended.data["dispatcher"].py_func)
        if not self._depth:
            self._report(self._kernels, 1)
        elif self._left.pop(function, 0):
            self._report(
                self._kernels, (1 - _LINKING) * (1 - sum(self._left.values()) / self._whole)
            )


@contextlib.contextmanager
def following_compilation(report: Callable[[int, float], None]) -> Iterator[None]:
    """Report which kernel is being compiled, from 1, and the share of it that is done."""
    with event.install_listener("numba:compile", _Follower(report)):
        yield
