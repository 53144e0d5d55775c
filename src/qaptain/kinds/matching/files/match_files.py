"""A match as JSON, or as rows of a table."""

import dataclasses
from typing import Any

import numpy as np

from qaptain.core.errors import InputError
from qaptain.kinds.matching.model.match import Match
from qaptain.report.spreadsheets import Rows

_NAMES = "nodes_a", "nodes_b"


def match_fields(match: Match) -> dict[str, Any]:
    """Return what ``--json`` prints."""
    fields = {field.name: getattr(match, field.name) for field in dataclasses.fields(match)}
    del fields["graphs"]
    fields |= {name: list(map(str, fields[name])) for name in _NAMES}
    mapping = {str(one): str(other) for one, other in match.mapping.items()}
    return fields | {"assignment": match.assignment.tolist(), "mapping": mapping}


def restored_match(saved: dict[str, Any], source: str) -> Match:
    """Return the match that a JSON file holds."""
    if not isinstance(saved.get("format"), int) or saved["format"] > Match.format:
        raise InputError(f"{source} was written by a later version of qaptain. Upgrade to open it.")
    try:
        fields = {f.name: saved[f.name] for f in dataclasses.fields(Match) if f.name != "graphs"}
        fields |= {name: tuple(fields[name]) for name in _NAMES}
        p = fields["assignment"] = np.array(fields["assignment"], np.int64)
        if p.shape != (len(fields["nodes_a"]),) or not -1 <= p.min() <= p.max() < len(
            fields["nodes_b"]
        ):
            raise ValueError("the assignment does not fit the names")
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{source} is a damaged match: {type(error).__name__}: {error}.") from None
    return Match(**fields)


def pair_rows(match: Match) -> Rows:
    """List the matched pairs. They read back as ``--fixed``."""
    yield ["node a", "node b"]
    yield from ([str(one), str(other)] for one, other in match.mapping.items())
