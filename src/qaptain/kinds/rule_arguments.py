"""Pins, bans and rules as they are given: texts, files, tables, or what ``Problem`` takes."""

import os
import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from qaptain.core.errors import InputError, quoted
from qaptain.core.names import Names
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.memory_tables import is_file, is_frame, is_table
from qaptain.tables.cells.picks import split_reference
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.placement_lists import parse_placement, read_placements
from qaptain.tables.roles.sources import Sources
from qaptain.tables.roles.table_reader import TableReader
from qaptain.tables.rules.rule_tables import has_header, read_rules
from qaptain.tables.rules.rule_texts import holds_members, parse_rule


def pins_and_bans(sources: Sources[Any], who: Names, where: Names) -> dict[str, Any]:
    """Return the arguments ``fixed`` and ``forbidden``: the file's pairs, then the keywords'."""
    return {
        name: [
            pair
            for given in (sources.filed.get(name), sources.keyword(name))
            for pair in given_placements(sources.tables, given, name, who, where)
        ]
        for name in ("fixed", "forbidden")
    }


def given_placements(
    reader: TableReader, given: Any, role: str, who: Names, where: Names
) -> list[Any]:
    """Return pairs, by name where they come from files or flags."""
    if given is None:
        return []
    if _is_headed(given, who):
        given = reader.grid(given, role)
    elif hasattr(given, "items"):
        return list(given.items())
    pairs = []
    for item in [given] if isinstance(given, str | os.PathLike | Grid) else given:
        if not isinstance(item, str | os.PathLike | Grid):
            pairs.append(item)
            continue
        if isinstance(item, str) and "=" in item and not os.path.isfile(split_reference(item)[0]):
            found = parse_placement(item, who, where, "--fix" if role == "fixed" else "--forbid")
        elif isinstance(item, str) and "." not in item and not os.path.exists(item):
            raise InputError(f"{role}: {quoted(item)} should be FACILITY=LOCATION, or a file.")
        else:
            found = read_placements(reader.grid(item, role), who, where, role)
        pairs += [(str(who.labels[i]), str(where.labels[k])) for i, k in found]
    return pairs


def given_rules(reader: TableReader, given: Any, kind: str, who: Names) -> list[Any]:
    """Return the rules of one kind, from texts, tables and what ``Problem`` takes."""
    if given is None:
        return []
    if is_file(given) or isinstance(given, Mapping) or _is_headed(given, who):
        given = [given]
    if not isinstance(given, Iterable):
        raise InputError(f'{kind} must be a file, or a list of rules such as [("A", "B")].')
    items, rules = list(given), []
    if items[1:] and all(_is_member(item, who) for item in items):
        _doubt_indices([items], kind, who)
        return [items]
    for item in items:
        if isinstance(item, str) and not _is_rule_file(item, who):
            rules.append(parse_rule(item, kind, who, f"--{kind} {quoted(item)}"))
        elif is_file(item) or isinstance(item, Mapping) or is_table(item):
            rules += read_rules(reader.grid(item, kind), kind, who)
        else:
            rules.append(item)
    _doubt_indices(rules, kind, who)
    return rules


def _doubt_indices(rules: list[Any], kind: str, who: Names) -> None:
    """Warn of an integer that counts as an index, though it is another facility's name."""
    for rule in rules:
        for member in rule[:2] if isinstance(rule, list | tuple) else ():
            if isinstance(member, Integral) and (named := who.candidates(member)):
                if (index := who.index(member, kind)) not in named:
                    tell(
                        f"{kind}: the integer {member} is an index from 0, so it means "
                        f'{quoted(who.labels[index])}. For the name, write "{member}".',
                        warning=True,
                    )
                    return


def _is_headed(given: Any, who: Names) -> bool:
    """Tell a table with headings from the bare pairs or rules that ``Problem`` takes."""
    if isinstance(given, Grid) or is_frame(given):
        return True
    if not isinstance(given, list | tuple) or not given:
        return False
    first = given[0]
    if isinstance(first, list | tuple) and given[1:] and all(isinstance(x, str) for x in first):
        return bool(first) and has_header(given, who)
    return isinstance(first, Mapping)


def _is_member(item: Any, who: Names) -> bool:
    return isinstance(item, Real) or (isinstance(item, str) and bool(who.candidates(item)))


def _is_rule_file(text: str, who: Names) -> bool:
    """Tell a file's name, even a wrong one, from a rule."""
    path = split_reference(text)[0]
    if os.path.exists(path):
        return True
    return not holds_members(text, who) and bool(re.fullmatch(r"[^,]+\.[a-zA-Z]+(#.*)?", path))
