"""The containers of workbooks: a zip of linked parts, or the compound file of an xls."""

import posixpath
import struct
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

_LAST_SECTOR = 0xFFFFFFFA  # higher numbers end a chain, or mark a sector that is in none


def read_part(package: zipfile.ZipFile, name: str) -> bytes:
    """Return a part. Writers differ in the case and the slashes of its name."""
    names = {each.lower().replace("\\", "/"): each for each in package.namelist()}
    return package.read(names[name.lower()])


def links_of(package: zipfile.ZipFile, part: str) -> dict[str, str]:
    """Return the parts that a part links to: by each link's id, and by its type, as "styles"."""
    folder, name = posixpath.split(part)
    links = ElementTree.fromstring(read_part(package, posixpath.join(folder, f"_rels/{name}.rels")))
    found = {}
    for link in links:
        target = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
        found[link.get("Id", "")] = found[link.get("Type", "").rpartition("/")[2]] = target
    return found


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(first: int, following: list[int]) -> Iterator[int]:
    for _ in following:  # a damaged chain may be a circle
        if first > _LAST_SECTOR or first >= len(following):
            return
        yield first
        first = following[first]


def workbook_stream(data: bytes) -> bytes:
    """Return the stream of an xls file that holds its records. The layout is [MS-CFB]'s."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    directory, _, cutoff, mini_table, _, more = struct.unpack_from("<6I", data, 48)

    def sector(number: int) -> bytes:
        return data[(number + 1) * size : (number + 2) * size]

    most, table_sectors = len(data) // size, _numbers(data[76:512])
    while more <= _LAST_SECTOR and sector(more) and len(table_sectors) < most:
        *listed, more = _numbers(sector(more))
        table_sectors += listed
    following = _numbers(b"".join(map(sector, table_sectors)))[:most]

    def stream(first: int) -> bytes:
        return b"".join(map(sector, _chain(first, following)))

    entries = stream(directory)
    streams: dict[str, tuple[int, int]] = {}
    for at in range(0, len(entries) - 127, 128):
        name = entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
        streams.setdefault(name.lower(), struct.unpack_from("<2I", entries, at + 116))
    first, length = streams.get("workbook") or streams["book"]
    if length >= cutoff:
        return stream(first)[:length]
    small = stream(struct.unpack_from("<I", entries, 116)[0])
    places = _chain(first, _numbers(stream(mini_table)))
    return b"".join(small[64 * k : 64 * k + 64] for k in places)[:length]
