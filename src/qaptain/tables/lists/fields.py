"""How a role is declared: its forms, and the fields of each form."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from qaptain.tables.lists.profile import Column, Table


class Fit(NamedTuple):
    """Columns whose cells could fill a field.

    With a ``grade`` above 0 they may be taken on their type alone, the highest first. At 0 they
    need a heading or shared names. Below 0 the cells are wrong, so reading them will say where.
    """

    columns: tuple[Column, ...]
    grade: float = 1
    evident: bool = False  # the cells themselves show it, so taking them is no assumption


class Unfit(Exception):
    """A type has found why a table should not be read in its role. The resolver refuses it."""


Taken = Mapping[str, tuple[Column, ...]]
Type = Callable[[Table, Sequence[Column], Taken], list[Fit]]
"""Proposes columns among those that are free, given those that earlier fields have taken."""
Heading = Callable[[object], bool]


def each(grade: Callable[[Column], float | None], evident: bool = False) -> Type:
    """Make the type of a field of one column. A column whose grade is None cannot fill it."""
    return lambda _, free, __: [
        Fit((column,), own, evident and own > 0)
        for column in free
        if (own := grade(column)) is not None
    ]


HEADED = each(lambda _: 0)
IN_ORDER = each(lambda column: 1 / (1 + column.index))


@dataclass(frozen=True)
class Field:
    """One part of each row."""

    name: str  # "from,to" is two columns that are found together, and "step..." any number
    type: Type = HEADED
    headings: tuple[Heading, ...] = ()  # the strongest first. If several, its name outranks them.
    optional: bool = False
    names: str | None = None  # which known names its cells are among
    ties: Literal["refuse", "alike", "first"] = "refuse"  # "alike": a code and a name are one
    counts: bool = False  # without it, each row counts 1
    rival: Callable[[Column], bool] | None = None  # ignored numbers that may be it get a warning
    outranks: bool = False  # such numbers get it even if the field has a column
    accepts: Callable[[Column], object] = lambda _: True  # what a pick by position must be
    outlasts_picks: bool = False  # it is found by its heading even if other columns are picked

    @property
    def parts(self) -> list[str]:
        """The names under which its columns are picked and read."""
        return self.name.removesuffix("...").split(",")

    def tier(self, heading: object) -> int:
        """Return how strongly a heading suggests the field: 0 for not at all."""
        if self.headings[1:] and str(heading).strip().casefold() == self.name:
            return len(self.headings) + 1
        tests = enumerate(self.headings)
        return next((len(self.headings) - k for k, test in tests if test(heading)), 0)


@dataclass(frozen=True)
class Form:
    """One way in which a table can fill a role. Fields choose their columns in this order."""

    fields: tuple[Field, ...]
    picks: tuple[str, ...] = ()  # what picked columns mean, by position
    closed: bool = False  # a row that runs on past the header is an error

    def field(self, part: str) -> Field | None:
        """Return the field that a name of a pick belongs to."""
        return next((field for field in self.fields if part in field.parts), None)


@dataclass(frozen=True)
class Role:
    """What a table is read as. The first of its forms that fits is taken."""

    name: str
    forms: tuple[Form, ...]
    orders: tuple[str, ...]  # the picks that a refusal shows
    advice: str = ""  # what else a refusal suggests
    knows: Heading = lambda _: False  # headings that mark a header, besides those of its fields
    knows_together: Callable[[list[str]], Sequence[int] | None] = lambda _: None  # as from and to
    headerless: bool = False  # a first row of unknown words is data, and not a header
    lone_names: bool = False  # a row may hold nothing but a name
    may_be_empty: bool = False
    most_columns: int = 1000

    def expected(self, row: list[str]) -> list[str]:
        """Return the cells of a row that are headings of this role."""
        fields = [field for form in self.forms for field in form.fields]
        joint = self.knows_together(row) or ()
        return [
            cell
            for k, cell in enumerate(row)
            if k in joint or self.knows(cell) or any(field.tier(cell) for field in fields)
        ]
