"""Writing files so that nothing is lost."""

import contextlib
import errno
import os
import re
import shutil
import time
import uuid
from collections.abc import Iterator
from pathlib import Path

from qaptain.core.errors import InputError
from qaptain.core.system import processes

PathLike = str | os.PathLike[str]
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*]|^(con|prn|aux|nul|com[1-9]|lpt[1-9]) *(\.|$)', re.I)
_RETRY_SECONDS = 0.01, 0.02, 0.05, 0.1, 0.2, 0.4


def same_file(one: PathLike, other: PathLike) -> bool:
    """Tell whether two paths name one file. Windows and macOS ignore the case of its letters."""
    with contextlib.suppress(OSError, ValueError):
        return os.path.samefile(one, other)
    one, other = (os.path.normcase(os.path.realpath(path)) for path in (one, other))
    return one == other


def reason(error: OSError) -> str:
    """Say why a file could not be opened."""
    if processes.WINDOWS and isinstance(error, PermissionError):
        return f"{error.strerror}. If it is open in another program, such as Excel, close it"
    if processes.WINDOWS and error.errno == errno.ENOENT and len(str(error.filename)) >= 260:
        return "its path is longer than the 259 characters that Windows allows"
    return str(error.strerror)


def _draft_for(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex[:12]}.part")


def check_writable(path: PathLike) -> None:
    """Refuse a path that could not be written, before any work is spent on it."""
    target = Path(os.path.realpath(path))
    # A colon would put the content in a hidden stream of another file.
    if processes.WINDOWS and _NOT_ON_WINDOWS.search(Path(path).name):
        raise InputError(f"{path} cannot be written: Windows does not allow that name.")
    try:
        if target.is_dir():
            raise InputError(f"{path} is a folder. Name a file.")
        if not target.parent.is_dir():
            raise InputError(f"{path} cannot be written: there is no folder {Path(path).parent}.")
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError(f"{path} cannot be written: it is read-only, or not a plain file.")
        if processes.WINDOWS and target.exists():
            target.open("rb+").close()  # fails while a spreadsheet holds it
        draft = _draft_for(target)
        draft.touch()
        draft.unlink()
    except OSError as error:
        raise InputError(f"{path} cannot be written: {reason(error)}.") from None


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a draft to write, which takes the place of ``path`` only once it is whole."""
    target = Path(os.path.realpath(path))
    draft = _draft_for(target)
    try:
        yield draft
        with draft.open("rb+") as stream:
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        _replace(draft, target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)


def _replace(draft: Path, target: Path) -> None:
    """Windows replaces no file that is open, as it is for a moment in a virus scanner."""
    for seconds in _RETRY_SECONDS if processes.WINDOWS else ():
        try:
            draft.replace(target)
            return
        except PermissionError:
            time.sleep(seconds)
    draft.replace(target)


def write_file(path: PathLike, content: str | bytes) -> None:
    """Write a whole file, or leave the old one as it was."""
    try:
        with replacing(path) as draft:
            data = content.encode(errors="replace") if isinstance(content, str) else content
            draft.write_bytes(data)
    except OSError as error:
        raise InputError(f"{path} could not be written: {reason(error)}.") from None
