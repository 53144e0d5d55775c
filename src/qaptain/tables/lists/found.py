"""A list whose columns are known, as the reader of a role takes it."""

from dataclasses import dataclass, field

from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.reading import tell_reading
from qaptain.tables.lists.column_picks import spelling
from qaptain.tables.lists.fields import Role, Taken
from qaptain.tables.lists.profile import Column, Table, titles


@dataclass
class Found:
    """The columns of each field. ``body`` is the rows that fill any of them."""

    whole: Grid
    role: Role
    table: Table
    taken: Taken
    doubts: list[str]
    candidates: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.source, self._used = self.whole.source, self.indices(*self.taken)
        self.body = self.table.body[self.table.body.filled[:, self._used].any(axis=1), :]

    def __contains__(self, part: str) -> bool:
        return part in self.taken

    def __getitem__(self, part: str) -> Grid:
        return self.body[:, self.indices(part)]

    def get(self, part: str) -> Grid | None:
        """Return the cells of an optional field."""
        return self.body[:, self.indices(part)] if part in self.taken else None

    def column(self, part: str) -> Column:
        """Return the profile of a field's first column."""
        return self.taken[part][0]

    def indices(self, *parts: str) -> list[int]:
        """Return where in the body some fields' columns are."""
        return [column.index for part in parts for column in self.taken[part]]

    def names(self, part: str) -> list[str]:
        """Return a field's cells as names."""
        return self.body.names(slice(None), self.column(part).index)

    def tell(self, what: str, more: str = "", named: Taken | None = None) -> None:
        """Say what the table was read as, warn of what was assumed, and keep the reading.

        ``named`` are further columns, which a flag has asked for by their headings.
        """
        table, header = self.table, self.table.header
        taken = dict(
            sorted({**(named or {}), **self.taken}.items(), key=lambda item: item[1][0].index)
        )
        said = ", ".join(
            f"{part}{' in' * (part not in ('from', 'to'))} {titles(own)}"
            for part, own in taken.items()
        )
        columns = [(part, column) for part, own in taken.items() for column in own]
        used = [column.index for _, column in columns]
        body = self.body[:, used]
        area = body.range(None if header is None else header.rows[0])
        if (
            used
            and not self.whole.cropped
            and not self.whole.filled[self.whole.rows > self.body.rows.max(initial=0)].any()
        ):
            area = area.rstrip("0123456789")  # so that it also serves when rows are added
        tell_reading(
            self.whole,
            self.role.name,
            f"{what}: {said}{more}" if said else what,
            body,
            None if header is None else header[:, used or slice(None)],
            fields=[part for part, _ in columns],
            pick=spelling(table, self.role, self.taken, area) if used else None,
            assumptions=self.doubts,
            candidates=self.candidates,
        )
