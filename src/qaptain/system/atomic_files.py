"""Writing files so that nothing is lost."""

import contextlib
import os
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path

from qaptain.errors import InputError

PathLike = str | os.PathLike[str]


def _draft_for(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex[:12]}.part")


def check_writable(path: PathLike) -> None:
    """Refuse a path that could not be written, before any work is spent on it."""
    target = Path(os.path.realpath(path))
    try:
        if target.is_dir():
            raise InputError(f"{path} is a folder. Name a file.")
        if not target.parent.is_dir():
            raise InputError(f"{path} cannot be written: there is no folder {Path(path).parent}.")
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError(f"{path} cannot be written: it is read-only, or not a plain file.")
        draft = _draft_for(target)
        draft.touch()
        draft.unlink()
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None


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
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)


def write_file(path: PathLike, content: str | bytes) -> None:
    """Write a whole file, or leave the old one as it was."""
    try:
        with replacing(path) as draft:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
    except OSError as error:
        raise InputError(f"{path} could not be written: {error.strerror}.") from None
