"""A child process for trials, so that one that crashes or hangs takes nothing with it."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from qaptain.core.system.processes import detached, kill_tree
from qaptain.jit.compiler import clock
from qaptain.study.run_trial import run_trial
from qaptain.study.trials import Outcome, Trial

# The child reports this often how long its trial has run, not counting compilation.
_PULSE = 0.25
_SILENCE = 60
_THREAD_COUNTS = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",  # Apple's Accelerate
)


class TrialProcess:
    """Runs trials in turn. The child is kept between them, and replaced when it is spoilt."""

    def __init__(self) -> None:
        self._child: Any = None
        self._messages: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def run(self, trial: Trial) -> Outcome:
        """Run a trial, and turn a crash or a hang into its outcome."""
        if self._child is None:
            self._start()
        with contextlib.suppress(OSError):  # its death is reported below
            pickle.dump(trial, self._child.stdin)
            self._child.stdin.flush()
        message: Any = 0.0
        with contextlib.suppress(queue.Empty):
            while isinstance(message, float) and message <= trial.timeout:
                message = self._messages.get(timeout=max(_SILENCE, trial.timeout))
        if isinstance(message, float):
            message = Outcome("timeout", f"still running after {trial.timeout:g} s")
        if message.status != "ok":
            self.close()
        return message

    def _start(self) -> None:
        # -P keeps the current folder from shadowing a library.
        code = "from qaptain.study.trial_process import serve; serve()"
        single = dict.fromkeys(_THREAD_COUNTS, "1")
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-c", code],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=single | dict(os.environ),
            **detached(),
        )
        self._messages = queue.SimpleQueue()
        threading.Thread(target=_listen, args=(self._child, self._messages), daemon=True).start()

    def close(self) -> None:
        """End the child, and any program that it started."""
        child, self._child = self._child, None
        if child is not None:
            kill_tree(child.pid)
            with contextlib.suppress(OSError):
                child.stdin.close()


def _listen(child: Any, messages: queue.SimpleQueue[Any]) -> None:
    with child.stdout, contextlib.suppress(EOFError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(child.stdout))
    messages.put(Outcome("failed", f"its process ended with status {child.wait()}"))


_own = threading.local()


def run_copy(trial: Trial, name: str, content: bytes) -> Outcome:
    """On a cluster's worker: run a trial on a copy of its instance, a file of this name."""
    if not hasattr(_own, "process"):
        _own.process = TrialProcess()
    # On Windows, a program that was killed a moment ago may still hold the copy open.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, name)
        path.write_bytes(content)
        return _own.process.run(replace(trial, path=path))


def serve() -> None:
    """In the child: answer trials until the parent goes away."""
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a user's method prints must not reach the channel
    lock, began = threading.Lock(), list[float]()

    def send(message: Any) -> None:
        pickle.dump(message, channel)
        channel.flush()

    def pulse() -> None:
        with contextlib.suppress(OSError):
            while True:
                time.sleep(_PULSE)
                with lock:
                    if began:
                        send(clock() - began[0])
        kill_tree(os.getpid())

    threading.Thread(target=pulse, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            trial = pickle.load(sys.stdin.buffer)
            began.append(clock())
            outcome = _attempt(trial)
            with lock:
                began.clear()
                send(outcome)


def _attempt(trial: Trial) -> Outcome:
    with contextlib.suppress(OSError):  # Linux: count the peak memory afresh
        Path("/proc/self/clear_refs").write_text("5")
    try:
        outcome = run_trial(trial)
    except Exception as error:  # a user's method may raise anything
        return Outcome("failed", f"{type(error).__name__}: {error}")
    # A search returns on time even if its method is stuck, so wait for that too.
    for thread in threading.enumerate():
        if thread.name == "qaptain":
            thread.join()
    with contextlib.suppress(OSError):
        peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
        outcome.memory_mb = None if trial.solver.command else round(int(peak) * 1024 / 1e6, 1)
    return outcome
