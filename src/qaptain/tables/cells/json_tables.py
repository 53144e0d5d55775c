"""Parsing JSON, and laying it out as a table."""

import json
from collections import Counter
from dataclasses import replace
from typing import Any

from qaptain.core.errors import InputError, either, listing
from qaptain.core.names import Names
from qaptain.tables.cells.cell_grid import Grid, check_cells, word_of
from qaptain.tables.cells.read_log import tell

JSON_SUFFIXES = ".json", ".jsonl", ".ndjson"
_LISTED_FROM = 1000  # names, past which a mapping that leaves most pairs out is a list


def by_keys(data: Any, picks: str | None) -> tuple[Any, tuple[str, ...], str | None]:
    """Follow the keys that some picks open with. Return the value, the keys and the other picks."""
    keys: tuple[str, ...] = ()
    while picks and isinstance(data, dict):
        key, _, rest = (picks, "", "") if picks in data else picks.partition("#")
        found = Names(data, "keys").candidates(key)
        if len(found) != 1 or not isinstance(data[key := list(data)[found[0]]], list | dict):
            break
        data, keys, picks = data[key], (*keys, key), rest
    return data, keys, picks or None


def _check_one_table(data: dict[str, Any], source: str) -> None:
    """Refuse an object whose values are tables, or a table among settings."""
    inner = {
        key: [*(x.values() if isinstance(x, dict) else x)][:50]
        for key, x in data.items()
        if isinstance(x, list | dict)
    }
    tables = [key for key, own in inner.items() if any(isinstance(x, list | dict) for x in own)]
    mappings = [set(x) for x in data.values() if isinstance(x, dict)]
    rows = len(mappings) == len(data) and (
        len(data) == 1 or sum(map(len, mappings)) > len(set().union(*mappings))
    )
    if (tables and not rows) or 0 < len(inner) < len(data):
        keys = tables or list(inner)
        raise InputError(
            f"{source} is an object with the keys {listing(data, 40)}, and not one table. Pick a "
            f"key, as in {either(f'{source}#{key}' for key in keys[:4])}"
        )


def _links(graph: dict[str, Any], key: str, source: str) -> Any:
    """Return a node-link graph's edges: both ways if undirected, and by name if they only count."""
    links, nodes = graph[key], graph.get("nodes")
    if not isinstance(links, list) or not all(isinstance(link, dict) for link in links):
        return links
    ends = "source", "target"
    if isinstance(nodes, list) and all(isinstance(node, dict) for node in nodes):
        names = {str(x.get("id", k)): x.get("id", x.get("name", k)) for k, x in enumerate(nodes)}
        linked = {str(link.get(end)) for link in links for end in ends}
        if linked <= names.keys():
            links = [link | {end: names[str(link[end])] for end in ends} for link in links]
            if alone := [name for k, name in names.items() if k not in linked]:
                tell(
                    f"{source}: left out {listing(alone)}, with no link. --facilities adds them.",
                    True,
                )
    if graph.get("directed") is not False:
        return links
    turned = (link | {"source": link.get("target"), "target": link.get("source")} for link in links)
    return links + [link for link in turned if link["source"] != link["target"]]


def json_grid(data: Any, source: str) -> Grid:
    """Lay out JSON as a table: rows, records, a mapping of mappings, or a node-link graph."""
    if isinstance(data, dict):
        keys = {word_of(key): key for key in data}
        lists = [value for value in data.values() if isinstance(value, list)]
        if {"columns", "data"} <= set(data):  # pandas, orient="split"
            names = data.get("index") or data["columns"]
            data = [
                ["", *data["columns"]],
                *([name, *row] for name, row in zip(names, data["data"], strict=False)),
            ]
        elif edges := next((keys[word] for word in ("edges", "links") if word in keys), None):
            data = _links(data, edges, source)
        elif len(lists) == 1 and not any(isinstance(value, dict) for value in data.values()):
            data = lists[0]
        else:
            _check_one_table(data, source)
    if isinstance(data, dict):
        if data and all(isinstance(value, dict) for value in data.values()):
            columns = dict.fromkeys(key for row in data.values() for key in row)
            if columns.keys() & data.keys():  # a square table, which may leave pairs out
                data = {key: data.get(key, {}) for key in data | columns}
                columns = dict.fromkeys(data)
                if len(data) > _LISTED_FROM and 8 * sum(map(len, data.values())) < len(data) ** 2:
                    return _listed(data, source)
            check_cells(len(data) + 1, len(columns) + 1, source)
            data = [["", *columns], *([key, *map(row.get, columns)] for key, row in data.items())]
        elif data and len(lists) == len(data):
            data = [[key, *row] for key, row in data.items()]
        else:
            data = [list(pair) for pair in data.items()]
    if isinstance(data, list) and data and all(isinstance(row, dict) for row in data):
        data = list(map(_flattened, data))
        columns = dict.fromkeys(key for row in data for key in row)
        check_cells(len(data) + 1, len(columns), source)
        data = [list(columns), *(list(map(row.get, columns)) for row in data)]
    if not isinstance(data, list) or not all(isinstance(row, list) for row in data):
        raise InputError(f"{source} is not a table: it should be a list of rows, or of objects.")
    return Grid.of([list(map(_cell, row)) for row in data], source, "JSON")


def _listed(data: dict[str, dict[str, Any]], source: str) -> Grid:
    """Lay out a square table as a list of pairs. Its diagonal comes first, to keep every name."""
    rows = [["from", "to", "value"], *([key, key, _cell(x.get(key))] for key, x in data.items())]
    for key, row in data.items():
        rows += ([key, other, _cell(value)] for other, value in row.items() if other != key)
    return replace(Grid.of(rows, source, "JSON"), keyed=True)


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    """Give each field of an inner object a column, such as "data.trips"."""
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if type(value) is dict:
            flat |= {f"{key}.{inner}": x for inner, x in value.items()}
        else:
            flat[key] = value
    return flat


def _cell(value: Any) -> Any:
    if isinstance(value, list):  # a route's steps, a group's members, or an x and a y
        return "\n".join(map(str, value))
    plain = type(value) in (str, float) or (type(value) is int and abs(value) <= 1e300)
    return value if plain else "" if value is None else str(value)


def parse_json(text: str, source: str) -> Any:
    """Parse JSON, or JSON Lines. A key that stands twice is refused, not overwritten."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f'{source}: the key "{key}" stands twice in one object.')
        return found

    try:
        if source.lower().endswith((".jsonl", ".ndjson")):
            return [
                json.loads(line, object_pairs_hook=unique)
                for line in text.split("\n")
                if line.strip()
            ]
        return json.loads(text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}, column {error.colno}: not valid JSON. {error.msg}."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(
            f"{source}: the JSON is nested too deeply, or a number is too long."
        ) from None
