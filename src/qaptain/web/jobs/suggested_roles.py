"""The role that a table's headings suggest. It is only ever offered, and never read unasked."""

from typing import Any

from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.words import Words

_MOST_ROWS, _MOST_COLUMNS = 10, 40
_FROM, _TO = words.FROM.within, words.TO.within
_THING = (words.CASE | words.PRODUCT).within
# Each role with the headings that it needs, a column for each. The more telling come first.
_HEADINGS: tuple[tuple[Any, ...], ...] = (
    ("distance", _FROM, _TO, (words.DISTANCE | words.UNITS).within),
    ("flow", _FROM, _TO),
    ("flow", words.FIRST.are, words.LAST.are),
    ("routes", _THING, words.STATION.within, (words.STEP | words.TIME).within),
    ("orders", words.ORDER.name, (words.SKU | words.PRODUCT).name),
    ("routes", _THING, words.ROUTE.are),
    ("facilities", words.NAME.name, words.AREA.within),
    ("coordinates", words.X.are, words.Y.are),
    ("facilities", words.NAME.name, (words.LENGTH | words.SIZE).within),
    ("start", words.NAME.name, Words.of("location slot bay table").are),
    ("groups", words.GROUP.name, words.PERSON.name),
)


def suggested_role(grid: Grid) -> str | None:
    """Return the name of the input that one of the first rows has the headings of."""
    top = grid[:_MOST_ROWS, :_MOST_COLUMNS]
    for i in range(top.shape[0]):
        for role, *tests in _HEADINGS:
            row = top.names(i, slice(None))
            for test in tests:
                if (heading := next(filter(test, row), None)) is None:
                    break
                row.remove(heading)
            else:
                return role
    return None
