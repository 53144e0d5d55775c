"""Rendering charts in a child process, so that a crash in native code takes nothing with it.

The renderer's JavaScript engine reserves about 64 GB of addresses, and aborts where a limit
forbids that. One child serves all of a process's charts.
"""

import atexit
import contextlib
import json
import os
import pickle
import re
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

from qaptain.core.errors import InputError
from qaptain.core.names import visible
from qaptain.core.system.atomic_files import write_file
from qaptain.core.system.cache_folder import cache_folder
from qaptain.core.system.processes import detached

_PROGRAM = Path(__file__).with_name("renderer_child.py")


class RendererError(InputError):
    """The renderer failed. The message is a clause that says why."""


class _Renderer:
    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._child: Any = None
        self._lock = threading.Lock()

    def warm_up(self) -> None:
        with self._lock, contextlib.suppress(OSError):  # a call will report it
            if self._child is None:
                self._start(warm=True)

    def call(self, function: str, *arguments: Any, **options: Any) -> Any:
        request = function, arguments, options
        with self._lock:
            # A child that was already running may have died earlier, so try once more with a new
            # one.
            for _ in range(1 if self._child is None else 2):
                with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
                    answer, fault = self._exchange(request)
                    if fault:
                        raise RendererError(f"the chart renderer failed ({fault})")
                    return answer
        raise RendererError(f"the chart renderer crashed{_likely_cause()}")

    def _exchange(self, request: Any) -> Any:
        try:
            if self._child is None:
                self._start(warm=False)
            self._send(request)
            return pickle.load(self._child.stdout)
        except BaseException:  # after Ctrl-C too, or the next call would get this one's answer
            self.close()
            raise

    def _start(self, warm: bool) -> None:
        self._child = subprocess.Popen(
            [sys.executable, "-P", str(_PROGRAM)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            **detached(),
        )
        self._send(([str(folder) for folder in sys.path], warm))

    def _send(self, message: Any) -> None:
        pickle.dump(message, self._child.stdin)
        self._child.stdin.flush()

    def close(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            for end in child.kill, child.stdin.close, child.stdout.close, child.wait:
                with contextlib.suppress(OSError):
                    end()


def _likely_cause() -> str:
    if sys.platform != "win32":
        import resource

        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        if limit != resource.RLIM_INFINITY and limit < 10**11:
            return f", as virtual memory is limited to {limit / 1e9:.1f} GB (ulimit -v)"
    return ""


_renderer = _Renderer()
atexit.register(_renderer.close)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renderer.forget)


def warm_up() -> None:
    """Start the renderer without waiting for it, so that it is ready when a chart is."""
    _renderer.warm_up()


def render(specification: dict[str, Any], extension: str) -> bytes:
    """Return a Vega-Lite chart as the content of a .png, .svg or .pdf file."""
    text = re.sub(r"(?:\\(?:u....|.))+", _drawable, json.dumps(specification))
    if extension == ".svg":
        return _renderer.call("vegalite_to_svg", text).encode()
    if extension == ".pdf":
        return _renderer.call("vegalite_to_pdf", text)
    return _renderer.call("vegalite_to_png", text, scale=2)


def _drawable(escapes: re.Match[str]) -> str:
    """Take out of a run of JSON's escapes the characters that SVG, being XML, forbids."""
    text = re.sub(r"[\v\f\x1c-\x1f]", " ", visible(json.loads(f'"{escapes[0]}"')))
    return json.dumps(text)[1:-1]


def browser_script() -> str:
    """Return the script with which a page draws charts itself. It needs no JavaScript engine.

    Bundling it takes seconds, so it is kept in the user's cache.
    """
    from importlib.metadata import version

    path = cache_folder() / f"vega-{version('vl-convert-python')}.js"
    with contextlib.suppress(OSError, UnicodeError):
        return path.read_bytes().decode()
    script = _renderer.call("javascript_bundle", "window.vegaEmbed = vegaEmbed;")
    with contextlib.suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_file(path, script)
    return script
