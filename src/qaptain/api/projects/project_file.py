"""The project's file: an SQLite database, so that a change is whole or absent, and costs little."""

import contextlib
import copy
import hashlib
import json
import sqlite3
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from qaptain.api.projects.document import Document, blank_document, checked_document, digests_of
from qaptain.core.errors import InputError
from qaptain.core.system.atomic_files import PathLike, check_writable, replacing

FORMAT, EXTENSION = 1, ".qaptain"
_SIGNATURE = b"qapt"  # SQLite keeps an application's id at byte 68
_MOST_UNDOS = 100
_SCHEMA = f"""
PRAGMA auto_vacuum = FULL;
PRAGMA application_id = {int.from_bytes(_SIGNATURE)};
PRAGMA user_version = {FORMAT};
CREATE TABLE contents (digest TEXT PRIMARY KEY, data BLOB NOT NULL);
CREATE TABLE history (step INTEGER PRIMARY KEY, document TEXT NOT NULL);
CREATE TABLE head (revision INTEGER NOT NULL, step INTEGER NOT NULL);
INSERT INTO head VALUES (0, 0);
"""


class Stale(InputError):
    """A change was made to an older revision than the file's."""


class Head(NamedTuple):
    """The project as it stands. Every change, an undo too, raises the revision."""

    revision: int
    document: Document
    undoable: bool
    redoable: bool


def is_project(path: PathLike) -> bool:
    """Tell a project by its extension or by its content."""
    with contextlib.suppress(OSError, ValueError):
        if Path(path).is_file():
            with Path(path).open("rb") as stream:
                start = stream.read(72)
            if start.startswith(b"SQLite format 3") and start.endswith(_SIGNATURE):
                return True
    return Path(path).suffix.lower() == EXTENSION


class ProjectFile:
    """Each call opens the file anew, so that any thread or process may use it."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path).absolute()

    def create(self) -> None:
        """Write an empty project."""
        check_writable(self.path)
        with replacing(self.path) as draft, contextlib.closing(sqlite3.connect(draft)) as base:
            base.executescript(_SCHEMA)
            base.execute("INSERT INTO history VALUES (0, ?)", [json.dumps(blank_document())])
            base.commit()

    def head(self) -> Head:
        """Return the project as it stands."""
        with self._transaction() as base:
            return self._head(base)

    def content(self, digest: str) -> bytes:
        """Return one of the files that the project holds."""
        with self._transaction() as base:
            found = base.execute("SELECT data FROM contents WHERE digest = ?", [digest]).fetchone()
        if found is None:
            raise InputError(f"{self.path.name} lacks one of its files. Add it again.")
        return found[0]

    def store(self, data: bytes) -> str:
        """Keep a file's content, and return its digest."""
        digest = hashlib.sha256(data).hexdigest()
        with self._transaction("IMMEDIATE") as base:
            base.execute("INSERT OR IGNORE INTO contents VALUES (?, ?)", [digest, data])
        return digest

    def change(self, edit: Callable[[Document], Document], revision: int | None = None) -> Head:
        """Save an edit of the latest document, unless that is no longer the ``revision`` given."""
        with self._transaction("IMMEDIATE") as base:
            before = self._head(base, revision)
            document = checked_document(edit(copy.deepcopy(before.document)))
            if document == before.document:
                return before
            if digests_of(document) - {x for (x,) in base.execute("SELECT digest FROM contents")}:
                raise InputError("The change names a file that the project lacks. Add it again.")
            (step,) = base.execute("SELECT step + 1 FROM head").fetchone()
            base.execute(
                "DELETE FROM history WHERE step >= ?1 OR step < ?1 - ?2", [step, _MOST_UNDOS]
            )
            base.execute("INSERT INTO history VALUES (?, ?)", [step, json.dumps(document)])
            base.execute("UPDATE head SET revision = revision + 1, step = ?", [step])
            return self._head(base)

    def step(self, forward: bool, revision: int) -> Head:
        """Undo one change, or redo one."""
        with self._transaction("IMMEDIATE") as base:
            head = self._head(base, revision)
            if head.redoable if forward else head.undoable:
                way = 1 if forward else -1
                base.execute("UPDATE head SET revision = revision + 1, step = step + ?", [way])
            return self._head(base)

    def drop_unused(self) -> None:
        """Forget the contents that no undo could bring back."""
        with self._transaction("IMMEDIATE") as base:
            base.execute(
                "DELETE FROM contents WHERE NOT EXISTS "
                "(SELECT 1 FROM history WHERE instr(document, digest))"
            )

    def _head(self, base: sqlite3.Connection, expected: int | None = None) -> Head:
        found = base.execute(
            "SELECT revision, document, step > (SELECT min(step) FROM history), "
            "step < (SELECT max(step) FROM history) FROM head JOIN history USING (step)"
        ).fetchone()
        try:
            revision, document = found[0], json.loads(found[1])
        except (TypeError, ValueError):
            raise InputError(f"{self.path.name} is a damaged project.") from None
        if expected not in (None, revision):
            raise Stale("The project was changed in another tab, so this change was not made.")
        return Head(revision, checked_document(document), bool(found[2]), bool(found[3]))

    @contextlib.contextmanager
    def _transaction(self, lock: str = "DEFERRED") -> Iterator[sqlite3.Connection]:
        if not self.path.is_file():
            raise InputError(f"{self.path}: there is no such file.")
        try:
            connection = sqlite3.connect(self.path, timeout=30, isolation_level=None)
            with contextlib.closing(connection) as base:
                if base.execute("PRAGMA application_id").fetchone()[0] != int.from_bytes(
                    _SIGNATURE
                ):
                    raise InputError(f"{self.path.name} is not a qaptain project.")
                if base.execute("PRAGMA user_version").fetchone()[0] > FORMAT:
                    raise InputError(
                        f"{self.path.name} was written by a later version of qaptain. "
                        "Upgrade to open it."
                    )
                base.execute(f"BEGIN {lock}")
                yield base
                base.execute("COMMIT")
        except sqlite3.Error as error:
            raise InputError(f"{self.path.name} cannot be read or saved: {error}.") from None
