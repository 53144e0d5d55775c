"""Turning Ctrl-C and SIGTERM into a flag, so that a search ends at a safe point."""

import signal
import threading
from typing import Any, Self

from qaptain.core.system.processes import stop_signals


class Interrupts:
    """While entered, notes the signals that would have raised ``KeyboardInterrupt``.

    With ``delay_termination``, a SIGTERM or Ctrl-Break that would have ended the process is
    noted too, and is sent again on the way out.
    """

    def __init__(self, delay_termination: bool) -> None:
        self.caught: int | None = None
        self._delay_termination = delay_termination
        self._previous: dict[int, Any] = {}

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in stop_signals():
                handler = signal.getsignal(number)
                fatal = number != signal.SIGINT and handler == signal.SIG_DFL
                if handler is signal.default_int_handler or (fatal and self._delay_termination):
                    self._previous[number] = signal.signal(number, self._note)
        return self

    def _note(self, number: int, _: object) -> None:
        self.caught = number

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)
        if self.caught is not None and self._previous.get(self.caught) == signal.SIG_DFL:
            signal.raise_signal(self.caught)
