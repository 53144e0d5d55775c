"""Flows from routes: each volume goes from every step to the next."""

import re

import numpy as np

from qaptain.core.errors import InputError, counted
from qaptain.core.matrices import Matrix, add_up
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.records.event_logs import find_log, read_log
from qaptain.tables.records.listed_names import (
    ARROW,
    LETTERS,
    Listed,
    in_columns,
    in_one_cell,
    is_plain_mark,
    lists_names,
    numbered_columns,
    separator,
    sharing_columns,
)
from qaptain.tables.records.record_table import Records
from qaptain.tables.records.record_words import (
    ACTIVITY,
    AMOUNT,
    FIRST,
    LAST,
    ROUTE,
    STATION,
    STEP,
    TIME,
    VOLUME,
)
from qaptain.tables.records.volumes import read_volumes, route_volume, volume_note
from qaptain.tables.shapes.headings import says, words_of

_ORDERS = "product,volume,route", "product,volume,step 1,step 2,...", "case,station,time"


def read_routes(grid: Grid, exact_names: bool) -> Matrix:
    """Read routes with their steps in one cell or in a column each, or a log of events."""
    records = Records(grid, exact_names)
    steps, mark = _numbered_steps(records), None
    if not steps and (found := _route_column(records, sure=True)):
        steps, mark = [found[0]], found[1]
    if not steps and (log := find_log(records)):
        return read_log(records, log)
    if not steps and (found := _route_column(records, sure=False)):
        steps, mark = [found[0]], found[1]
    steps = steps or _unnumbered_steps(records)
    if len(steps) < 2 and mark is None:
        raise records.unclear("it is unclear where the steps are", *_ORDERS)
    if mark is not None:
        _check_overflow(records, steps[0])
    listed = in_columns(records, steps) if mark is None else in_one_cell(records, steps[0], mark)
    volume = route_volume(records, [j for j in records.columns if j not in steps])
    volumes, blank = read_volumes(records, volume)
    routed = np.bincount(listed.rows, minlength=len(volumes)) > 0
    records.warn_of(~routed, steps[0], "no steps, left out")
    records.warn_of(blank & routed, volume or 0, "no volume, counted as 1")
    if mark is None and _is_route_sheet(records, steps):
        listed = _by_step_number(records, steps)
    codes, names = records.facilities(listed.cells)
    moves = np.flatnonzero((listed.rows[:-1] == listed.rows[1:]) & (codes[:-1] != codes[1:]))
    values = add_up(len(names), codes[moves], codes[moves + 1], volumes[listed.rows[moves]])
    others = [j for j in records.columns if j not in (*steps, volume)]
    records.tell(
        f"flows, read as {counted(int(routed.sum()), 'route')} among "
        f"{counted(len(names), 'name')}: steps in {records.title(*steps)}, "
        f"{volume_note(records, volume)}",
        [*steps, volume, *(j for j in others[:1] if j == records.columns[0])],
    )
    return records.flows(values, names, codes, listed.rows, listed.columns)


def _numbered_steps(records: Records) -> list[int]:
    """Choose among runs such as Machine 1, Machine 2 and Minutes 1, Minutes 2."""
    runs = [
        run
        for run in numbered_columns(records)
        if not says(records.headings[run[0]], TIME | VOLUME | AMOUNT)
        and not any(
            len(word) == 4 and word.isdecimal() for word in words_of(records.headings[run[0]])
        )
        and not records.is_timed(run[0])
    ]
    named = [run for run in runs if says(records.headings[run[0]], STATION)]
    worded = [run for run in runs if not records.is_numeric(run[0])]
    stepped = [run for run in runs if says(records.headings[run[0]], STEP | ACTIVITY)]
    if not (named or worded or stepped) and _route_column(records, sure=False):
        return []
    runs = named or worded or stepped or runs
    if runs[1:]:
        doubt = f"{records.title(runs[0][0], runs[1][0])} could each be the first step"
        raise records.unclear(doubt, _ORDERS[1])
    return _with_ends(records, runs[0]) if runs else []


def _with_ends(records: Records, steps: list[int]) -> list[int]:
    """Add columns such as Start and End, if they stand beside the numbered steps."""

    def end(j: int, words: frozenset[str]) -> list[int]:
        named = j in records.columns and says(records.headings[j], words)
        alike = named and records.is_numeric(j) == records.is_numeric(steps[0])
        return [j] if alike and not records.is_timed(j) else []

    return [*end(min(steps) - 1, FIRST), *steps, *end(max(steps) + 1, LAST)]


def _route_column(records: Records, sure: bool) -> tuple[int, str] | None:
    """Find the column whose cells hold whole routes, and the mark between their steps.

    If it must be ``sure``, arrows or a heading must say so: a log's stations may hold commas.
    """
    evidence: dict[int, tuple[bool, ...]] = {}
    marks = {}
    for j in records.columns:
        texts = records.texts(j)[:300]
        named = says(records.headings[j], ROUTE)
        headed = named or (records.picked and j == records.columns[-1])
        mark = separator(texts)
        if mark is None and headed and texts and all(re.fullmatch("[A-Z]+", x) for x in texts):
            mark = LETTERS
        if mark is None or (records.is_timed(j) and (sure or not headed)):
            continue
        arrows = mark == ARROW and 2 * sum(bool(re.search(ARROW, x)) for x in texts) >= len(texts)
        listing = lists_names(texts, mark) and (headed or not records.is_numeric(j))
        if arrows or (named and listing and is_plain_mark(mark)):
            fits = True
        elif sure:
            fits = False
        elif headed:
            fits = not _runs_on(records, j) and not _is_one_of_the_steps(records, j)
        else:
            fits = listing and not _is_one_of_the_steps(records, j)
        if fits:
            evidence[j], marks[j] = (arrows, headed, listing, is_plain_mark(mark)), mark
    best = [j for j in evidence if evidence[j] == max(evidence.values())]
    if best[1:]:
        raise records.unclear(f"{records.title(*best[:2])} could each be the route", _ORDERS[0])
    return (best[0], marks[best[0]]) if best else None


def _is_one_of_the_steps(records: Records, j: int) -> bool:
    """Tell a column whose cells are names of several words, which other columns hold too."""
    others = {text for k in records.columns if k != j for text in records.texts(k)}
    return not others.isdisjoint(records.texts(j))


def _runs_on(records: Records, j: int) -> bool:
    return j + 1 in records.columns and (records.picked or not records.headings[j + 1])


def _check_overflow(records: Records, j: int) -> None:
    if records.headed and j + 1 < len(records.headings) and not records.headings[j + 1]:
        i = int(records.body.filled[:, j + 1].argmax())
        if records.body.columns[j + 1] == records.body.columns[j] + 1:
            raise InputError(
                f"{records.body.at(i, j + 1)}: the route runs on into a column with no heading. "
                "Keep it in one cell, with > between its steps."
            )


def _unnumbered_steps(records: Records) -> list[int]:
    columns = records.columns
    if records.picked:  # product, volume and steps, of which the first two may be left out
        numeric = [k for k, j in enumerate(columns[:2]) if records.is_numeric(j)]
        if numeric:
            return columns[numeric[-1] + 1 :]
        shared = sharing_columns(records)
        return columns if len(columns) == 2 or columns[0] in shared else columns[1:]
    last = max((j for j in columns if records.headings[j]), default=None)
    if last is not None and last + 1 in columns and says(records.headings[last], ROUTE | STEP):
        return columns[last:]  # commas between the steps have spread them over columns
    steps = sharing_columns(records)
    worded = [j for j in columns if not records.is_numeric(j) and not records.is_timed(j)]
    if not steps and not records.headed and len(worded) > 2:
        steps = [j for j in worded if j > 0]
    if steps and not records.headed and steps[0] == 1 and records.repeats(0):
        steps = steps if records.is_numeric(0) else [0, *steps]
    numeric = [j for j in columns[1:] if records.is_numeric(j)]
    numeric = [j for j in numeric if not says(records.headings[j], VOLUME | AMOUNT)]
    return steps or (numeric if records.headed and _is_route_sheet(records, numeric) else [])


def _is_route_sheet(records: Records, columns: list[int]) -> bool:
    """Tell a sheet with a column for each station, whose cells say when it is visited."""
    if len(columns) < 2 or not all(records.is_numeric(j) for j in columns if records.texts(j)):
        return False
    heading = records.headings[columns[0]]
    if says(heading, STEP | ACTIVITY | ROUTE):
        return False
    values, blank = read_numbers(records.body[:500, columns], lenient=True)
    counts = (~blank).sum(axis=1)
    ranked = np.sort(np.where(blank, np.inf, values), axis=1) == np.arange(1, len(columns) + 1)
    if (ranked.sum(axis=1) != counts).any():
        return False
    if re.search(r"\d", heading) and not (blank[:, :-1] & ~blank[:, 1:]).any():
        raise InputError(
            f"{records.source}: the numbers under {records.title(*columns)} could be stations, or "
            'the order of visits. Head the columns "Step 1", "Step 2" and so on, and put '
            "stations in them."
        )
    return True


def _by_step_number(records: Records, columns: list[int]) -> Listed:
    values, blank = read_numbers(records.body[:, columns])
    rows, places = np.nonzero(~blank)
    order = np.lexsort((values[rows, places], rows))
    stations = np.array(columns)[places[order]]
    return Listed([records.headings[j] for j in stations], rows[order], stations)
