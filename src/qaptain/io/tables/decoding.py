"""Opening users' files, in whatever encoding they were saved."""

import codecs
import logging
import re
from pathlib import Path

from qaptain.errors import InputError, quoted, suggestion
from qaptain.system.atomic_files import PathLike

log = logging.getLogger("qaptain")
MAX_BYTES = 200 * 10**6
MAX_MATRIX_BYTES = 2 * 10**9  # .dat and .npy, which take little more memory than their size

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: PathLike, most: int = MAX_BYTES, head: int | None = None) -> bytes:
    """Return a file's content, or only its ``head``, unless it is over the limit."""
    file = Path(path)
    try:
        if file.stat().st_size <= most:
            with file.open("rb") as stream:
                # A pipe has no size, so the limit is held while reading too.
                data = stream.read(head or (-1 if file.is_file() else most + 1))
            if len(data) <= most:
                return data
    except FileNotFoundError:
        siblings = [other.name for other in file.parent.glob("*")] if file.parent.is_dir() else []
        hint = suggestion(file.name, siblings)
        raise InputError(
            f"{path}: there is no such file.{hint if 'mean' in hint else ''}"
        ) from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    raise InputError(f"{path} is past the limit of {most // 10**6:,} MB for this kind of file.")


def checked_encoding(name: str | None) -> str | None:
    """Return Python's name for an encoding that the user has stated."""
    if name is None:
        return None
    try:
        "a".encode(name)
        return codecs.lookup(name).name
    except (LookupError, ValueError, TypeError):
        raise InputError(
            f"--encoding: {quoted(name)} is not an encoding. Windows saves Western European text "
            "as cp1252, Central European as cp1250, Cyrillic as cp1251 and Turkish as cp1254."
        ) from None


def decode(data: bytes, source: str, stated: str | None = None) -> tuple[str, str]:
    """Return a file's text, with plain line ends, and the name of its encoding."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and (nulls := data[:4096].count(0)):
        even = data[:4096:2].count(0)
        encoding = "utf-16-be" if 2 * even > nulls else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding in ("utf-16-le", "utf-16-be"):  # only a guess, from its zero bytes
            raise InputError(f"{source} is not a text file, or is cut off.") from None
        if encoding is not None:
            raise InputError(
                f"{source} is not text, or is cut off: it is not valid {encoding}."
            ) from None
        encoding = stated or _legacy_encoding(data, source)
        text = data.decode(encoding, "replace")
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


def _legacy_encoding(data: bytes, source: str) -> str:
    """Choose a code page. Lone accents among ASCII letters are Western; detectors guess wildly."""
    mostly = data[:200_000].decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", mostly)) >= mostly.count("\ufffd") > 0:
        line = mostly.count("\n", 0, mostly.index("\ufffd")) + 1
        raise InputError(f"{source}, line {line}: a byte is not UTF-8, as the rest is. Retype it.")
    sample = b"\n".join(re.findall(rb"[^\r\n,;\t]*[\x80-\xff][^\r\n,;\t]*", data[:200_000]))
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        # Classic Mac text has its accents where cp1252 has Z-caron, daggers and the like.
        return "mac-roman" if re.search(rb"[A-Za-z][\x86-\x89\x8e\x9f]", sample) else "cp1252"
    from charset_normalizer import from_bytes

    common = [
        "cp1252",
        "cp1250",
        "cp1251",
        "cp1253",
        "cp1254",
        "cp1255",
        "cp1256",
        "cp932",
        "gb18030",
        "big5",
        "cp949",
        "mac_roman",
        "cp850",
    ]
    guess = from_bytes(sample, cp_isolation=common).best()
    encoding = "cp1252" if guess is None else str(guess.encoding)
    log.warning(
        "%s: guessed the encoding %s. If names look wrong, save it as UTF-8.", source, encoding
    )
    return encoding


def read_text(path: PathLike, most: int = MAX_BYTES, encoding: str | None = None) -> str:
    """Return a file's text."""
    return decode(read_bytes(path, most), str(path), encoding)[0]
