"""Flows from a log, in which a row is one visit of a case to a station, in any order."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qaptain.core.errors import InputError, counted
from qaptain.core.matrices import Matrix, add_up
from qaptain.tables.cells.cell_grid import factorised
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.picks import pick_of
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.times import has_date, seconds
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.amounts import is_other_measure
from qaptain.tables.lists.fields import Field, Fit, Form, Taken, Unfit
from qaptain.tables.lists.found import Found
from qaptain.tables.lists.profile import Column, Table
from qaptain.tables.lists.words import coded
from qaptain.tables.records import record_table as records
from qaptain.tables.records.time_order import in_time_order


def _has_rows_in_common(column: Column) -> bool:
    return column.repeats or 2 * column.filled.sum() <= len(column.filled)


def _cases(table: Table, free: Sequence[Column], _: Taken) -> list[Fit]:
    """Propose any column by its heading, and the first by its place if few others hold words."""
    rest = [column for column in free if column.texts and not column.timed]
    few = sum(column.worded for column in rest) <= 2
    return [
        Fit((column,), few and column is rest[0])
        for column in rest
        # A column headed "order" may hold the order of the steps.
        if not (
            column.index and words.ORDER.are(column) and _counts_steps(table.columns[0], column)
        )
    ]


def _stations(_: Table, free: Sequence[Column], taken: Taken) -> list[Fit]:
    worded = [column for column in free if column.worded]
    numbered = [x for x in free if x.numeric and words.STATION.name(x)]
    numbered = numbered or [x for x in free if x.numeric and words.ACTIVITY.name(x) and not worded]
    fits = [Fit((column,), column.worded and not worded[1:]) for column in (*worded, *numbered)]
    return fits if _has_rows_in_common(taken["case"][0]) else []


def _times(table: Table, free: Sequence[Column], taken: Taken) -> list[Fit]:
    """Propose what the rows are sorted by: a step, a time, or a date and a time."""
    case = taken["case"][0]
    numeric = [column for column in free if column.numeric]
    if steps := [x for x in numeric if words.STEP.name(x) or (words.STEP | words.ACTIVITY).name(x)]:
        steps = [x for x in steps if words.STEP.name(x)] or steps
        return [Fit((steps[0],), evident=True)]
    whens = [column for column in numeric if not is_other_measure(column)]
    timed = sorted((x for x in free if x.timed), key=lambda x: not words.START.within(x))
    dated = [column for column in timed if has_date(column.texts[0])]
    clocks = [column for column in timed if column not in dated and not is_other_measure(column)]
    # A date that is the same all through a case, such as its due date, orders nothing.
    cases = case.cells[:100_000]
    changing = [x for x in dated if len({*zip(cases, x.cells, strict=False)}) > len({*cases})]
    dates = (changing or dated)[:1]
    if changing or clocks:
        if dates and any((seconds(x, "dmy") or 0) % 86_400 for x in dates[0].texts):
            return [Fit((dates[0],), evident=True)]
        within = clocks or [column for column in whens if _counts_steps(case, column)]
        return [Fit((*dates, *within[:1]), evident=bool(dates) or _says_when(within[0]))]
    steps = [x for x in whens if _counts_steps(case, x)] or [*filter(words.TIME.within, whens)]
    if steps or dates:
        return [Fit((x,), evident=not steps or _says_when(x)) for x in steps or dates]
    if not (words.RECORD.within(case) and words.RECORD.within(taken["station"][0])):
        return []
    unread = [x for x in free if x.worded and (words.TIME | words.STEP).within(x)]
    if numeric and not unread:
        pick = pick_of(table.body, f"{case},{taken['station'][0]}")
        raise Unfit(f"no column evidently orders the steps. If the rows are in order, pick {pick}")
    return [Fit((column,), evident=True) for column in unread[:1]]  # such as OP10, OP20


def _says_when(column: Column) -> bool:
    """Tell "time" and "start time" from a heading that may say how long a step takes."""
    return (words.TIME | words.START).name(column)


def _counts_steps(case: Column, column: Column) -> bool:
    """Tell step numbers: none stands twice in a case, and most cases start from the same."""
    if not column.numeric:
        return False
    cases, values = factorised(case.cells)[0], read_numbers(column.grid, lenient=True)[0][:, 0]
    order = np.lexsort((values, cases))
    same_case = np.diff(cases[order]) == 0
    firsts = values[order][np.r_[True, ~same_case]]
    repeated = (same_case & (np.diff(values[order]) == 0)).any()
    return bool(not repeated and (firsts == firsts.min()).mean() > 0.8 and firsts.min() <= 100)


def _headed(field: Field) -> Field:
    """Return a field that takes no column without a heading."""
    return replace(field, type=lambda *given: [x._replace(grade=0) for x in field.type(*given)])


_CASE = Field(
    "case",
    _cases,
    coded(words.CASE, words.GROUP, words.PRODUCT | words.SKU, words.PERSON),
    ties="alike",
    accepts=_has_rows_in_common,
)
_STATION = Field(
    "station", _stations, coded(words.STATION, words.ACTIVITY, words.STEP), ties="alike"
)
_VOLUME = replace(_headed(records.VOLUME), accepts=lambda column: column.numeric)
_TIME = Field("time...", _times, accepts=lambda column: column.timed or column.numeric)
_CLOCK = Field("clock", lambda *_: [], optional=True, accepts=lambda column: column.timed)
FORMS = (
    Form(
        (_CASE, _STATION, _VOLUME, _TIME, _CLOCK),
        ("case,station,time,clock,volume", "case,station,time,volume"),
    ),
    Form((_headed(_CASE), _headed(_STATION), _VOLUME), ("case,station",)),
)


def read_log(found: Found, exact_names: bool) -> Matrix:
    """Sort each case's visits, and add up the moves from each to the next."""
    cases, count = records.labels(found["case"], "case", exact_names)
    listed = records.filled_cells(found["station"], "station")
    rows = listed.rows
    for i in rows[cases[rows] < 0][:1]:
        where = found["case"].at(i, 0)
        raise InputError(f"{where}: this row has no case. Fill it in, or delete the row.")
    when = found.body[:, found.indices(*(part for part in ("time", "clock") if part in found))]
    if not when.shape[1]:
        tell(f"{found.source} has no step or time, so its rows are taken in order.", warning=True)
    stations, names = records.facilities(listed.cells, found.source, exact_names)
    order, tied = in_time_order(when[rows, :], cases[rows])
    path, visits = stations[order], rows[order]
    moves = (np.diff(cases[visits]) == 0) & (np.diff(path) != 0)
    doubtful = np.zeros(len(cases), bool)
    doubtful[visits[1:][moves & tied]] = bool(when.shape[1])
    what = "the same step or time as another of its case, taken in the file's order"
    records.warn_of(doubtful, when[:, -1:], what)

    volumes, blank = records.read_volumes(found)
    # A volume may be written only once for its case.
    stated = np.ones(count, volumes.dtype)
    given = visits[~blank[visits]][::-1]
    stated[cases[given]] = volumes[given]
    volumes = np.where(blank, stated[cases], volumes)
    values = add_up(len(names), path[:-1][moves], path[1:][moves], volumes[visits[:-1][moves]])
    found.tell(
        f"a log of {counted(len(rows), 'event')} in {counted(len(np.unique(cases[rows])), 'case')}"
        f", among {counted(len(names), 'name')}",
        ", each counting 1" * ("volume" not in found),
    )
    return records.flows(values, names, stations, listed, found["station"])
