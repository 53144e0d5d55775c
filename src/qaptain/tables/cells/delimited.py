"""CSV, TSV and plain text: finding the separator, and cutting the cells."""

import csv
import functools
import gc
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from qaptain.core.errors import InputError
from qaptain.tables.cells.cell_grid import Grid, check_cells
from qaptain.tables.cells.numbers import is_number

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_QUOTED = re.compile(r'"[^"\n]*"')


def read_delimited(text: str, source: str, encoding: str) -> Grid:
    """Cut text into cells."""
    if declared := re.match(r'"?sep=(.)"?\s*?\n', text, re.IGNORECASE):
        text, separator = "\n" + text[declared.end() :], declared[1]
    else:
        separator = _separator(text)
    if separator != " ":
        lines = text.count("\n") + 1
        check_cells(lines, text.count(separator) // lines + 1, source)
    rows = _split_on_spaces(text, source) if separator == " " else _split(text, separator, source)
    if separator == "|":  # the rule under a Markdown table's header
        rows = [[] if re.fullmatch(r"( *:?-{3,}:? *)+", "".join(row)) else row for row in rows]
    form = f"{encoding}, {_SEPARATORS.get(separator, 'spaces')}"
    return Grid.of(_with_corner(rows), source, form, separator)


def _separator(text: str) -> str:
    """Choose the least ambiguous mark that nearly all lines have."""
    lines = [_QUOTED.sub("q", line[:5000]).rstrip(" ") for line in text.split("\n", 200)[:200]]
    lines = [
        line.partition("\n")[0] for line in lines if line.strip() and not line.startswith("# ")
    ]
    # A tab that only trails or indents a line separates nothing.
    counts = {mark: sum(mark in line.strip("\t ") for line in lines) for mark in _SEPARATORS}
    most = max(counts.values())
    words = [line.split() for line in lines[len(lines) // 2 :]]
    spaced_numbers = sum(len(row) > 2 and all(map(is_number, row[-2:])) for row in words)
    chosen = next(mark for mark, count in counts.items() if count >= 0.7 * most)
    if lines and chosen not in lines[0]:
        # A mark that the header lacks may only divide a cell, as in "Saw|Mill|Paint".
        for mark in _SEPARATORS:
            if lines[0].count(mark) and len({line.count(mark) for line in lines}) == 1:
                if lines[0].count(mark) > 1 or len({x.count(chosen) for x in lines[1:]}) > 1:
                    return mark
    if most == 0 or (chosen == "," and 2 * spaced_numbers > len(words)):
        return " "
    return " " if 3 * most < len(lines) and chosen != "\t" else chosen


def _split(text: str, separator: str, source: str) -> list[list[str]]:
    padded = f'{separator} "' in text and f'{separator}"' not in text
    if padded:
        text = re.sub(f'(^|{re.escape(separator)}) +"', r'\1"', text, flags=re.MULTILINE)
    reader = csv.reader(_lines(text), delimiter=separator)
    collecting = gc.isenabled()
    gc.disable()  # it would scan the growing list of rows again and again
    try:
        rows = list(_sharing_texts(reader))
    except csv.Error as error:
        raise InputError(
            f"{source}, line {reader.line_num}: {error}. Is a quote left open?"
        ) from None
    finally:
        if collecting:
            gc.enable()
    if reader.line_num > len(rows):  # some cell spans lines
        for number, row in enumerate(rows, 1):
            if any("\n" in cell and separator in cell.partition("\n")[2] for cell in row):
                raise InputError(
                    f'{source}, row {number}: a quote is left open. Write a " in a name as """".'
                )
    return rows


def _lines(text: str) -> Iterator[str]:
    """Yield the lines, a part at a time: StringIO takes four bytes for each character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 2**20) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def _sharing_texts(rows: Iterable[list[str]]) -> Iterator[list[str]]:
    """Keep one copy of a text that comes up again and again, as names in records do."""
    seen: dict[str, str] = {}
    for row in rows:
        row[:] = map(seen.setdefault, row, row)
        if len(seen) > 50_000:  # a small table stays in the processor's cache
            seen.clear()
        yield row


def _split_on_spaces(text: str, source: str) -> list[list[str]]:
    """Cut each table on its own. After numbers and an empty line, words start another."""
    lines = text.split("\n")
    starts, numbers, numeric = [0], False, functools.cache(is_number)
    for k, line in enumerate(lines):
        last = line.rsplit(maxsplit=1)[-1:]
        if numbers and last and not lines[k - 1].strip() and not any(map(is_number, line.split())):
            starts.append(k)
            numbers = False
        numbers = numbers or any(map(numeric, last))
    return [
        row
        for start, end in zip(starts, [*starts[1:], len(lines)], strict=True)
        for row in _with_corner(_split_table(lines[start:end], start, source))
    ]


def _split_table(lines: list[str], offset: int, source: str) -> list[list[str]]:
    text = "\n".join(lines)
    if '"' in text:
        rows = [[word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)] for line in lines]
    else:
        rows = [line.split() for line in lines]
    for k, line in enumerate(lines[:50]):
        if line.startswith("#"):
            rows[k] = [line]
    widths = [len(row) for row in rows if len(row) > 1]
    if len(set(widths[1:])) > 1 and "  " in text:  # aligned columns, whose names hold spaces
        aligned = [re.split(r"\s{2,}", line.strip()) if line.strip() else [] for line in lines]
        if len(set([len(row) for row in aligned if len(row) > 1][1:])) == 1:
            return aligned
    numbers = set(filter(is_number, {row[-1] for row in rows if row}))
    body = [(k, len(row)) for k, row in enumerate(rows, 1) if row and row[-1] in numbers][1:]
    triangle = (
        [width for _, width in body] == list(range(body[0][1], body[0][1] + len(body)))
        if body
        else True
    )
    usual = Counter(width for _, width in reversed(body)).most_common(1)[0][0] if body else 0
    for number, width in body:
        if width != usual and not triangle:
            other = next(k for k, count in body if count == usual)
            raise InputError(
                f"{source}, line {offset + number}: {width} values, "
                f"but line {offset + other} has {usual}. "
                "Spaces cannot show a blank or a name of two words: use commas or tabs."
            )
    # A title is one cell, however many words it has.
    for k, row in enumerate(rows[: body[0][0] - 1 if body else 0]):
        if row and body[-1][1] - len(row) not in (0, 1) and not (triangle and is_number(row[-1])):
            rows[k] = [lines[k]]
    return rows


def _with_corner(rows: list[list[str]]) -> list[list[str]]:
    """Give a matrix's header the corner cell that R, and aligned text, leave out."""
    wide = [k for k, row in enumerate(rows[:10_100]) if len(row) > 1]
    if len(wide) > 2 and len(rows[wide[0]]) == len(wide) - 1 == len(rows[wide[-1]]) - 1:
        header = rows[wide[0]]
        if sorted(name.strip() for name in header) == sorted(rows[k][0].strip() for k in wide[1:]):
            rows[wide[0]] = ["", *header]
    return rows
