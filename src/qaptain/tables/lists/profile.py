"""A table as the resolver sees it: its header, its rows, and what each column holds."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from qaptain.core.errors import quoted
from qaptain.core.names import Names, loose
from qaptain.tables.cells.cell_grid import Grid, column_letters, name_of
from qaptain.tables.cells.numbers import BLANKS, is_number, is_rating
from qaptain.tables.cells.times import is_time

SAMPLE_ROWS = 2000


def mostly(answers: Iterable[bool]) -> bool:
    """Tell whether at least half of some answers are yes, and at least one."""
    given = list(answers)
    return 2 * sum(given) >= max(len(given), 1)


class Column:
    """One column under its heading. Its type is judged by its first rows, give or take a slip."""

    def __init__(self, body: Grid, index: int, heading: str) -> None:
        self.grid, self.index, self.heading = body[:, index : index + 1], index, heading
        self.cells, self.filled = self.grid.cells[:, 0], self.grid.filled[:, 0]
        self.letter = column_letters(int(body.columns[index]))

    def __str__(self) -> str:
        return self.heading

    @property
    def title(self) -> str:
        """What a message calls it."""
        return quoted(self.heading) if self.heading else f"column {self.letter}"

    @cached_property
    def _sample(self) -> list[Any]:
        cells = self.cells[self.filled.nonzero()[0][:SAMPLE_ROWS]]
        return [cell for cell in cells if name_of(cell) not in BLANKS]

    @cached_property
    def texts(self) -> list[str]:
        """The first cells that are not blank."""
        return list(map(name_of, self._sample))

    @cached_property
    def names(self) -> set[str]:
        """All the distinct cells, loosely spelt."""
        return {loose(name_of(cell)) for cell in set(self.cells)} - {""}

    @cached_property
    def numeric(self) -> bool:
        return mostly(map(is_number, self._sample[:200])) and not self.timed

    @cached_property
    def only_numbers(self) -> bool:
        return bool(self._sample) and all(map(is_number, self._sample[:200]))

    @cached_property
    def timed(self) -> bool:
        return mostly(map(is_time, self.texts[:100]))

    @cached_property
    def rated(self) -> bool:
        return bool(self._sample) and all(map(is_rating, self._sample[:200]))

    @property
    def worded(self) -> bool:
        return bool(self._sample) and not self.numeric and not self.timed

    @cached_property
    def repeats(self) -> bool:
        if len(set(self.texts)) < len(self.texts):
            return True
        return len(set(self.cells[self.filled])) < self.filled.sum()

    @cached_property
    def counts_rows(self) -> bool:
        """Whether it counts up from 0 or 1."""
        names = self.grid.names(slice(200), 0)
        return any(names == [str(k + first) for k in range(len(names))] for first in (0, 1))

    def share(self, names: Names) -> float:
        """Return the share of its distinct texts that are among some names."""
        texts = list(dict.fromkeys(self.texts))[:200]
        return sum(bool(names.candidates(text)) for text in texts) / max(len(texts), 1)

    def overlap(self, other: "Column") -> float:
        """Return the share of the smaller column's names that the other has too."""
        return len(self.names & other.names) / max(min(len(self.names), len(other.names)), 1)


class Table:
    """The rows under a header. ``known`` are the names that other tables have, by what they are."""

    def __init__(
        self, header: Grid | None, body: Grid, known: Mapping[str, Names], in_doubt: bool = False
    ) -> None:
        self.header, self.body, self.known = header, body, known
        self.in_doubt = in_doubt  # the first row could be a header or data
        headings = [""] * body.shape[1] if header is None else header.names(0, slice(None))
        self.columns = [Column(body, j, heading) for j, heading in enumerate(headings)]
        self.headed = header is not None and not are_placeholders(headings)


def are_placeholders(headings: Sequence[str]) -> bool:
    """Tell the headings that pandas and R give to columns that have none: 0, 1, 2 or V1, V2."""
    names = list(headings[1:] if headings[1:] and not headings[0] else headings)
    counts = range(len(names))
    return names in (
        [str(k) for k in counts],
        [f"V{k + 1}" for k in counts],
        [f"X{k + 1}" for k in counts],
    )


def titles(columns: Sequence[Column]) -> str:
    """Name some columns, for a message."""
    own = [column.title for column in columns]
    return f"{own[0]} to {own[-1]}" if own[3:] else " and ".join(own)
