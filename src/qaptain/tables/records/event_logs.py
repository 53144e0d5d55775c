"""Flows from a log, in which a row is one visit of a case to a station, in any order."""

from dataclasses import dataclass

import numpy as np

from qaptain.core.errors import InputError, counted
from qaptain.core.matrices import Matrix, add_up
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.times import has_date, seconds
from qaptain.tables.records import record_words as words
from qaptain.tables.records.record_table import Records, factorised
from qaptain.tables.records.record_words import first_named
from qaptain.tables.records.time_order import in_time_order
from qaptain.tables.records.volumes import headed_volume, read_volumes, volume_note
from qaptain.tables.shapes.headings import GROUP, says

_ORDER = "case,station,time"


@dataclass(frozen=True)
class Log:
    """The columns of a log. It is sorted by ``when``: a step, a time, or a date and a time."""

    case: int
    station: int
    when: list[int]
    volume: int | None


def find_log(records: Records) -> Log | None:
    """Return a log's columns, or None if the table is not one."""
    columns, headings = records.columns, records.headings
    if records.picked:
        return _picked_log(records)
    timed = [j for j in columns if records.is_timed(j)]
    rest = [j for j in columns if j not in timed and records.texts(j)]
    worded = [j for j in rest if not records.is_numeric(j)]
    stations = first_named(headings, rest, words.STATION)
    stations = stations or first_named(headings, worded, words.ACTIVITY, words.STEP)
    others = [j for j in rest if j not in stations]
    kinds = words.CASE, words.ORDER | GROUP, words.PRODUCT | words.SKU, words.PERSON
    # A column headed "order" may hold the order of the steps.
    cases = first_named(headings, [j for j in others if not _is_bare_order(records, j)], *kinds)
    named, known = bool(cases and stations), bool(cases or stations)
    if not cases:
        cases = [j for j in others[:1] if len(worded) <= 2 and j == rest[0]]
    if cases and not stations:
        stations = [j for j in worded if j not in cases]
        stations = stations or first_named(headings, others, words.ACTIVITY)
        if stations[1:]:
            return None
    if not cases or not stations or not _has_rows_in_common(records, cases[0]):
        return None
    case, station = _only(records, cases, "case"), _only(records, stations, "station")
    numeric = [j for j in rest if j not in (*worded, *cases, *stations)]
    volume = headed_volume(records, numeric, f"{_ORDER},volume")
    numeric = [j for j in numeric if j != volume]
    when = _when(records, case, numeric, timed)
    if not when and not named:
        return None
    if not when and (numeric or any(says(x, words.TIME | words.STEP) for x in headings)):
        unread = [j for j in worded if j != station and says(headings[j], words.TIME | words.STEP)]
        if numeric and not unread:
            raise records.unclear("it is unclear which column gives the order of the steps", _ORDER)
        when = unread[:1]  # reading it will name the cell that is no time
    if not known and records.headed:
        records.warn_of_guess({"cases": case, "stations": station}, _ORDER)
    return Log(case, station, when, volume)


def _picked_log(records: Records) -> Log | None:
    case, *rest = records.columns
    if not 1 <= len(rest) <= 4 or not _has_rows_in_common(records, case):
        return None
    station, *rest = rest
    if not all(records.is_timed(j) or records.is_numeric(j) for j in rest):
        return None
    when = rest[:1] + [j for j in rest[1:2] if records.is_timed(j)]
    return Log(case, station, when, rest[-1] if rest[len(when) :] else None)


def _has_rows_in_common(records: Records, j: int) -> bool:
    return records.repeats(j) or 2 * records.body.filled[:, j].sum() <= records.body.shape[0]


def _is_bare_order(records: Records, j: int) -> bool:
    if records.headings[j].casefold() not in ("order", "orden", "ordine", "ordem") or j == 0:
        return False
    return records.is_numeric(j) and _counts_steps(records, 0, j)


def _only(records: Records, columns: list[int], noun: str) -> int:
    """Choose among columns, which is safe if they only spell the same things in other ways."""
    if not records.are_alike(columns):
        raise records.unclear(f"{records.title(*columns[:2])} could each be the {noun}", _ORDER)
    return columns[0]


def _when(records: Records, case: int, numeric: list[int], timed: list[int]) -> list[int]:
    headings = records.headings
    steps = first_named(headings, numeric, words.STEP, words.STEP | words.ACTIVITY)
    dated = [j for j in timed if has_date(records.texts(j)[0])]
    clocks = [j for j in timed if j not in dated]
    # A date that is the same all through a case, such as its due date, orders nothing.
    changing = [j for j in dated if _changes_within(records, case, j)]
    dated = sorted(changing or dated, key=lambda j: not says(headings[j], words.START))
    clocks.sort(key=lambda j: not says(headings[j], words.START))
    if steps:
        return steps[:1]
    if changing or clocks:
        whole = dated and any((seconds(x, "dmy") or 0) % 86_400 for x in records.texts(dated[0]))
        counters = [
            j for j in numeric if not whole and not clocks and _counts_steps(records, case, j)
        ]
        return dated[:1] + ([] if whole else clocks[:1] or counters[:1])
    steps = first_named(headings, numeric, words.ACTIVITY)
    steps = steps or [j for j in numeric if _counts_steps(records, case, j)]
    steps = steps or [j for j in numeric if says(headings[j], words.TIME)]
    if steps[1:]:
        doubt = f"{records.title(*steps[:2])} could each give the order of the steps"
        raise records.unclear(doubt, _ORDER)
    return steps or dated[:1]


def _changes_within(records: Records, case: int, j: int) -> bool:
    cells = records.body.cells[:100_000]
    return len(set(zip(cells[:, case], cells[:, j], strict=True))) > len(set(cells[:, case]))


def _counts_steps(records: Records, case: int, j: int) -> bool:
    """Tell step numbers: none stands twice in a case, and most cases start from the same."""
    cases = factorised(records.body.cells[:, case])[0]
    values = read_numbers(records.body[:, [j]], lenient=True)[0][:, 0]
    order = np.lexsort((values, cases))
    same_case = np.diff(cases[order]) == 0
    firsts = values[order][np.r_[True, ~same_case]]
    repeated = (same_case & (np.diff(values[order]) == 0)).any()
    return bool(not repeated and (firsts == firsts.min()).mean() > 0.8 and firsts.min() <= 100)


def read_log(records: Records, log: Log) -> Matrix:
    """Sort each case's visits, and add up the moves from each to the next."""
    cases, labels = records.labels(log.case, "case")
    rows = np.flatnonzero(records.filled(log.station, "station"))
    for i in rows[cases[rows] < 0][:1]:
        raise InputError(
            f"{records.body.at(i, log.case)}: this row has no case. Fill it in, or delete the row."
        )
    if not log.when:
        tell(f"{records.source} has no step or time, so its rows are taken in order.", warning=True)
    stations, names = records.facilities(records.body.cells[rows, log.station])
    order, tied = in_time_order(records.body[rows, log.when], cases[rows])
    path, visits = stations[order], rows[order]
    moves = (np.diff(cases[visits]) == 0) & (np.diff(path) != 0)
    doubtful = np.zeros(len(cases), bool)
    doubtful[visits[1:][moves & tied]] = bool(log.when)
    what = "the same step or time as another of its case, taken in the file's order"
    records.warn_of(doubtful, (log.when or [0])[-1], what)
    volumes, blank = read_volumes(records, log.volume)
    # A volume may be written only once for its case.
    stated = np.ones(len(labels), volumes.dtype)
    given = visits[~blank[visits]][::-1]
    stated[cases[given]] = volumes[given]
    volumes = np.where(blank, stated[cases], volumes)
    values = add_up(len(names), path[:-1][moves], path[1:][moves], volumes[visits[:-1][moves]])
    by = f", sorted by {records.title(*log.when)}" if log.when else ""
    records.tell(
        f"flows, read as a log of {counted(len(rows), 'event')} among "
        f"{counted(len(names), 'name')}: {counted(len(np.unique(cases[rows])), 'case')} in "
        f"{records.title(log.case)}, stations in {records.title(log.station)}{by}, "
        f"{volume_note(records, log.volume)}",
        [log.case, log.station, *log.when, log.volume],
    )
    return records.flows(values, names, stations, rows, log.station)
