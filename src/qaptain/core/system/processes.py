"""Child processes and command lines, which differ between Windows and the other systems."""

import contextlib
import os
import re
import shlex
import signal
import subprocess
import sys
from typing import Any

WINDOWS = sys.platform == "win32"
_CREATE_NEW_PROCESS_GROUP = 0x200  # subprocess names it only on Windows


def stop_signals() -> list[int]:
    """Return the signals that ask a program to stop. On Windows, Ctrl-Break is one."""
    return [getattr(signal, x) for x in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, x)]


def detached() -> dict[str, Any]:
    """Return the arguments of ``Popen`` for a child that the terminal's Ctrl-C does not reach."""
    return {"creationflags": _CREATE_NEW_PROCESS_GROUP} if WINDOWS else {"start_new_session": True}


def kill_tree(leader: int) -> None:
    """End a detached process and all that it started."""
    with contextlib.suppress(OSError):  # it has ended already
        if sys.platform != "win32" and not WINDOWS:  # the first is for type checkers
            os.killpg(leader, signal.SIGKILL)
            return
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True)


def split_command(text: str) -> list[str]:
    """Split a command into words. On Windows, a backslash is part of a path and no escape."""
    words = shlex.shlex(text, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if WINDOWS:
        words.escape = ""
        if not re.search(r"(^|\s)'", text):  # so it is an apostrophe, as in C:\Users\O'Neil
            words.quotes = '"'
    return list(words)


def shell_word(text: str) -> str:
    """Quote a path for a command that the user is to type."""
    if not WINDOWS:
        return shlex.quote(text)
    return text if re.fullmatch(r"[\w.:\\/-]+", text) else f'"{text}"'
