"""Reading a whole problem: from one file, or from a file for each table."""

import inspect
import textwrap
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, either
from qaptain.core.given.units import Units
from qaptain.core.inputs import DECLARED, inputs_of
from qaptain.core.problem import BaseProblem
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds import KINDS, reader_of
from qaptain.kinds.kind import Kind
from qaptain.kinds.reader import Reader
from qaptain.tables.benchmarks.catalog import locate
from qaptain.tables.benchmarks.number_stream import instance_text
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.memory_tables import is_given
from qaptain.tables.cells.picks import split_reference
from qaptain.tables.cells.read_log import recording, tell
from qaptain.tables.roles.sources import Sources
from qaptain.tables.roles.table_files import own_start
from qaptain.tables.roles.table_reader import TableReader

if TYPE_CHECKING:
    from qaptain.kinds import AnyInputs, AnyProblem


def read(path: PathLike | None = None, **inputs: Unpack["AnyInputs"]) -> "AnyProblem":
    """Read a problem. A table that is named here takes the place of the one in ``path``.

    It is a ``FloorProblem`` if it has a building, a ``RowProblem`` if rows, a ``SlottingProblem``
    if orders, and else a ``Problem``.
    Wherever a table's file is asked for, the same table may be a DataFrame, or a list of rows.
    After a file's name, ``#Sheet`` picks a sheet, ``#key`` part of JSON, ``#B4:H10`` a range,
    and ``#from,to,value`` or ``#@C,@D,@F`` columns. What is assumed gives a ``ReadingWarning``.

    Examples
    --------
    >>> import qaptain
    >>> trips = [["from", "to", "trips"], ["Saw", "Mill", 9], ["Mill", "Paint", 4]]
    >>> qaptain.read(flow=trips, grid="2x2")
    <Problem: 3 facilities, 4 locations, 1 objective>

    Parameters
    ----------
    path
        A .dat file, a workbook, a JSON file, or the name of a benchmark instance.
    """
    return read_for("", path, inputs)


def read_for(
    verb: str, path: PathLike | None, inputs: Mapping[str, Any], layouts: Sequence[PathLike] = ()
) -> "AnyProblem":
    """Read a problem for one of the command's verbs, which will go on to read some ``layouts``."""
    for name in inputs.keys() - DECLARED.keys():
        raise TypeError(f"read() got an unexpected keyword argument {name!r}")
    given: dict[str, Any] = {name: value for name, value in inputs.items() if value is not None}
    readers = {kind: kind.load(kind.reader)() for kind in reversed(KINDS.values()) if kind.reader}
    sources = Sources[Any](path, given, TableReader.of(given), verb, layouts)
    with recording() as record:
        if path is not None:
            keys = dict.fromkeys(key for kind in reversed(readers) for key in _arguments(kind))
            instance = partial(_instance, list(readers.values()), given)
            file, picks = split_reference(path)
            sources.open(locate(file), picks, list(keys), instance)
        sources.add_settings()
        kind = next(kind for kind, reader in readers.items() if reader.claims(sources))
        _refuse_foreign_keywords(kind, given)
        _refuse_foreign_parts(kind, sources)
        problem = readers[kind].problem(sources)
    problem.readings = tuple(record.lines)
    problem.units = Units.checked(*map(given.get, Units._fields))
    problem.max_moved, problem.budget = given.get("max_moved"), given.get("budget")
    problem.versus_moves = bool(given.get("versus_moves"))
    return problem


def read_starts(
    start: str | None, path: str | None, problem: BaseProblem, tables: TableReader
) -> Array | None:
    """Return the layouts that are named, or else those that came with the problem."""
    if not (reference := start or (problem.today is None and own_start(path))):
        return None if problem.today is None else problem.today[None]
    with recording() as record:
        starts = reader_of(problem).starts(reference, problem, tables)
    problem.readings += tuple(record.lines)
    return starts


def _arguments(kind: Kind) -> list[str]:
    return list(inspect.signature(kind.problem_type).parameters)


def _instance(readers: list[Reader], given: dict[str, Any], path: Path) -> dict[str, Any]:
    text = instance_text(path)
    return next(filter(None, (reader.instance(text, str(path), given) for reader in readers)))


def _refuse_foreign_keywords(kind: Kind, given: dict[str, Any]) -> None:
    """Refuse the keywords of other kinds, so that none is ever ignored."""
    own = inputs_of(kind.inputs)
    stated = [name for name, x in given.items() if type(x) in (int, float) or is_given(x)]
    if foreign := [name for name in DECLARED if name in stated and name not in own]:
        owner = next(x for x in reversed(KINDS.values()) if foreign[0] in inputs_of(x.inputs))
        flags = ", ".join(DECLARED[name].flag for name in foreign)
        raise InputError(
            f"{flags} cannot be used with {kind.noun}. That goes with {owner.asked_with}."
        )


def _refuse_foreign_parts(kind: Kind, sources: Sources[Any]) -> None:
    """Refuse what the file holds for other kinds."""
    filed = (name for name, each in inputs_of(kind.inputs).items() if each.sheet or each.in_json)
    own = {*filed, *_arguments(kind), "facility_table", "locations", "objectives", "premises"}
    for name, part in sources.filed.items():
        if (
            name not in own
            and isinstance(part, Grid)
            and name in DECLARED
            and DECLARED[name].may_stray
        ):
            tell(f"{part.source}: not used with {kind.noun}.")
        elif name not in own and not _is_blank(part):
            owners = [x.noun for x in KINDS.values() if x.reader and name in _arguments(x)]
            raise InputError(
                f'{sources.path}: "{name.replace("_", " ")}" cannot be used with {kind.noun}. '
                f"Remove it{f': it is for {either(owners)}' * bool(owners)}."
            )


def _is_blank(part: Any) -> bool:
    if isinstance(part, Grid):
        return part.untitled().shape[0] < 2  # a table with only its headings is empty
    return part is False or (isinstance(part, list) and not any(part))


def _spell_out_keywords() -> None:
    """Give ``read`` a parameter and a line of its docstring for each declared input."""
    signature = inspect.signature(read)
    parameters, lines = [signature.parameters["path"]], [inspect.getdoc(read) or ""]
    for name, each in DECLARED.items():
        options = {"default": each.default, "annotation": each.annotation}
        parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, **options))
        lines += [name, textwrap.indent(textwrap.fill(f"{each.help} {each.in_python}", 90), "    ")]
    read.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    read.__doc__ = "\n".join(lines)


_spell_out_keywords()
