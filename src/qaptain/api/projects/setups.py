"""From a project's setup to its problem, and to the command that gives the same one."""

import contextlib
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qaptain.api.projects.document import Setup
from qaptain.api.projects.project_file import ProjectFile
from qaptain.api.read import read_for, read_starts
from qaptain.core.errors import InputError, either, quoted
from qaptain.core.inputs import DECLARED, keywords_of
from qaptain.core.system.processes import shell_word
from qaptain.tables.cells.decoding import only_from
from qaptain.tables.cells.picks import split_reference
from qaptain.tables.roles.table_reader import TableReader

if TYPE_CHECKING:
    from qaptain.core.problem import BaseProblem


@contextlib.contextmanager
def among(files: Mapping[str, bytes], others: Sequence[str] = ()) -> Iterator[None]:
    """Work in a folder that holds some files. Only those and the ``others`` can be read.

    This changes the folder of the whole process, so that messages name the files as users do.
    """
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, data in files.items():
            Path(name).write_bytes(data)
        with only_from([*files, *others]):
            yield


def flag_values(setup: Setup) -> dict[str, Any]:
    """Return a setup's declared inputs, as the command line would give them."""
    values: dict[str, Any] = {}
    for name, texts in setup["inputs"].items():
        if (each := DECLARED.get(name)) is None:
            continue
        try:
            values[name] = list(texts) if each.repeats else each.takes(texts[0])
        except ValueError:
            number = "a whole number" if each.takes is int else "a number"
            raise InputError(f"{each.title} must be {number}, not {quoted(texts[0])}.") from None
    return values


def read_setup(
    project: ProjectFile,
    setup: Setup,
    verb: str = "solve",
    flags: Mapping[str, Any] | None = None,
    layouts: Sequence[str] = (),
) -> "BaseProblem":
    """Read a setup's problem, with its start as ``today``.

    A rule among the ``flags`` joins the setup's, and any other flag replaces the setup's.
    """
    values, outside = flag_values(setup), list[str]()

    def absolute(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return list(map(absolute, value))
        if not isinstance(value, str) or not os.path.isfile(path := split_reference(value)[0]):
            return value
        outside.append(os.path.abspath(path))
        return outside[-1] + value.removeprefix(path)

    for name, value in (flags or {}).items():
        joined = DECLARED[name].is_rule
        values[name] = values.get(name, []) + absolute(value) if joined else absolute(value)
    path, start = (setup["inputs"].get(name, [None])[0] for name in ("problem", "start"))
    if path is None and not any(DECLARED[name].states_problem for name in values):
        tables = either(x.title.lower() for x in DECLARED.values() if x.states_problem)
        raise InputError(f"No table is used as {tables} yet.")
    layouts, keywords = [*absolute(layouts), *filter(None, [start])], keywords_of(values)
    with among({name: project.content(x) for name, x in setup["files"].items()}, outside):
        problem = read_for(verb, path, keywords, layouts)
        starts = read_starts(start, path, problem, TableReader.of(keywords))
    if starts is not None:
        if len(starts) > 1:
            raise InputError(f"{start or path} holds {len(starts):,} layouts. The start is one.")
        problem.today = starts[0]
    return problem


def command_of(setup: Setup) -> str:
    """Return the command that solves the same problem, in a folder that holds the files."""
    words = ["qaptain", "solve", *map(shell_word, setup["inputs"].get("problem", ()))]
    for name, texts in setup["inputs"].items():
        flag = DECLARED[name].flag if name in DECLARED else f"--{name}"
        if name in DECLARED and DECLARED[name].takes is bool:
            words.append(flag)
        elif name != "problem":
            words += [f"{flag} {shell_word(text)}" for text in texts]
    return " ".join(words)
