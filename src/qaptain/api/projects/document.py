"""What a project says, apart from the contents of its files. Those are named by their digests."""

import re
from typing import Any, TypedDict

from qaptain.core.errors import InputError, quoted
from qaptain.core.inputs import DECLARED
from qaptain.kinds import KINDS  # noqa: F401 (the registry fills DECLARED)

MOST_FILES, MOST_ALTERNATIVES = 200, 500
_FILE_NAME = re.compile(
    r'[^\x00-\x1f\ud800-\udfff\\/:*?"<>|#.-][^\x00-\x1f\ud800-\udfff\\/:*?"<>|#]*'
)


class Setup(TypedDict):
    """A problem, as the command would be given it in a folder that holds the files."""

    files: dict[str, str]
    inputs: dict[str, list[str]]  # each flag's values, and those of "problem" and "start"


class Alternative(TypedDict):
    """A named answer: a search's result, or else a layout that was made by hand."""

    id: str
    name: str
    setup: Setup  # as it was when the answer was found
    result: str | None
    layout: str | None
    point: int | None  # the chosen one of a front


class Document(TypedDict):
    setup: Setup
    tracing: str | None  # a picture of the building, to draw over
    alternatives: list[Alternative]


def blank_document() -> Document:
    """Return the document of a new project."""
    return {"setup": {"files": {}, "inputs": {}}, "tracing": None, "alternatives": []}


def file_name(name: str) -> str:
    """Return the name under which a project keeps a file."""
    stem, dot, extension = re.sub(r'[\x00-\x1f\ud800-\udfff\\/:*?"<>|#]', "_", name).rpartition(".")
    return (stem[:50] + dot + extension[:50]).lstrip(".-") or "table"


def checked_setup(setup: Any) -> Setup:
    """Refuse what is no setup, or names a file in a way that could leave its folder."""
    _require(isinstance(setup, dict) and set(setup) == {"files", "inputs"}, "its setup")
    files, inputs = setup["files"], setup["inputs"]
    _require(isinstance(files, dict) and isinstance(inputs, dict), "its setup")
    if len(files) > MOST_FILES:
        raise InputError(f"A project holds up to {MOST_FILES} files. Remove some.")
    for name, digest in files.items():
        plain = _FILE_NAME.fullmatch(name) and len(name.encode()) < 250
        _require(plain and isinstance(digest, str), f"the file {quoted(name)}")
    for name, values in inputs.items():
        known = name in DECLARED or name in ("problem", "start")
        texts = isinstance(values, list) and all(type(x) is str and "\0" not in x for x in values)
        many = name in DECLARED and DECLARED[name].repeats
        _require(known and texts and values and (many or len(values) == 1), quoted(name))
    for reference in inputs.get("problem", ()):
        _require(reference.partition("#")[0] in files, "the problem's file")
    return setup


def checked_alternative(alternative: Any) -> Alternative:
    """Refuse what is no alternative."""
    whole = isinstance(alternative, dict) and set(alternative) == set(Alternative.__annotations__)
    _require(whole, "an alternative")
    checked_setup(alternative["setup"])
    answers = [x for x in (alternative["result"], alternative["layout"]) if x is not None]
    texts = all(isinstance(x, str) for x in (alternative["id"], alternative["name"], *answers))
    point = alternative["point"]
    _require(
        texts and len(answers) == 1 and (point is None or type(point) is int), "an alternative"
    )
    return alternative


def checked_document(document: Any) -> Document:
    """Refuse what is no document."""
    _require(isinstance(document, dict) and set(document) == set(blank_document()), "its parts")
    checked_setup(document["setup"])
    _require(isinstance(document["tracing"], str | None), "its picture")
    _require(isinstance(document["alternatives"], list), "its alternatives")
    if len(document["alternatives"]) > MOST_ALTERNATIVES:
        raise InputError(f"A project holds up to {MOST_ALTERNATIVES} layouts. Delete some.")
    for alternative in document["alternatives"]:
        checked_alternative(alternative)
    return document


def digests_of(document: Document) -> set[str]:
    """Return the digests of all the contents that a document needs."""
    digests = {*document["setup"]["files"].values(), document["tracing"]}
    for each in document["alternatives"]:
        digests |= {*each["setup"]["files"].values(), each["result"], each["layout"]}
    return {digest for digest in digests if digest is not None}


def _require(holds: object, part: str) -> None:
    if not holds:
        raise InputError(f"The project is not valid, in {part}.")
