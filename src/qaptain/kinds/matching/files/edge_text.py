"""What programs add to the text of an edge list: comments, attributes and row names."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from qaptain.core.errors import InputError, counted, quoted
from qaptain.kinds.matching.files.edge_attributes import warn_of_unused, weight_among
from qaptain.tables.cells.cell_grid import Grid, factorised
from qaptain.tables.cells.delimited import read_delimited
from qaptain.tables.cells.numbers import is_number
from qaptain.tables.cells.picks import is_range
from qaptain.tables.cells.read_log import tell

_MARKED = re.compile(r"^[ \t]*[#%].*", re.MULTILINE)
_TRAILING_COMMENT = re.compile(r"[ \t]+#[ \t].*")
_KONECT = re.compile(r"%[ \t]*(sym|asym|bip)\b[ \t]*(positive|multi|dynamic)?")
_ATTRIBUTES = re.compile(r"(\{(?<=[ ,;\t]\{).*\})[ \t]*$", re.MULTILINE)
_STRING = r"""'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*["]"""
_VALUE = rf": ?(?:np\.\w+\()?({_STRING}|[^\s,(){{}}]*)"
_ITEM = re.compile(rf"([{{}}])|({_STRING})({_VALUE})?")
_QUOTED_HEADER = re.compile(r'\s*("[^"\n]*"(?:([ ,;\t])"[^"\n]*")+)\n("\d+".*)')


def read_edge_text(
    text: str, source: str, encoding: str, picked: str | None, directed: bool | None, weighted: bool
) -> tuple[Grid, str | None]:
    """Return the table, with each row on its line, and the pick unless it chose an attribute."""
    konect = _KONECT.match(text)
    if konect and konect[1] == "bip":
        cure = "Nodes of its two sides that share a number are read as one: rename one side."
        tell(f"{source} says that it is bipartite. {cure}", warning=True)
    elif directed is None and re.match(r"% *asym\b|# *Directed graph", text):
        cure = "It is read as undirected: say --directed or --undirected."
        tell(f"{source} says that it is directed. {cure}", warning=True)
    if "#" in text or "%" in text:
        text = _TRAILING_COMMENT.sub("", _without_comment_lines(text, source))
    if _ATTRIBUTES.search(text[:10_000].lstrip().partition("\n")[0]):
        text, picked = (
            _with_weights(text, source, picked)
            if weighted
            else (_ATTRIBUTES.sub("1", text), picked)
        )
    if "\t" in text and _any_space_divides(text, bool(konect)):
        text = text.replace("\t", " ")
    found = _QUOTED_HEADER.match(text)
    if found and _width(found[3]) == _width(found[1]) + 1:  # R gives its row names no heading
        text = f'{text[: found.start(1)]}""{found[2]}{text[found.start(1) :]}'
    grid = read_delimited(text, source, encoding)
    if konect and not picked and grid.filled[:, 3:4].any():
        tell(f"{source}: ignored column 4, in which KONECT keeps times.")
        grid = grid[:, :3]
    if konect and konect[2] and grid.shape[1] > 1:
        grid = _multigraph(grid, konect[1] == "sym" and not directed)
    return grid, picked


def _multigraph(grid: Grid, undirected: bool) -> Grid:
    """Make all rows of two nodes add up: give each a weight, and if undirected the same order."""
    cells, filled = grid.cells, grid.filled
    if not filled[:, 2:].any():
        edges = filled[:, :1]
        cells, filled = np.c_[cells[:, :2], np.where(edges, "1", "")], np.c_[filled[:, :2], edges]
    if undirected:  # the node that the file names first comes first
        codes = factorised(cells[:, :2].ravel())[0]
        turned = (codes[::2] > codes[1::2]) & filled[:, :2].all(axis=1)
        cells[turned, :2] = cells[turned, 1::-1]
    return replace(grid, cells=cells, filled=filled, columns=np.arange(cells.shape[1]))


def _any_space_divides(text: str, declared: bool) -> bool:
    """Tell a list that mixes tabs and spaces from one whose tabs divide names with spaces."""
    lines = [line for line in text[:100_000].split("\n")[:500] if line.strip()]
    words, cells = ([line.split(mark) for line in lines] for mark in (None, "\t"))
    spaced = any(len(cell.split()) > 1 for row in cells for cell in row)
    widths = set(map(len, cells))
    if declared:
        return spaced or len(widths) > 1 or bool(re.search(r" (?<=\S )\S", text))
    if len(set(map(len, words))) != 1 or re.search('[,;|"]', "".join(lines)):
        return False
    if len(widths) > 1:  # a matrix may leave out its last blanks, but has no more rows than cells
        return spaced or len(lines) > max(widths)
    if not spaced or (widths, len(words[0])) != ({2}, 3):
        return False
    tails, heads, weights = map(set, zip(*words, strict=True))
    return all(map(is_number, weights)) and bool(
        tails & heads or all(map(is_number, tails | heads))
    )


def _with_weights(text: str, source: str, picked: str | None) -> tuple[str, str | None]:
    """Replace the dictionary that NetworkX writes after each edge by its weight, or by 1."""
    parts = _ATTRIBUTES.split(text)
    cells = picked and ("," in picked or is_range(picked))
    columns, picked = (picked, None) if cells else (None, picked)
    key = repr(picked or "weight")
    nested = text.count("{") > len(parts) // 2 or '"' in text or "\\" in text
    if f"{key}:" in text and not nested:  # then the key can be searched for, which is faster
        search = re.compile(re.escape(key) + _VALUE).search
        weights = [found[1] if (found := search(data)) else "1" for data in parts[1::2]]
    else:
        items = {data: _attributes(data) for data in dict.fromkeys(parts[1::2])}
        samples = {key: value for each in items.values() for key, value in each.items()}
        if (weight := weight_among(samples, picked, source)) is None:
            warn_of_unused([key for key, value in samples.items() if is_number(value)], source)
        weights = [items[data].get(weight, "1") if weight else "1" for data in parts[1::2]]
    parts[1::2] = [value.strip("'\"") or "..." for value in weights]
    if not is_number(parts[1]):  # the first row would be taken for a header
        line = parts[0].count("\n") + 1
        raise InputError(f"{source}, line {line}: the weight {quoted(parts[1])} is not a number.")
    return "".join(parts), columns


def _attributes(data: str) -> dict[str, str]:
    """Return the keys and values of a dictionary as text, without those nested within it."""
    depth, items = 0, {}
    for brace, key, colon, value in _ITEM.findall(data):
        if brace:
            depth += 1 if brace == "{" else -1
        elif colon and depth == 1:
            items[key[1:-1]] = value
    return items


def _width(line: str) -> int:
    line = re.sub(r'"[^"]*"', "q", line.strip())
    return len(re.split("[,;\t]", line) if re.search("[,;\t]", line) else line.split())


def _without_comment_lines(text: str, source: str) -> str:
    """Blank the comments. A row as wide as the others may begin with a hashtag."""
    rows = [line for line in _MARKED.sub("", text[:100_000]).split("\n")[:500] if line.strip()]
    rows = rows or [line for line in text[:100_000].split("\n") if re.match(r"#\w", line)]
    usual = Counter(map(_width, rows)).most_common(1)[0][0] if rows else 0
    doubtful = 0

    def blanked(found: re.Match[str]) -> str:
        nonlocal doubtful
        tagged = re.match(r"\s*#\w", found[0]) is not None
        if tagged and _width(found[0]) == usual:
            return found[0]
        doubtful += tagged
        return ""

    text = _MARKED.sub(blanked, text)
    if doubtful:
        tell(f"{source}: skipped {counted(doubtful, 'comment')}, whose # no space follows.")
    return text
