"""The flows of a keyboard: from texts, or from a table of letter pairs."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.errors import InputError
from qaptain.core.names import Names
from qaptain.kinds.assignment.inputs import AssignmentInputs
from qaptain.kinds.locations.distances import Locations, has_distances, read_locations
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.decoding import read_text
from qaptain.tables.cells.memory_tables import is_file
from qaptain.tables.cells.picks import split_reference
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.workbooks import holds_workbook
from qaptain.tables.records.texts import letter_flows
from qaptain.tables.roles.objectives import Flows, tables_of
from qaptain.tables.roles.sources import FLOW_ROLES, Sources


def read_texts(sources: Sources[AssignmentInputs]) -> Locations | None:
    """If there are texts, count them as the file's flows, and return the keys."""
    filed, flags = sources.filed, [f"--{role}" for role in FLOW_ROLES if sources.has(role)]
    if sources.has("text"):
        if flags:
            raise InputError(f"--text gives the flows, so it does not go with {flags[0]}.")
        for role in "text", *FLOW_ROLES:
            sources.drop(role)
    elif "text" not in filed:
        return None
    elif flags or not filed.keys().isdisjoint(FLOW_ROLES):
        tell(f"{filed.pop('text').source}: not used, as there are flows.")
        return None
    if not has_distances(sources):
        sources.given["keyboard"] = "3x10"
    keys = read_locations(sources)
    texts = _opened(filed.pop("text", None) or sources.given["text"], sources)
    filed["flow"] = letter_flows(texts, tables_of(keys.distance)[0].values.shape[0])
    return keys


def _opened(given: Any, sources: Sources[AssignmentInputs]) -> dict[str, tuple[str, str]]:
    """Return each text and its source, under the name of its objective."""
    if not isinstance(given, Mapping):
        files = given if isinstance(given, list | tuple) else [given]
        stems = [Path(x).stem if is_file(x) else "text" for x in files]
        distinct = len(set(stems)) == len(stems)
        given = {x if distinct else f"{x} {k + 1}": files[k] for k, x in enumerate(stems)}
    texts = {}
    for name, file in given.items():
        if isinstance(file, str) and "\n" in file and not os.path.exists(file):
            texts[name] = file, "the text"
        elif is_file(file) and not holds_workbook(Path(split_reference(file)[0])):
            texts[name] = read_text(file, encoding=sources.tables.encoding), str(file)
        else:
            grid: Grid = sources.tables.grid(file, "text")
            texts[name] = "\n".join(map(name_of, grid.cells[grid.filled])), grid.source
    return texts


def count_letters(flows: Flows, who: Names) -> None:
    """Put on each diagonal how often a letter is typed, as far as its pairs show that."""
    counted = []
    for table in tables_of(flows.tables):
        pairs = table.square().dense().arranged(who, who).copy()
        np.fill_diagonal(pairs, np.maximum(pairs.sum(axis=0), pairs.sum(axis=1)))
        counted.append(replace(table, values=pairs, rows=who.labels, columns=who.labels, junk={}))
    named = isinstance(flows.tables, dict)
    flows.tables = dict(zip(flows.tables, counted, strict=True)) if named else counted
