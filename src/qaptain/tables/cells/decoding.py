"""Opening users' files, in whatever encoding they were saved."""

import codecs
import contextlib
import os
import re
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from pathlib import Path

from qaptain.core.errors import MAX_BYTES, InputError, did_you_mean, listing, quoted
from qaptain.core.system.atomic_files import PathLike, reason
from qaptain.tables.cells.code_pages import guess_code_page, legacy_words, reads_well
from qaptain.tables.cells.read_log import tell

MAX_MATRIX_BYTES = 2 * 10**9  # .dat and .npy, which take little more memory than their size

_EXCEL_NAMES = {"65001": "utf-8", "unicode": "utf-16", "mac": "mac-roman"}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_readable: ContextVar[frozenset[str] | None] = ContextVar("readable", default=None)


@contextlib.contextmanager
def only_from(paths: Iterable[str]) -> Iterator[None]:
    """Read no other file inside the block, whatever a table or a setting may name."""
    token = _readable.set(frozenset(map(os.path.abspath, paths)))
    try:
        yield
    finally:
        _readable.reset(token)


def read_bytes(path: PathLike, most: int = MAX_BYTES, head: int | None = None) -> bytes:
    """Return a file's content, or only its ``head``, unless it is over the limit."""
    file, readable = Path(path), _readable.get()
    if readable is not None and os.path.abspath(path) not in readable:
        raise InputError(f"{path}: the project has no such file.")
    try:
        if file.stat().st_size <= most:
            with file.open("rb") as stream:
                # A pipe has no size, so the limit is held while reading too.
                data = stream.read(head or (-1 if file.is_file() else most + 1))
            if len(data) <= most:
                return data
    except FileNotFoundError:
        siblings = [other.name for other in file.parent.glob("*")] if file.parent.is_dir() else []
        hint = did_you_mean(file.name, siblings)
        raise InputError(f"{path}: there is no such file.{hint}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {reason(error)}.") from None
    raise InputError(f"{path} is past the limit of {most // 10**6:,} MB for this kind of file.")


def checked_encoding(name: str | None) -> str | None:
    """Return Python's name for an encoding that the user has stated."""
    if name is None:
        return None
    try:
        name = _EXCEL_NAMES.get(name.lower(), name)
        "a".encode(name)
        return codecs.lookup(name).name
    except (LookupError, ValueError, AttributeError):
        raise InputError(
            f"--encoding: {quoted(name)} is not an encoding. Windows saves Western European text "
            "as cp1252, Central European as cp1250, Cyrillic as cp1251 and Turkish as cp1254."
        ) from None


def decode(data: bytes, source: str, stated: str | None = None) -> tuple[str, str]:
    """Return a file's text, with plain line ends, and the name of its encoding.

    A byte-order mark or valid UTF-8 outranks the ``stated`` encoding, which is given once for
    all the files of a problem.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and (nulls := data[:4096].count(0)):
        even = data[:4096:2].count(0)
        encoding = "utf-16-be" if 2 * even > nulls else "utf-16-le"
        if stated and stated.startswith(("utf-16-", "utf-32-")):
            encoding = stated
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding in ("utf-16-le", "utf-16-be"):  # only a guess, from its zero bytes
            raise InputError(f"{source} is not a text file, or is cut off.") from None
        if encoding is not None:
            raise InputError(
                f"{source} is not text, or is cut off: it is not valid {encoding}."
            ) from None
        if stated:
            text, encoding = _decode_as_stated(data, source, stated), stated
        else:
            text, encoding = _decode_by_guess(data, source)
    if stated and encoding is None:
        if stated.startswith("iso2022") or _only_looks_like_utf8(data, text, stated):
            text, encoding = _decode_as_stated(data, source, stated), stated
    text = text.rstrip("\x1a\0").replace("\ufeff", "")
    if re.search(r"[\x00-\x08]", text[:4096]) or (
        encoding in ("utf-16-le", "utf-16-be") and not re.search(r"[\n\r\d]", text[:4096])
    ):
        raise InputError(f"{source} is not a text file.")
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    if "```" in text[:100]:  # pasted from Markdown
        text = re.sub(r"^```\w*$", "", text, flags=re.MULTILINE)
    if not text or text.isspace():
        raise InputError(f"{source} is empty.")
    return text, (encoding or "utf-8").removesuffix("-sig")


def _only_looks_like_utf8(data: bytes, text: str, stated: str) -> bool:
    """Tell "PÓŁKA" in cp1250, whose bytes are also UTF-8 for a Cyrillic letter among Latin ones."""
    mixed = re.search(r"[A-Za-z][\u0250-\u02af\u0370-\u07ff]+[A-Za-z]", text[:200_000])
    return bool(mixed) and reads_well(legacy_words(data), stated)


def _decode_as_stated(data: bytes, source: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{source}, line {line}: this is not {encoding}. Give another --encoding, or none."
        ) from None


def _decode_by_guess(data: bytes, source: str) -> tuple[str, str]:
    """Return a legacy file's text and code page, with a warning if another could be meant."""
    mostly = data[:200_000].decode("utf-8", "replace")
    faults = mostly.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", mostly)) >= faults > 0:
        line = mostly.count("\n", 0, mostly.index("\ufffd")) + 1
        raise InputError(
            f"{source}, line {line}: a byte is not UTF-8, as the rest is. Retype it, "
            "or name the file's code page with --encoding."
        )
    encoding, certain = guess_code_page(data)
    if not certain and not re.sub(rb"(?m)^(# |% |//)[^\r\n]*", b"", data).isascii():
        words = listing(word.decode(encoding, "replace") for word in legacy_words(data)[:3])
        other = "cp1250" if encoding == "cp1252" else "cp1252"
        tell(
            f"{source} is not UTF-8, so its encoding is guessed: {encoding}, which gives {words}. "
            f"If that is misspelt, name another, as in --encoding {other}, or save it as UTF-8.",
            warning=True,
        )
    return data.decode(encoding, "replace"), encoding


def read_text(path: PathLike, most: int = MAX_BYTES, encoding: str | None = None) -> str:
    """Return a file's text."""
    return decode(read_bytes(path, most), str(path), encoding)[0]
